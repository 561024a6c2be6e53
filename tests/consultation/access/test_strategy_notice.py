from datetime import date

import pytest

from consultation.cases.requests.services import open_request
from consultation.procedures.strategy_notice import STRATEGY_NOTICE
from tests.consultation.request_steps import GROUNDS, organisations, state, take, to_do
from tprflow.errors import NotAllowed, Refused


def propose(world, person=None, starts_on=date(2024, 3, 3)):
    change = {
        "route": world.route,
        "title": "Move the blockade",
        "notice": "Feltham",
        "purpose": "amend",
        "starts_on": starts_on,
        "change": "A week later.",
        "reasons": "A clash.",
        "operators": organisations(world.metro, world.intercity, world.freight),
    }
    return open_request(person or world.planner, STRATEGY_NOTICE, change)


def test_operators_have_20_working_days_and_the_decision_10(world, settings):
    settings.ACCESS_APPEAL_DAYS = 7
    case = propose(world)
    assert state(case) == ("consulting", "2022-06-22 17:00")
    with pytest.raises(Refused, match="No operator has asked"):
        take(world.planner, case, "extend", day=date(2022, 7, 1), reasons="Why not.")
    world.respond(case, world.metro, "extend", "We are short of staff.")
    take(world.planner, case, "decline", reasons="The work must be booked.")
    world.move_to("2022-06-23T10:00")
    assert state(case) == ("deciding", "2022-07-06 17:00")
    assert list(world.standings(case).values()) == ["deemed", "deemed", "answered"]
    answer = {f"answer_{world.metro.organisation_id}": "There was no time."}
    take(world.planner, case, "decide", result="accept", **GROUNDS, **answer)
    assert state(case) == ("decided", "2022-07-04 17:00")
    assert "no right of appeal" in world.mail_to(world.freight)[-1].body


@pytest.mark.parametrize(("when", "silent"), [("06-20", "awaited"), ("06-23", "deemed")])
def test_more_time_moves_the_decision_even_once_responses_have_closed(world, when, silent):
    case = propose(world)
    world.respond(case, world.metro, "extend", "We are short of staff.")
    world.respond(case, world.intercity)
    world.move_to(f"2022-{when}T10:00")
    with pytest.raises(Refused, match="Choose a day after"):
        take(world.planner, case, "extend", day=date(2022, 6, 22), reasons="Fair.")
    take(world.planner, case, "extend", day=date(2022, 7, 1), reasons="Fair.")
    assert state(case) == ("consulting", "2022-07-01 17:00")
    assert (to_do(world.metro), to_do(world.intercity)) == (["Respond"], [])
    assert world.standings(case)["Freight"] == silent
    assert "1 July 2022" in world.mail_to(world.intercity)[-1].body
    world.move_to("2022-07-04T10:00")
    assert state(case) == ("deciding", "2022-07-15 17:00")
    assert list(world.standings(case).values()) == ["deemed", "answered", "answered"]


def test_nothing_changes_after_version_1_of_that_years_statement(world):
    with pytest.raises(NotAllowed, match="Only a planner"):
        propose(world, world.metro)
    with pytest.raises(Refused, match=r"Version 1 of the 2023 .* 22 October 2021"):
        propose(world, starts_on=date(2023, 3, 5))
    case = propose(world)
    world.move_to("2022-10-24T10:00")
    with pytest.raises(Refused, match=r"Version 1 of the 2024 .* 21 October 2022"):
        take(world.planner, case, "decide", result="accept", **GROUNDS)
    take(world.planner, case, "decide", result="reject", **GROUNDS)
    assert case.decision.result == "reject"
