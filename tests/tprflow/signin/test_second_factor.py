from base64 import b64decode
from io import StringIO

import pytest
from allauth.mfa.models import Authenticator
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.test import Client
from lxml import html

from tests.forms import send, words
from tests.tprflow.signin.people import (
    CODE,
    LOGIN,
    PASSWORD,
    SET_UP,
    Phone,
    code_for,
    is_signed_in,
    key_on,
    last_link,
    recovery_codes_on,
    set_password,
    sign_in,
    subjects,
    wait,
    with_password,
)
from tprflow.accounts.models import User
from tprflow.audit.models import Event
from tprflow.mail.models import Message

OFF, RENEW = f"{SET_UP}off/", f"{SET_UP}recovery-codes/new/"


@pytest.fixture
def phone(world):
    return Phone(world, world.metro)


def at_the_code(person, url=LOGIN):
    client = Client()
    assert client.post(url, {"username": person.email, "password": PASSWORD})["Location"] == CODE
    return client


def gets_in(person, code):
    client = at_the_code(person)
    client.post(CODE, {"code": code})
    return is_signed_in(client)


def test_the_password_alone_opens_nothing_and_the_code_leads_where_they_were_going(world, phone):
    client = at_the_code(world.metro, f"{LOGIN}?next=/proposals/")
    assert not is_signed_in(client)
    assert "That code is wrong" in words(send(client, CODE, code="000000"))
    assert send(client, CODE, code=phone.code()).redirect_chain == [("/proposals/", 302)]
    assert world.events("sign_in.made")[-1].summary == "Signed in with a password and a code."


def test_signing_in_leads_to_no_page_but_ours(world):
    answers = {"username": with_password(world.metro).email, "password": PASSWORD}
    for place in ("nowhere", "//elsewhere.example/", "/\\elsewhere.example"):
        assert Client().post(f"{LOGIN}?next={place}", answers)["Location"] == "/"


def test_codes_that_a_lost_connection_hid_are_offered_on_the_account_page(world, phone):
    phone.browser.post(RENEW, {"code": phone.code()})
    offer = "//a[.='See them and keep a copy']/@href"
    [address] = html.fromstring(phone.browser.get("/accounts/").text).xpath(offer)
    assert len(recovery_codes_on(phone.browser.get(address))) == 10
    assert html.fromstring(phone.browser.get("/accounts/").text).xpath(offer) == []


def test_the_set_up_page_keeps_its_key_until_the_app_and_the_person_are_proved(world):
    client, elsewhere = world.client(with_password(world.metro)), world.client(world.metro)
    page = client.get(SET_UP)
    key, [image] = key_on(page), html.fromstring(page.text).xpath("//main//img/@src")
    assert b"<svg" in b64decode(image.partition(",")[2])
    assert f"otpauth://totp/metro-operator%40example.org?secret={key.replace(' ', '')}" in page.text
    assert "no-store" in page["Cache-Control"]
    refused = send(client, SET_UP, code="12345", password="a guess")
    assert "That code is wrong" in words(refused)
    assert "not your current password" in words(refused)
    assert (key_on(refused), Authenticator.objects.count()) == (key, 0)

    done = send(client, SET_UP, code=code_for(key), password=PASSWORD)
    assert len(set(recovery_codes_on(done))) == 10
    assert recovery_codes_on(client.get(done.redirect_chain[-1][0])) == []
    assert (is_signed_in(client), is_signed_in(elsewhere)) == (True, False)
    assert key.replace(" ", "") not in str(dict(client.session))
    assert subjects(world, world.metro) == [
        "Your tprflow account: two-factor sign-in was turned on"
    ]


def test_a_code_works_once_even_in_a_process_with_another_cache(world, phone):
    assert not gets_in(world.metro, code_for(phone.key))  # it was spent on setting up
    code = phone.code()
    assert gets_in(world.metro, f"{code[:3]} {code[3:]}")
    cache.clear()
    assert not gets_in(world.metro, code)


def test_a_phones_clock_may_be_half_a_minute_out(world, phone):
    wait(world, minutes=5)
    works = [gets_in(world.metro, code_for(phone.key, ahead)) for ahead in (-60, -30, 60, 30)]
    assert works == [False, True, False, True]


def test_a_recovery_code_works_once_and_its_owner_is_told(world, phone):
    assert [gets_in(world.metro, phone.recovery_codes[3]) for _ in range(2)] == [True, False]
    assert "recovery code was used, leaving 9 codes" in subjects(world, world.metro)[-1]
    assert "9 recovery codes left" in words(phone.browser.get("/accounts/"))


