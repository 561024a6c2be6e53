from datetime import date

import pytest

from consultation.cases.requests.services import open_request
from consultation.cases.services import appeals, notices, responses
from consultation.cycles import dates
from consultation.procedures.weekly import WEEKLY
from tests.consultation.request_steps import GROUNDS, organisations, state, take, to_do
from tests.forms import send, words
from tests.world import london
from tprflow.errors import NotAllowed, Refused

REVISE = {"aspects": "6L45 must go another way.", "reasons": "The line is shut."}


def propose(world, starts_on=date(2022, 12, 28), **more):
    """That week starts on Saturday 24 December, so TW-30 is Friday 27 May."""
    said = {
        "route": world.route,
        "title": "Christmas works",
        "starts_on": starts_on,
        "restrictions": "Feltham is shut.",
        "variations": "Trains are diverted.",
        "reasons": "Renewals.",
        "operators": organisations(world.metro, world.intercity, world.freight),
    }
    return open_request(world.planner, WEEKLY, said | more)


def test_a_variation_runs_from_tw_30_to_tw_12_and_its_appeal(world):
    case = propose(world)
    assert state(case) == ("consulting", "2022-06-24 17:00")
    assert case.deadlines.first().count == "TW-26 for the week that starts on 24 December 2022"
    world.move_to("2022-06-27T10:00")
    assert state(case) == ("requiring", "2022-07-22 17:00")
    asked = {"operators": organisations(world.metro, world.freight), **REVISE}
    with pytest.raises(Refused, match="The deadline is TW-18"):
        take(world.planner, case, "require", day=date(2022, 8, 22), **asked)
    take(world.planner, case, "require", **asked)
    assert state(case) == ("revising", "2022-08-19 17:00")
    assert (to_do(world.metro), to_do(world.intercity)) == (
        ["Submit a revised Access Proposal"],
        [],
    )
    send(world.client(world.metro), case.respond_url, reasons="Via Richmond.")
    world.move_to("2022-08-22T10:00")
    assert state(case) == ("deciding", "2022-09-16 17:00")
    assert world.standings(case) == {"Freight": "forfeited", "Metro": "answered"}
    with pytest.raises(Refused, match=r"First rule on .* Metro"):
        take(world.planner, case, "decide", result="accept", **GROUNDS)
    ruling = {"operator": world.metro.organisation, "result": "amend"}
    with pytest.raises(Refused, match="written reasons"):
        take(world.planner, case, "rule", **ruling)
    take(world.planner, case, "rule", reasons="Richmond is full.", **ruling)
    assert "is full" not in words(world.client(world.freight).get(case.get_absolute_url()))
    take(world.planner, case, "decide", result="accept", **GROUNDS)
    assert state(case) == ("replying", "2022-09-23 17:00")
    world.respond(case, world.metro, "dispute", "It is too slow.")
    world.respond(case, world.intercity, "accept")
    world.move_to("2022-09-26T10:00")
    assert state(case) == ("recording", "2022-09-30 17:00")
    answer = {f"answer_{world.metro.organisation_id}": "There is no faster path."}
    recorded = take(world.planner, case, "record", variations="As decided.", **answer)
    assert dict(recorded.facts)["Revised Access Proposals"] == "Metro: modified"
    assert (state(case), to_do(world.freight)) == (("decided", "2022-10-03 17:00"), [])
    with pytest.raises(NotAllowed, match=r"no right of appeal \(3.2.8\)"):
        appeals.lodge(world.freight, case, grounds="Unfair.")
    appeals.lodge(world.metro, case, grounds="Too slow.")
    world.move_to("2022-10-04T10:00")
    assert state(case) == ("appealed", None)


def test_a_revision_that_came_in_time_by_email_restores_the_appeal(world):
    case = propose(world)
    world.move_to("2022-06-27T10:00")
    freight = world.freight.organisation
    take(world.planner, case, "require", operators=[freight], day=date(2022, 7, 1), **REVISE)
    world.move_to("2022-07-04T10:00")
    assert appeals.forfeited(case, freight)
    reply = responses.NewResponse(
        responses.NewPosition("revised", "Via Kew."), files=[world.file(world.planner)]
    )
    source = {
        "organisation": freight,
        "sender": "Control",
        "received_at": london("2022-07-01T16:00"),
    }
    responses.enter(world.planner, case, reply, **source)
    assert not appeals.forfeited(case, freight)


def test_a_late_decision_still_leaves_operators_time_to_reply(world):
    case = propose(world)
    world.move_to("2022-09-26T10:00")
    take(world.planner, case, "waive")
    take(world.planner, case, "decide", result="accept", **GROUNDS)
    assert state(case) == ("replying", "2022-10-03 17:00")


def test_at_short_notice_the_planners_set_the_periods_and_write_a_commentary(world):
    soon = date(2022, 7, 10)
    with pytest.raises(Refused, match="set the periods"):
        propose(world, soon)
    with pytest.raises(Refused, match="time for the usual dates"):
        propose(world, operator_days=3, planner_days=2)
    case = propose(world, soon, operator_days=6, planner_days=2)
    assert state(case) == ("consulting", "2022-05-31 17:00")
    assert case.deadlines.first().clause == "3.2.4 and 3.3.1"
    world.move_to("2022-06-01T10:00")
    assert state(case) == ("requiring", "2022-06-06 17:00")
    take(world.planner, case, "waive")
    take(world.planner, case, "decide", result="accept", **GROUNDS)
    world.move_to("2022-06-14T10:00")
    assert state(case) == ("recording", "2022-06-15 17:00")
    with pytest.raises(Refused, match="Write the commentary"):
        take(world.planner, case, "record", variations="As decided.")
    take(world.planner, case, "record", variations="As decided.", commentary="Ten minutes slower.")
    assert "Commentary: Ten minutes slower." in world.mail_to(world.metro)[-1].body


def test_the_calendar_is_an_admins_task_until_it_is_issued(world):
    url = f"/requests/weeks/{dates.plan(world.admin, date(2022, 12, 11)).timetable_id}"
    assert "Issue the calendar of Timetable Weeks" in to_do(world.admin)
    assert world.client(world.metro).post(f"{url}/issue/").status_code == 403
    page = world.client(world.admin).post(f"{url}/issue/", follow=True)
    assert "Issued to the operators" in words(page)
    assert "Issue the calendar of Timetable Weeks" not in to_do(world.admin)
    assert "24/12/2022  27/05/2022  24/06/2022" in world.mail_to(world.outsider)[-1].body
    rows = world.client(world.metro).get(f"{url}.csv").content.decode("utf-8-sig").splitlines()
    assert (rows[1][:10], rows[-1][:10]) == ("2022-12-10", "2023-05-20")


def test_a_step_that_is_overdue_from_the_start_is_escalated(world):
    """The job for TW-14 has run already, because responses closed at that same instant."""
    case, asked = propose(world), organisations(world.metro)
    notices.move_deadline(
        world.planner, case, operators=asked, day=date(2022, 9, 16), reason="Asked."
    )
    world.move_to("2022-09-19T10:00")
    take(world.planner, case, "waive")
    assert [one.at for one in world.events("deadline.overdue")] == [
        london("2022-07-22T17:00"),
        london("2022-09-16T17:00"),
    ]
