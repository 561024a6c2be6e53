"""One live case of each engineering access procedure. The possessions are made up."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from consultation.access import calendars
from consultation.calendar import weeks
from consultation.cases.models import Case, Verdict
from consultation.cases.requests.services import open_request, take_step
from consultation.cases.services.responses import Stance
from consultation.demo.players import FL, GA, GB, XC, Players, Story
from consultation.procedures.access_statement import ACCESS_STATEMENT
from consultation.procedures.strategy_notice import STRATEGY_NOTICE
from consultation.procedures.study import STUDY
from consultation.procedures.table import Procedure
from consultation.procedures.weekly import WEEKLY
from tprflow import clock


def calendar(players: Players) -> Story:
    """Issued ahead of D-26, so that the admin does not start with an overdue task."""
    yield players.ago(35)
    for cycle, _ in calendars.due():
        calendars.issue(players.cast.admin, cycle.timetable)


def statement(players: Players) -> Story:
    yield players.ago(4)
    case = _propose(
        players,
        ACCESS_STATEMENT,
        title="Longer night possession at Manea",
        purpose="substitute",
        where="EA1560, Ely North Junction to March",
        starts_on=_sunday(36),
        change="All lines blocked from 23:30 on Saturday to 09:30 on Sunday, instead of to 07:30.",
        reasons="The bridge deck cannot be lifted and replaced in eight hours.",
    )
    yield players.ago(2)
    players.agree(case, GA)


def strategy_notice(players: Players) -> Story:
    yield players.ago(8)
    case = _propose(
        players,
        STRATEGY_NOTICE,
        title="Ely North Junction renewal moves by a fortnight",
        notice="Ely area renewals",
        purpose="amend",
        starts_on=_sunday(130),
        change="The nine-day blockade starts two weeks later.",
        reasons="It would otherwise close both freight routes from Felixstowe at once.",
    )
    yield players.ago(3)
    players.agree(case, XC)
    players.respond(case, FL, Stance(Verdict.EXTEND, "Our customers need a week more to reply."))


def study(players: Players) -> Story:
    yield players.ago(4)
    terms = {"output": "A standard hour for the diversion.", "due_on": players.ago(-25)}
    asked = {
        "route": players.cast.route,
        "title": "Freight diversions during the Manea possession",
        "access": "Ely North Junction to March is closed for ten hours.",
        "starts_on": _sunday(36),
        "severity": "3",
    }
    case = open_request(players.cast.operators[GB], STUDY, asked | terms)
    yield players.ago(2)
    reasons = "The diversion is a regular one, and its capacity is understood."
    take_step(
        players.cast.planner, case, "challenge", terms | {"severity": "2", "reasons": reasons}
    )


def weekly(players: Players) -> Story:
    yield players.ago(3)
    _propose(
        players,
        WEEKLY,
        title="Track renewal at Littleport",
        starts_on=_sunday(32),
        restrictions="Ely North Junction to Downham Market is closed all Sunday.",
        variations="Trains from London end at Ely. The sand train runs on Monday instead.",
        reasons="The rails on the single line are life-expired.",
    )


def _sunday(weeks_ahead: int) -> date:
    return weeks.week_of(clock.today()) + timedelta(weeks=weeks_ahead, days=1)


def _propose(players: Players, procedure: Procedure, **given: Any) -> Case:
    route = players.cast.route
    given |= {"route": route, "operators": route.operators.all()}
    return open_request(players.cast.planner, procedure, given)


ALL: list[Callable[[Players], Story]] = [calendar, statement, strategy_notice, study, weekly]