def test_recovery_codes_that_are_stored_as_a_seed_still_work(world, phone):
    stored = {"seed": "5eed" * 20, "used_mask": 1, "viewed_at": 1.0}
    Authenticator.objects.filter(type="recovery_codes").update(data=stored)
    used, unused = "57455-47301", "03280-45556"
    assert [gets_in(world.metro, one) for one in (used, unused, unused)] == [False, True, False]
    assert "8 recovery codes left" in words(phone.browser.get("/accounts/"))


def test_new_recovery_codes_need_a_code_and_end_the_old_ones(world, phone):
    assert "That code is wrong" in words(send(phone.browser, RENEW, code="٣٣٣٣٣٣"))
    new = recovery_codes_on(send(phone.browser, RENEW, code=phone.code()))
    assert [gets_in(world.metro, one[0]) for one in (phone.recovery_codes, new)] == [False, True]


def test_moving_to_a_new_app_needs_the_old_one_or_a_recovery_code(world, phone):
    browser, spare = phone.browser, phone.recovery_codes[0]
    key = key_on(browser.get(SET_UP))
    assert "That code is wrong" in words(send(browser, SET_UP, code=code_for(key), old_code="1"))
    assert "That code is wrong" in words(send(browser, SET_UP, code="1", old_code=spare))
    assert recovery_codes_on(send(browser, SET_UP, code=code_for(key), old_code=spare))
    assert [gets_in(world.metro, one) for one in (phone.code(), code_for(key))] == [False, True]


def test_turning_it_off_needs_a_code(world, phone):
    assert "That code is wrong" in words(send(phone.browser, OFF, code="000000"))
    assert "It is off" in words(send(phone.browser, OFF, code=phone.code()))
    assert "Enter your code" not in words(sign_in(Client(), world.metro.email))
    assert subjects(world, world.metro)[-1].endswith("was turned off")


def test_a_password_link_does_not_get_past_it(world, phone):
    client = Client()
    send(client, "/accounts/password/reset/", email=world.metro.email)
    assert "Enter your code" in words(set_password(client, last_link(world), "a new long phrase"))
    assert (is_signed_in(client), is_signed_in(phone.browser)) == (False, False)
    send(client, CODE, code=phone.code())
    assert is_signed_in(client)


def test_nor_does_being_signed_in_as_someone_else(world, phone):
    client = world.client(world.freight)
    assert "Enter your code" in words(sign_in(client, world.metro.email))
    assert not is_signed_in(client)


def test_a_sign_in_that_is_waiting_for_its_code_lapses(world, phone):
    slow = at_the_code(world.metro)
    wait(world, minutes=16)
    assert "has lapsed" in words(slow.post(CODE, {"code": phone.code()}, follow=True))
    overtaken = at_the_code(world.metro)
    for world.metro.is_active in (False, True):
        world.metro.save_as(world.admin)
    assert "has lapsed" in words(overtaken.post(CODE, {"code": phone.code()}, follow=True))


def test_an_admin_resets_it_with_an_event_and_a_mail(world, phone):
    admin, address = world.client(world.admin), f"/manage/people/{world.metro.pk}/two-factor/"
    assert world.client(world.planner).post(address).status_code == 403
    assert "Two-factor sign-in was reset by Admin." in words(send(admin, address))
    assert [event.actor for event in world.events("second_factor.reset")] == [world.admin]
    assert subjects(world, world.metro)[-1].endswith("was reset by Admin")
    assert (is_signed_in(phone.browser), Authenticator.objects.count()) == (False, 0)
    assert "does not use two-factor" in words(send(admin, address))


def test_a_sole_admin_gets_back_in_from_the_command_line_and_not_the_browser(world):
    browser = Phone(world, world.admin).browser
    own = send(browser, f"/manage/people/{world.admin.pk}/two-factor/")
    assert "cannot reset your own" in words(own)
    client, printed = Client(), StringIO()
    call_command("reset_second_factor", "ADMIN@example.org", stdout=StringIO())
    call_command("create_admin", world.admin.email, stdout=printed)
    set_password(client, printed.getvalue().split()[-1])
    assert is_signed_in(client)
    assert world.events("second_factor.reset")[0].actor_name == "Command line"
    with pytest.raises(CommandError, match="no account for nobody"):
        call_command("reset_second_factor", "nobody@example.org")


def test_no_secret_reaches_the_history_the_events_the_mail_or_the_session(world, phone):
    gets_in(world.metro, phone.recovery_codes[0])
    world.metro.save_as(world.admin)
    sessions = [one.get_decoded() for one in Session.objects.all()]
    kept = str([*User.history.values(), *Event.objects.values(), *Message.objects.values()])
    kept = (kept + str(sessions)).replace("-", "")
    for secret in (phone.key, world.metro.password, *phone.recovery_codes):
        assert secret.replace(" ", "").replace("-", "") not in kept
