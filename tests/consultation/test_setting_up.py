"""What the first admin is led through."""

from datetime import date

from lxml import html

from consultation.cycles import dates
from consultation.home import setup
from rulebook import routes
from rulebook.review.models import Review
from tests.forms import filled_in, send, words
from tprflow.accounts.models import Organisation, User


def left():
    return [step.title for step in setup.needed() if not step.is_done]


def test_an_empty_installation_has_every_step_to_do_and_routes_wait_for_a_book(db):
    steps = setup.needed()
    assert len(left()) == len(steps) == 6
    assert [step.title for step in steps if not step.url] == [
        "Give each route its planners and operators"
    ]


def test_each_step_leads_to_the_next_until_the_list_leaves_the_first_page(world):
    client, anglia = world.client(world.admin), routes.find("Anglia")
    assert "3 steps are left" in words(client.get("/"))
    assert "Still to do: Anglia." in words(client.get("/"))
    assert "Set up" not in words(world.client(world.planner).get("/"))

    saved = send(client, f"/manage/routes/{anglia.pk}/", operators=world.metro.organisation_id)
    assert "Next in setting up: enter the next timetable." in words(saved)
    assert "Next in setting up" not in words(client.get("/manage/routes/"))
    dates.plan(world.admin, date(2023, 12, 10))
    assert left() == ["Fill in the letterhead"]
    assert "Fill in the letterhead" in words(client.get("/"))

    assert "Next in setting up" not in words(send(client, "/manage/letterhead/"))
    assert "Set up" not in words(client.get("/"))

    User.objects.filter(pk=world.other_planner.pk).update(is_active=False)
    assert left() == ["Give each route its planners and operators"]


def test_an_operator_on_a_route_with_no_address_is_pointed_out(world):
    User.objects.filter(pk__in=[world.metro.pk, world.charter.pk, world.outsider.pk]).update(
        is_active=False
    )
    Organisation.objects.filter(name="Charter").update(mailbox="charter@example.org")
    assert setup.unreachable() == [world.metro.organisation]
    assert "A notice cannot reach 1 operator." in words(world.client(world.admin).get("/"))


def test_the_admin_is_told_when_no_mail_can_leave(world, settings):
    client = world.client(world.admin)
    for settings.MAIL_LEAVES in (True, False):
        warned = "No mail server is set" in words(client.get("/manage/setup/"))
        assert warned is not settings.MAIL_LEAVES


def test_the_preview_asks_for_the_letterhead_and_is_returned_to(world):
    case, client = world.accepted(), world.client(world.admin)
    address = f"/publish/{world.book.pk}/?cases={case.pk}&in_force_on=2022-12-04&form=short"
    preview = client.get(address)
    assert "The letterhead has not been filled in" in words(preview)

    [edit] = html.fromstring(preview.text).xpath("//a[.='Edit the letterhead']/@href")
    back = send(client, edit, signatory="The duty manager")
    assert back.redirect_chain == [(address, 302)]
    assert "The duty manager" in words(back)
    assert "has not been filled in" not in words(back)
    elsewhere = client.post("/manage/letterhead/?next=//example.org/", filled_in(client.get(edit)))
    assert elsewhere.url == "/manage/letterhead/"


def test_doubtful_entries_are_listed_and_warned_of_until_publishing_freezes_them(world):
    Review.objects.create(version=world.entry("other trains"), reason="It may be cut.")
    case, client = world.accepted(), world.client(world.admin)
    assert setup.optional()[0].note == "1 entry may have been misread."
    assert "has 1 doubtful entry that nobody" in words(client.get(f"/publish/{world.book.pk}/"))
    world.publish(case)
    assert [step.title for step in setup.optional()] == ["Load Bplan", "Load train schedules"]
