import re

from django.test import Client
from django.urls import get_resolver, is_valid_path
from lxml import html

from consultation.following import calendars
from tests.consultation.api.calling import Api
from tests.forms import send, words
from tests.tprflow.signin.people import (
    SET_UP,
    Phone,
    code_for,
    invited,
    is_signed_in,
    key_on,
    last_link,
    set_password,
    subjects,
)
from tprflow.signin import requirement, second_factor


def require(world, *roles):
    requirement.set_roles(world.admin, roles)


def test_an_admin_requires_it_by_role_and_those_without_are_told(world):
    Phone(world, world.colleague)
    admin = world.client(world.admin)
    page = send(admin, "/manage/sign-in/", roles=["planner"])
    assert "Not using it yet: 1 admin; 5 operators; 2 planners." in words(page)
    people = (world.planner, world.colleague, world.metro)
    assert [is_signed_in(world.client(one)) for one in people] == [False, True, True]
    told = ["Set up two-factor sign-in for tprflow" in subjects(world, one) for one in people]
    assert told == [True, False, False]
    send(admin, "/manage/sign-in/", roles=[])
    assert is_signed_in(world.client(world.planner))
    assert [event.summary for event in world.events("second_factor.required")] == [
        "Two-factor sign-in is now required of planners.",
        "Two-factor sign-in is now required of nobody.",
    ]


def test_every_page_that_needs_a_sign_in_leads_to_setting_it_up(world):
    client = world.client(world.admin)
    require(world, "admin")
    led_to = {one: client.get(one).get("Location", "") for one in plain_addresses(get_resolver())}
    spared = [one for one, place in led_to.items() if not place.startswith(f"{SET_UP}?next=")]
    assert spared == ["/accounts/logout/", SET_UP]
    assert len(led_to) > 100


def plain_addresses(resolver, prefix="/"):
    for one in resolver.url_patterns:
        address = prefix + re.sub(r"<.*?>", "1", str(one.pattern))
        if hasattr(one, "url_patterns"):
            yield from plain_addresses(one, address)
        elif is_valid_path(address) and getattr(one.callback, "login_required", True):
            yield address


def test_a_form_sent_meanwhile_does_nothing_and_gives_back_what_was_typed(world):
    client = world.client(world.metro)
    require(world, "operator")
    page = client.post("/accounts/tokens/new/", {"name": "Diagrams"})
    assert (page.status_code, world.events("token.made")) == (403, [])
    assert "Diagrams" in words(page)
    client.post("/accounts/logout/")
    assert client.get(SET_UP)["Location"].startswith("/accounts/login/")


def test_an_invited_person_sets_it_up_and_carries_on_to_where_they_were_going(world):
    require(world, "operator")
    client, _ = Client(), invited(world)
    assert "An admin has required this" in words(set_password(client, last_link(world)))
    page = client.get("/proposals/?page=2", follow=True)
    codes = send(client, page.redirect_chain[-1][0], code=code_for(key_on(page)))
    [onward] = html.fromstring(codes.text).xpath("//a[.='I have kept them']/@href")
    assert (onward, client.get(onward).status_code) == ("/proposals/?page=2", 200)


def test_it_cannot_be_turned_off_and_after_a_reset_must_be_set_up_again(world):
    phone = Phone(world, world.metro)
    require(world, "operator")
    assert phone.browser.post(f"{SET_UP}off/", {"code": phone.code()}).status_code == 403
    assert is_signed_in(phone.browser)
    second_factor.reset(world.admin, world.metro)
    assert world.client(world.metro).get("/")["Location"] == f"{SET_UP}?next=/"


def test_tokens_and_calendars_pause_until_it_is_set_up(world):
    api, feed = Api(world.metro), calendars.issue_feed(world.metro)
    require(world, "operator")
    for answer in (api.send("GET", "me"), Client().get(feed)):
        assert (answer.status_code, "sets up two-factor" in answer.text) == (403, True)
    Phone(world, world.metro)
    assert (api.send("GET", "me").status_code, Client().get(feed).status_code) == (200, 200)


def test_it_costs_a_request_one_query(world, django_assert_num_queries):
    client = world.client(world.metro)
    with django_assert_num_queries(3):  # after the session and the person
        client.get("/accounts/password/")
