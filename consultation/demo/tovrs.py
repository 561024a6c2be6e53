"""A live TOVR of each option, and one that is finished. The trains and times are made up."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from consultation.cases.models import Case, Verdict
from consultation.cases.requests.services import take_step
from consultation.cases.services.responses import Stance
from consultation.demo.players import FL, GA, GB, WEIGHING, XC, Players, Story
from consultation.procedures.table import Procedure
from consultation.procedures.tovr import OPTION_1, OPTION_2, OPTION_3A, OPTION_3B
from consultation.tovr import checks, running_times
from consultation.tovr.services import submit
from tprflow import clock

FREIGHT = "66/1600/60"
TO_MARCH = "Ely, stop\nEly North Jn, pass\nManea, pass\nMarch, stop"
BASIS = "Modelled on current line speeds, and checked against six runs."


def finished(players: Players) -> Story:
    yield players.ago(18)
    case = _submit(players, FL, OPTION_1, "4L85", FREIGHT, TO_MARCH, 8, (232, 668, 455))
    yield players.ago(16)
    _pass_assurance(players, case)
    yield players.ago(14)
    players.agree(case, GA, GB)
    yield players.ago(10)
    grounds = {"reasons": "Nobody objected.", "criteria": ["a", "c"], "weighing": WEIGHING}
    take_step(players.cast.planner, case, "decide", {"result": "accept", **grounds})
    take_step(players.cast.planner, case, "bplan", {})
    yield players.ago(8)
    outcome = {"result": "accept", "reasons": "The path is clear throughout."}
    take_step(players.cast.planner, case, "answer", outcome)


def in_consultation(players: Players) -> Story:
    yield players.ago(5)
    points = f"{TO_MARCH}\nWhittlesea, pass\nPeterborough, stop"
    case = _submit(players, GB, OPTION_1, "6E50", FREIGHT, points, 7, (652, 497))
    yield players.ago(2)
    _pass_assurance(players, case)
    yield players.ago(1)
    players.agree(case, GA)
    reasons = "Our trains of this weight take about twelve minutes to Whittlesea from a stand."
    players.respond(case, FL, Stance(Verdict.COUNTER, reasons))


def waiting_for_a_choice(players: Players) -> Story:
    yield players.ago(1)
    _submit(players, XC, OPTION_2, "1L40", "170//100", TO_MARCH, 9)


def a4c(players: Players) -> Story:
    yield players.ago(2)
    points = "March, stop\nMarch West Jn, pass\nWhitemoor Yard, stop"
    _submit(players, FL, OPTION_3A, "6Z31", "66/2200/60", points, 3, is_a4c=True)


def expedited(players: Players) -> Story:
    yield players.ago(1)
    points, runs = "Ely, stop\nEly North Jn, pass\nLittleport, stop", players.ago(-7)
    dates = {"starts_on": runs, "must_run_on": runs}
    _submit(players, GA, OPTION_3B, "5Z20", "755//100", points, 0, (148, 251), **dates)


def _submit(
    players: Players,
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
        "route": players.cast.route,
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
    return submit(players.cast.operators[name], option, given)


def _pass_assurance(players: Players, case: Case) -> None:
    others = players.cast.route.operators.exclude(pk=case.organisation_id)
    take_step(players.cast.planner, case, "pass", {"operators": others})


ALL: list[Callable[[Players], Story]] = [
    finished,
    in_consultation,
    waiting_for_a_choice,
    a4c,
    expedited,
]
