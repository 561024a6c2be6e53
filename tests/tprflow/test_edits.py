"""Two people with one form open."""

from tests.forms import filled_in, send, words
from tprflow.accounts.models import Organisation


def two_tabs(world, address):
    client = world.client(world.admin)
    return client, client.get(address), client.get(address)


def test_a_second_save_takes_in_the_first_and_loses_neither(world):
    metro = world.metro.organisation
    address = f"/manage/organisations/{metro.pk}/"
    client, first, second = two_tabs(world, address)
    send(client, address, page=first, mailbox="plans@metro.example")

    again = send(client, address, page=second, code="MT")
    assert "The form now has what was saved for “Shared mailbox”" in words(again)
    assert Organisation.objects.get(pk=metro.pk).code == ""

    send(client, address, page=again)
    metro.refresh_from_db()
    assert (metro.code, metro.mailbox) == ("MT", "plans@metro.example")


def test_a_field_that_both_changed_shows_both_values(world):
    address = f"/manage/routes/{world.route.pk}/"
    client, first, second = two_tabs(world, address)
    send(client, address, page=first, planners=[world.colleague.pk])

    again = send(client, address, page=second, planners=[world.other_planner.pk])
    assert "Planners has been saved as “Second planner”." in words(again)
    assert filled_in(again)["planners"] == [str(world.other_planner.pk)]
    assert list(world.route.planners.all()) == [world.colleague]

    send(client, address, page=again)
    assert list(world.route.planners.all()) == [world.other_planner]


def test_a_tick_that_the_first_cleared_stays_clear(world):
    address = f"/manage/organisations/{world.metro.organisation_id}/"
    client, first, second = two_tabs(world, address)
    send(client, address, page=first, is_active=[])
    send(client, address, page=send(client, address, page=second, code="MT"))
    metro = Organisation.objects.get(name="Metro")
    assert (metro.code, metro.is_active) == ("MT", False)


def test_the_same_change_from_both_is_no_clash(world):
    address = f"/manage/organisations/{world.metro.organisation_id}/"
    client, first, second = two_tabs(world, address)
    send(client, address, page=first, code="MT")
    assert "Saved Metro." in words(send(client, address, page=second, code="MT"))


def test_of_two_saves_at_one_instant_one_is_shown_the_other(committed_world, race):
    world = committed_world
    address = f"/manage/organisations/{world.metro.organisation_id}/"
    tabs = [(one, one.get(address)) for one in (world.client(world.admin) for _ in range(2))]

    def saving(tab, code):
        return lambda: words(send(tab[0], address, page=tab[1], code=code))

    pages = race(saving(tabs[0], "AA"), saving(tabs[1], "BB"))
    [refused] = [page for page in pages if "Saved Metro." not in page]
    assert f"saved as “{Organisation.objects.get(name='Metro').code}”" in refused
