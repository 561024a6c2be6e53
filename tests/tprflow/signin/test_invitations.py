import re
from importlib import import_module

from django.apps import apps
from django.contrib.auth.tokens import default_token_generator
from django.core import mail
from django.db import connection
from django.test import Client

from tests.forms import send, words
from tests.tprflow.signin.people import (
    PASSWORD,
    Phone,
    invited,
    is_signed_in,
    last_link,
    link_works,
    set_password,
    subjects,
    wait,
    with_password,
)
from tprflow.accounts.models import User
from tprflow.signin import passwords

RESET = "/accounts/password/reset/"


def listed(world):
    return words(world.client(world.admin).get("/manage/people/"))


def test_an_invitation_lasts_as_long_as_it_says_and_then_says_what_to_do(world):
    invited(world)
    link = last_link(world)
    assert "expires at 10am on Mon 30 May 2022" in mail.outbox[-1].body
    assert "Invited, until 30 May 2022" in listed(world)
    wait(world, days=7, seconds=-1)
    assert link_works(link)
    wait(world, seconds=1)
    assert "ask the admin who invited you" in words(Client().get(link))
    assert "Invitation expired" in listed(world)


def test_asking_for_a_reset_neither_prolongs_nor_revives_it(world):
    person = invited(world)
    wait(world, days=6)
    send(Client(), RESET, email=person.email)
    link = last_link(world)
    assert link_works(link)
    wait(world, days=1)
    assert not link_works(link)
    send(Client(), RESET, email=person.email)
    world.work()
    assert mail.outbox[-1].subject == "Your tprflow invitation has expired"
    assert "http" not in mail.outbox[-1].body


def test_sending_it_again_starts_afresh_and_ends_the_earlier_link(world):
    person = invited(world)
    first = last_link(world)
    wait(world, days=5)
    world.client(world.admin).post(f"/manage/people/{person.pk}/invite/")
    assert not link_works(first)
    second = last_link(world)
    wait(world, days=5)
    assert is_signed_in(set_password(Client(), second).client)


def test_correcting_the_address_sends_the_invitation_there_instead(world):
    person = invited(world, "mistyped@example.org")
    first = last_link(world)
    send(world.client(world.admin), f"/manage/people/{person.pk}/", email="right@example.org")
    assert (link_works(first), link_works(last_link(world))) == (False, True)
    assert mail.outbox[-1].to == ["right@example.org"]


def test_a_reset_link_lasts_a_day(world):
    link = passwords.password_link(world.metro)
    wait(world, hours=24)
    assert link_works(link)
    wait(world, seconds=1)
    assert not link_works(link)


def test_a_link_made_by_djangos_own_generator_still_works(world):
    start = passwords.password_link(world.metro).rsplit("/", 2)[0]
    assert link_works(f"{start}/{default_token_generator.make_token(world.metro)}/")


def test_an_upgrade_gives_open_invitations_their_three_days(world):
    link = passwords.password_link(invited(world))
    User.objects.update(invitation_ends_at=None)
    migration = import_module("tprflow.accounts.migrations.0002_sign_in")
    migration.date_open_invitations(apps, connection.schema_editor())
    assert "Invited, until 26 May 2022" in listed(world)
    assert link_works(link)


def test_joining_and_signing_in_add_nothing_to_the_field_history(world):
    person = invited(world)
    set_password(Client(), last_link(world))
    assert [one.history_user for one in person.history.all()] == [world.admin]


def test_the_list_shows_the_last_sign_in_and_the_second_factor(world):
    Phone(world, world.metro)
    assert "Metro Operator Active Signed in on 23 May 2022 Two-factor on" in listed(world)
    assert "Freight Operator Active Never signed in Two-factor off" in listed(world)


def test_the_list_finds_people_by_state_and_second_factor(world):
    Phone(world, world.metro)
    invited(world, "late@example.org")
    wait(world, days=7)
    invited(world)
    world.freight.is_active = False
    world.freight.save_as(world.admin)

    def found(query):
        file = world.client(world.admin).get(f"/manage/people/?format=csv&{query}")
        return re.findall(r"([\w-]+)@example.org", b"".join(file).decode())

    assert [found(f"state={one}") for one in ("invited", "expired", "deactivated")] == [
        ["relief"],
        ["late"],
        ["freight-operator"],
    ]
    assert found("two-factor=on") == found("state=active&q=metro") == ["metro-operator"]


def test_changing_a_password_checks_it_tells_its_owner_and_signs_out_other_browsers(world):
    here, elsewhere = world.client(with_password(world.metro)), world.client(world.metro)

    def change(old, new, again):
        answers = {"old_password": old, "new_password1": new, "new_password2": again}
        return words(here.post("/accounts/password/", answers, follow=True))

    assert "not your current password" in change("a guess", "a long phrase", "a long phrase")
    assert "not the same" in change(PASSWORD, "a long phrase", "another phrase")
    assert "too common" in change(PASSWORD, "1234567890", "1234567890")
    assert "Your password is changed" in change(PASSWORD, "a long phrase", "a long phrase")
    assert (is_signed_in(here), is_signed_in(elsewhere)) == (True, False)
    assert subjects(world, world.metro) == ["Your tprflow account: a new password was set"]
