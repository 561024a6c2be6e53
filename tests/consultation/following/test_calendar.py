from datetime import date

from django.test import Client
from icalendar import Calendar
from lxml import html

from consultation.cases.services import notices, submissions
from consultation.cycles import dates
from consultation.following import calendars
from consultation.following.models import Feed
from consultation.forums.services import cancel_meeting
from tests.consultation.tovr.conftest import Requests
from tests.world import DECISION_DUE, RESPONSES_CLOSE, london


def events(address):
    page = Client().get(address)
    assert page["Content-Type"] == "text/calendar; charset=utf-8"
    return Calendar.from_ical(page.content).events


def stated(event):
    return (str(event["uid"]), event["sequence"], event["status"], event.start)


def test_an_address_is_shown_once_stored_hashed_and_can_be_replaced_or_revoked(world):
    client = world.client(world.metro)
    first, second = (
        html.fromstring(client.post("/calendar/new/").text).get_element_by_id("address").value
        for _ in range(2)
    )
    token = second.split("/")[-1].removesuffix(".ics")
    assert token not in str(Feed.objects.values().get()) + client.get("/accounts/").text
    assert (Client().get(first).status_code, events(second)) == (404, [])
    client.post("/calendar/revoke/")
    assert Client().get(second).status_code == 404


def test_an_address_dies_with_its_account_and_stays_dead(world):
    address = calendars.issue_feed(world.metro)
    for is_active in (False, True):
        world.metro.is_active = is_active
        world.metro.save_as(world.admin)
        assert Client().get(address).status_code == 404


def test_a_deadline_keeps_its_uid_when_it_moves_and_is_cancelled_on_withdrawal(world):
    case, address = world.submitted(), calendars.issue_feed(world.metro)
    [event] = events(address)
    uid = str(event["uid"])
    assert event["summary"].startswith("WES-0001: Respond")
    assert stated(event) == stated(*events(address)) == (uid, 0, "CONFIRMED", RESPONSES_CLOSE)
    own = [world.metro.organisation]
    notices.move_deadline(
        world.planner, case, operators=own, day=date(2022, 6, 10), reason="Asked for."
    )
    later = london("2022-06-10T17:00")
    address = calendars.issue_feed(world.metro)
    assert stated(*events(address)) == (uid, 1, "CONFIRMED", later)
    submissions.withdraw(world.planner, case, reason="Wrong.")
    assert stated(*events(address)) == stated(*events(address)) == (uid, 2, "CANCELLED", later)


def test_each_person_has_their_own_deadlines_and_those_passed_stay(world):
    world.submitted()
    address = calendars.issue_feed(world.planner)
    assert [one.start for one in events(address)] == [RESPONSES_CLOSE]
    assert (
        events(calendars.issue_feed(world.outsider))
        == events(calendars.issue_feed(world.other_planner))
        == []
    )
    world.move_to("2022-06-09T10:00")
    assert [stated(one)[2:] for one in events(address)] == [
        ("CONFIRMED", RESPONSES_CLOSE),
        ("CONFIRMED", DECISION_DUE),
    ]


def test_a_forum_moves_and_is_cancelled_for_whoever_is_no_longer_to_come(world, arrange):
    meeting = arrange("2022-06-01T10:00", venue="Room 1; Woking,\nEND:VEVENT")
    metro, freight = calendars.issue_feed(world.metro), calendars.issue_feed(world.freight)
    assert events(metro)[0]["location"] == meeting.venue
    arrange("2022-06-02T10:00", meeting)
    assert stated(*events(metro))[1:] == (1, "CONFIRMED", london("2022-06-02T10:00"))
    arrange("2022-06-02T10:00", meeting, invited=world.freight)
    assert [events(one)[0]["status"] for one in (metro, freight)] == ["CANCELLED", "CONFIRMED"]
    cancel_meeting(world.planner, meeting, reason="Strike")
    assert stated(*events(freight))[1:3] == (1, "CANCELLED")


def test_a_cycles_driving_dates_are_whole_days(world):
    dates.plan(world.admin, date(2023, 12, 10))
    days = {one.start: str(one["summary"]) for one in events(calendars.issue_feed(world.metro))}
    assert days[date(2022, 10, 21)].startswith("2024 Principal timetable, D-59")


def test_a_tovrs_deadlines_are_there_and_a_consultee_is_not_told_of_the_train(world):
    tovrs = Requests(world)
    case = tovrs.submit("tovr-1")
    [assure] = events(calendars.issue_feed(world.planner))
    assert assure["summary"] == f"{case}: Assure the SRTs"
    tovrs.consult(case)
    [respond] = events(calendars.issue_feed(world.metro))
    assert respond["summary"] == f"{case}: Respond"
    assert b"6L45" not in respond.to_ical()


def test_reloading_the_page_that_shows_the_address_does_not_revoke_it(world):
    client, button = world.client(world.metro), {"token": "drawn-with-the-button"}
    address = client.post("/calendar/new/", button).context["address"]
    assert client.post("/calendar/new/", button).url == "/accounts/"
    assert client.get(address).status_code == 200
