import re

import pytest
from django.core import mail
from django.test import Client

from tests.forms import send, words
from tprflow.accounts.models import Organisation, User

PASSWORD = "points and crossings"


def set_password_from_the_last_mail(world):
    world.work()
    link, client = re.search(r"http\S+", mail.outbox[-1].body)[0], Client()
    form_address = client.get(link)["Location"]
    client.post(form_address, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    return client, link


def test_an_invited_person_sets_a_password_once_and_is_signed_in(world):
    answers = {"name": "Relief", "email": "Relief@Example.org", "role": "operator"}
    send(
        world.client(world.admin),
        "/manage/people/invite/",
        organisation=world.metro.organisation_id,
        **answers,
    )
    client, link = set_password_from_the_last_mail(world)

    assert "Metro, operator" in words(client.get("/"))
    assert "has been used" in words(Client().get(link))
    assert world.mail_to(User.objects.get(name="Relief"))[0].body == ""
    assert Client().login(username="RELIEF@example.org", password=PASSWORD)


def test_a_reset_says_the_same_whether_or_not_the_account_exists(world):
    for email in ("nobody@example.org", world.metro.email):
        page = send(Client(), "/accounts/password/reset/", email=email)
        assert f"If {email} has an account" in words(page)
    set_password_from_the_last_mail(world)
    assert [message.to for message in mail.outbox] == [[world.metro.email]]
    assert Client().login(username=world.metro.email, password=PASSWORD)


def test_with_no_mail_server_the_admin_is_given_the_invitation_link(world, settings):
    settings.MAIL_LEAVES = False
    answers = {"name": "Relief", "email": "relief@example.org", "role": "planner"}
    page = send(
        world.client(world.admin),
        "/manage/people/invite/",
        organisation=world.admin.organisation_id,
        **answers,
    )
    assert "give Relief this link: http" in words(page)


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ({"email": "METRO-operator@example.org"}, "already has an account"),
        ({"role": "planner"}, "Planners and admins belong to Network Rail"),
    ],
)
def test_an_impossible_account_is_refused(world, answers, cause):
    page = send(world.client(world.admin), f"/manage/people/{world.freight.pk}/", **answers)
    assert cause in words(page)


def test_only_an_operator_needs_an_organisation_chosen(world):
    admin, answers = world.client(world.admin), {"name": "Relief", "email": "relief@example.org"}
    refused = send(admin, "/manage/people/invite/", role="operator", **answers)
    assert "Choose the operator that they work for" in words(refused)
    send(admin, "/manage/people/invite/", role="planner", **answers)
    assert User.objects.get(name="Relief").organisation == world.planner.organisation


def test_the_infrastructure_manager_can_be_renamed_and_stays_what_it_is(world):
    manager = world.admin.organisation
    address = f"/manage/organisations/{manager.pk}/"
    send(world.client(world.admin), address, name="Tracks", kind="freight", is_active="")
    manager.refresh_from_db()
    assert (manager.name, manager.is_operator, manager.is_active) == ("Tracks", False, True)


def test_tasks_and_commands_are_not_counted_as_an_organisations_people(world):
    User.objects.process("Command line")
    page = world.client(world.admin).get("/manage/organisations/")
    assert re.search(r"Infrastructure manager\s*4 active accounts", words(page))


def test_an_admin_cannot_lock_themselves_out(world):
    page = send(world.client(world.admin), f"/manage/people/{world.admin.pk}/", is_active="")
    assert "cannot end your own access" in words(page)


def test_deactivating_an_organisation_signs_its_people_out_and_keeps_them(world):
    client, address = (
        world.client(world.metro),
        f"/manage/organisations/{world.metro.organisation_id}/",
    )
    send(world.client(world.admin), address, is_active="")
    assert client.get("/")["Location"] == "/accounts/login/?next=/"
    assert world.metro.history.first().history_user == world.admin


def test_a_new_operator_on_a_route_gets_notices_at_its_shared_mailbox(world):
    admin = world.client(world.admin)
    send(
        admin,
        "/manage/organisations/new/",
        name="Sleeper",
        kind="passenger",
        mailbox="rules@example.org",
    )
    sleeper = Organisation.objects.get(name="Sleeper")
    send(admin, f"/manage/routes/{world.route.pk}/", operators=[sleeper.pk])
    world.submitted()
    world.work()
    assert [message.to for message in mail.outbox] == [["rules@example.org"]]


def test_an_admin_adds_and_removes_a_non_working_day(world):
    admin = world.client(world.admin)
    assert "non-working day already" in words(
        send(admin, "/manage/days/", day="2022-06-02", name="Again")
    )
    added = send(admin, "/manage/days/", day="2022-06-01", name="Closure")
    removal = re.search(r"/manage/days/\d+/remove/", added.text)[0]
    assert "No day has been entered" in words(admin.post(removal, follow=True))


@pytest.mark.parametrize(
    "page", ["people", "organisations", "routes", "days", "letterhead", "outbox"]
)
def test_only_an_admin_opens_the_admins_pages(world, page):
    people = (world.admin, world.planner, world.metro)
    assert [world.client(p).get(f"/manage/{page}/").status_code for p in people] == [200, 403, 403]


@pytest.mark.parametrize("path", ["accounts/", "accounts/1/", "outbox/", "clock/"])
def test_nothing_of_the_demo_is_reachable_outside_it(world, path):
    assert Client().post(f"/demo/{path}").status_code == 404
    assert "/demo/" not in Client().get("/accounts/login/").text


@pytest.mark.parametrize(
    ("path", "status"),
    [("/proposals/?q=%00", 400), ("/nowhere/", 404), (f"/proposals/{10**30}/", 404)],
)
def test_a_strange_address_gets_a_page_of_our_own(world, path, status):
    page = world.client(world.metro).get(path)
    assert (page.status_code, "Go to your tasks" in words(page)) == (status, True)
