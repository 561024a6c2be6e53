"""What ends when an account changes."""

from copy import copy

from django.test import Client

from consultation.following import calendars
from tests.consultation.api.calling import Api
from tests.forms import send, words
from tests.tprflow.signin.people import is_signed_in, link_works
from tprflow.accounts.models import User
from tprflow.console import people
from tprflow.errors import NotAllowed
from tprflow.signin import passwords

ALL, NONE = [True] * 4, [False] * 4


def ways_in(world, person):
    """A function that tries their session, API token, calendar and password link."""
    browser, api, feed = world.client(person), Api(person), calendars.issue_feed(person)
    link = passwords.password_link(person)
    return lambda: [
        is_signed_in(browser),
        api.send("GET", "me").status_code == 200,
        Client().get(feed).status_code == 200,
        link_works(link),
    ]


def amend(world, person, **answers):
    page = send(world.client(world.admin), f"/manage/people/{person.pk}/", **answers)
    assert "Saved" in words(page)


def test_reactivating_someone_revives_nothing_but_they_can_start_again(world):
    working, anothers = ways_in(world, world.metro), ways_in(world, world.freight)
    amend(world, world.metro, is_active="")
    amend(world, world.metro, is_active="on")
    assert (working(), anothers()) == (NONE, ALL)
    world.metro.refresh_from_db()
    assert ways_in(world, world.metro)() == ALL


def test_nor_does_reactivating_their_organisation(world):
    working, admin = ways_in(world, world.metro), world.client(world.admin)
    for is_active in ("", "on"):
        send(admin, f"/manage/organisations/{world.metro.organisation_id}/", is_active=is_active)
    assert not User.objects.get(pk=world.metro.pk).is_active
    amend(world, world.metro, is_active="on")
    assert working() == NONE


def test_nor_does_saving_an_old_copy_of_the_account(world):
    working, old = ways_in(world, world.metro), copy(world.metro)
    for is_active in ("", "on"):
        amend(world, world.metro, is_active=is_active)
    old.save_as(world.admin)
    assert working() == NONE


def test_a_token_never_follows_someone_to_a_competitor_or_a_new_role(world):
    operators, planners = ways_in(world, world.metro), ways_in(world, world.planner)
    amend(world, world.metro, organisation=world.freight.organisation_id)
    amend(world, world.planner, role="admin")
    assert (operators(), planners()) == (NONE, NONE)


def test_a_new_name_ends_nothing_and_a_new_address_is_told_to_the_old(world):
    working = ways_in(world, world.metro)
    amend(world, world.metro, name="Metro planning")
    assert working() == ALL
    amend(world, world.metro, email="new@example.org")
    assert working() == [True, True, True, False]
    [told] = world.mail_to(world.metro)
    assert "Sign in as new@example.org" in told.body


def test_a_form_opened_earlier_does_not_quietly_reactivate_someone(world):
    admin, address = world.client(world.admin), f"/manage/people/{world.metro.pk}/"
    opened = admin.get(address)
    amend(world, world.metro, is_active="")
    assert "has been saved since you opened it" in words(send(admin, address, page=opened))
    assert not User.objects.get(pk=world.metro.pk).is_active


def test_two_admins_cannot_deactivate_each_other_at_once(committed_world, race):
    first, second = committed_world.admin, committed_world.planner
    User.objects.filter(pk=second.pk).update(role="admin")

    def deactivating(actor, other):
        actor, other = User.objects.get(pk=actor.pk), User.objects.get(pk=other.pk)
        same = {name: getattr(other, name) for name in ("name", "email", "role", "organisation")}
        return lambda: people.amend(actor, other, **same, is_active=False)

    results = race(deactivating(first, second), deactivating(second, first))
    assert {type(one) for one in results} == {type(None), NotAllowed}
    assert User.objects.filter(role="admin", is_active=True).count() == 1
