"""Stories that leave a live request of each procedure. The trains and possessions are made up."""

from datetime import date, timedelta
from typing import Any

from consultation.access import calendars
from consultation.calendar import weeks
from consultation.cases.models import Case, Verdict
from consultation.cases.requests.services import open_request, take_step
from consultation.cases.services.responses import NewPosition
from consultation.demo.story import FL, GA, GB, WEIGHING, XC, Demo, Story
from consultation.procedures.access_statement import ACCESS_STATEMENT
from consultation.procedures.strategy_notice import STRATEGY_NOTICE
from consultation.procedures.study import STUDY
from consultation.procedures.table import Procedure
from consultation.procedures.tovr import OPTION_1, OPTION_2, OPTION_3A, OPTION_3B
from consultation.procedures.weekly import WEEKLY
from consultation.tovr import checks, running_times
from consultation.tovr.services import submit
from tprflow import clock

FREIGHT = "66/1600/60"
TO_MARCH = "Ely, stop\nEly North Jn, pass\nManea, pass\nMarch, stop"
BASIS = "Modelled on current line speeds, and checked against six runs."


def finished_tovr(demo: Demo) -> Story:
    yield demo.ago(18)
    case = _submit_tovr(demo, FL, OPTION_1, "4L85", FREIGHT, TO_MARCH, 8, (232, 668, 455))
    yield demo.ago(16)
    _pass_assurance(demo, case)
    yield demo.ago(14)
    demo.agree(case, GA, GB)
    yield demo.ago(10)
    grounds = {"reasons": "Nobody objected.", "criteria": ["a", "c"], "weighing": WEIGHING}
    take_step(demo.planner, case, "decide", {"result": "accept", **grounds})
    take_step(demo.planner, case, "bplan", {})
    yield demo.ago(8)
    outcome = {"result": "accept", "reasons": "The path is clear throughout."}
    take_step(demo.planner, case, "answer", outcome)


def tovr_in_consultation(demo: Demo) -> Story:
    yield demo.ago(5)
    points = f"{TO_MARCH}\nWhittlesea, pass\nPeterborough, stop"
    case = _submit_tovr(demo, GB, OPTION_1, "6E50", FREIGHT, points, 7, (652, 497))
    yield demo.ago(2)
    _pass_assurance(demo, case)
    yield demo.ago(1)
    demo.agree(case, GA)
    reasons = "Our trains of this weight take about twelve minutes to Whittlesea from a stand."
    demo.respond(case, FL, NewPosition(Verdict.COUNTER, reasons))


def tovr_awaiting_a_choice(demo: Demo) -> Story:
    yield demo.ago(1)
    _submit_tovr(demo, XC, OPTION_2, "1L40", "170//100", TO_MARCH, 9)


def a4c_tovr(demo: Demo) -> Story:
    yield demo.ago(2)
    points = "March, stop\nMarch West Jn, pass\nWhitemoor Yard, stop"
    _submit_tovr(demo, FL, OPTION_3A, "6Z31", "66/2200/60", points, 3, is_a4c=True)


def expedited_tovr(demo: Demo) -> Story:
    yield demo.ago(1)
    points, runs = "Ely, stop\nEly North Jn, pass\nLittleport, stop", demo.ago(-7)
    dates = {"starts_on": runs, "must_run_on": runs}
    _submit_tovr(demo, GA, OPTION_3B, "5Z20", "755//100", points, 0, (148, 251), **dates)


def calendar(demo: Demo) -> Story:
    """The calendar is issued ahead of D-26, so that the admin starts with no overdue task."""
    yield demo.ago(35)
    for cycle, _ in calendars.due():
        calendars.issue(demo.admin, cycle.timetable)


def access_statement(demo: Demo) -> Story:
    yield demo.ago(4)
    case = _propose(
        demo,
        ACCESS_STATEMENT,
        title="Longer night possession at Manea",
        purpose="substitute",
        where="EA1560, Ely North Junction to March",
        starts_on=_sunday(36),
        change="All lines blocked from 23:30 on Saturday to 09:30 on Sunday, instead of to 07:30.",
        reasons="The bridge deck cannot be lifted and replaced in eight hours.",
    )
    yield demo.ago(2)
    demo.agree(case, GA)


def strategy_notice(demo: Demo) -> Story:
    yield demo.ago(8)
    case = _propose(
        demo,
        STRATEGY_NOTICE,
        title="Ely North Junction renewal moves by a fortnight",
        notice="Ely area renewals",
        purpose="amend",
        starts_on=_sunday(130),
        change="The nine-day blockade starts two weeks later.",
        reasons="It would otherwise close both freight routes from Felixstowe at once.",
    )
    yield demo.ago(3)
    demo.agree(case, XC)
    demo.respond(case, FL, NewPosition(Verdict.EXTEND, "Our customers need a week more to reply."))


def study(demo: Demo) -> Story:
    yield demo.ago(4)
    terms = {"output": "A standard hour for the diversion.", "due_on": demo.ago(-25)}
    asked = {
        "route": demo.route,
        "title": "Freight diversions during the Manea possession",
        "access": "Ely North Junction to March is closed for ten hours.",
        "starts_on": _sunday(36),
        "severity": "3",
    }
    case = open_request(demo.operators[GB], STUDY, asked | terms)
    yield demo.ago(2)
    reasons = "The diversion is a regular one, and its capacity is understood."
    take_step(demo.planner, case, "challenge", terms | {"severity": "2", "reasons": reasons})


def weekly_variation(demo: Demo) -> Story:
    yield demo.ago(3)
    _propose(
        demo,
        WEEKLY,
        title="Track renewal at Littleport",
        starts_on=_sunday(32),
        restrictions="Ely North Junction to Downham Market is closed all Sunday.",
        variations="Trains from London end at Ely. The sand train runs on Monday instead.",
        reasons="The rails on the single line are life-expired.",
    )


def _sunday(weeks_ahead: int) -> date:
    return weeks.week_of(clock.today()) + timedelta(weeks=weeks_ahead, days=1)


def _propose(demo: Demo, procedure: Procedure, **given: Any) -> Case:
    route = demo.route
    given |= {"route": route, "operators": route.operators.all()}
    return open_request(demo.planner, procedure, given)


def _submit_tovr(
    demo: Demo,
    name: str,
    option: Procedure,
    headcode: str,
    load: str,
    points: str,
    weeks_ahead: int,
    technical: tuple[int, ...] = (),
    **more: Any,
) -> Case:
    given = {
        "route": demo.route,
        "purpose": "add",
        "headcode": headcode,
        "service": "short_term" if "Z" in headcode else "permanent",
        "starts_on": clock.today() + timedelta(weeks=weeks_ahead),
        "timing_load": load,
        "points": points,
        "basis": BASIS if technical else "",
        **more,
    }
    for key, seconds in zip(checks.check(given).missing, technical, strict=False):
        given[running_times.field("technical", key)] = seconds
    return submit(demo.operators[name], option, given)


def _pass_assurance(demo: Demo, case: Case) -> None:
    others = demo.route.operators.exclude(pk=case.organisation_id)
    take_step(demo.planner, case, "pass", {"operators": others})


ALL = [
    *(finished_tovr, tovr_in_consultation, tovr_awaiting_a_choice, a4c_tovr, expedited_tovr),
    *(calendar, access_statement, strategy_notice, study, weekly_variation),
]
