"""The steps of a case with no proposal, answered from the questions that each one asks."""

from datetime import timedelta

from consultation.cases.requests import questions
from consultation.cases.requests.services import open_request, take_step
from consultation.procedures import PROCEDURES
from consultation.procedures.questions import Kind, Need
from consultation.procedures.table import NEW, Party
from consultation.procedures.tovr import TOVRS
from consultation.tovr import checks, running_times
from consultation.tovr.services import PROPOSING, submit
from tests.consultation.walks import common_moves
from tests.consultation.walks.common_moves import days_ahead
from tprflow import clock
from tprflow.errors import Refused


def start(walk, procedure):
    if procedure in TOVRS:
        return _request(walk, procedure)
    rows = [row for row in procedure.steps if NEW in row.during]
    people = {Party.PLANNER: walk.planners, Party.OPERATOR: walk.operators}
    row = walk.pick(rows)
    given = _answers(walk, questions.to_open(people[row.who][0], procedure))
    given |= {"route": walk.world.route, "starts_on": days_ahead(walk, 700, 800)}
    if procedure.key == "weekly":
        periods = {"operator_days": 3, "planner_days": 2} if walk.chance(0.3) else {}
        given |= periods | {"starts_on": days_ahead(walk, *(30, 90) if periods else (200, 230))}
    elif walk.chance(0.2):
        given |= {"respond_days": 2, "emergency": "A landslip."}
    allowed = [person for one in rows for person in people[one.who]]
    named = {"likely": people[row.who], "goal": (procedure.key, row.action)}
    return walk.by(allowed, f"start {procedure.key}", open_request, procedure, given, **named)


def take(walk, case, row):
    if row.action in ("extend", "decline") and case.procedure_key == "strategy-notice":
        common_moves.respond(walk, case, "extend")
    elif row.action == "rule":
        common_moves.respond(walk, case)
    case = walk.case(case.pk)
    given = _answers(walk, questions.to_take(walk.planners[0], case, row.action))
    if "result" in given:
        given["result"] = row.when or given["result"]
        amending = [key for key in given if key.startswith("amend")][:1]
        given |= {key: None for key in given if key.startswith("amend")}
        if given["result"] == "amend":
            given |= {key: "Shorter." if key == "amendment" else 600 for key in amending}
    if "conflict" in given and walk.chance(0.9):
        given["conflict"] = "none" if given["result"] == "accept" else "train"
    walk.on(case, row.action, take_step, case, row.action, given)


def resubmit(walk, case):
    option = PROCEDURES[walk.pick(["tovr-1", "tovr-2"])]
    walk.on(case, "resubmit", submit, option, _train(walk, option), follows=case)


def _request(walk, option):
    arguments = (submit, option, _train(walk, option))
    return walk.by(walk.operators, f"start {option.key}", *arguments, goal=(option.key, "submit"))


def _train(walk, option):
    """There are few loads, so that one request sometimes supplies the SRTs of another."""
    runs = days_ahead(walk, 5, 60)
    train = {
        "route": walk.world.route,
        "purpose": "remove" if option.key == "tovr" else "add",
        "headcode": f"6L{walk.random.randint(10, 99)}",
        "service": "short_term",
        "is_a4c": True,
        "starts_on": runs,
        "must_run_on": runs,
        "timing_load": f"66/{walk.random.randint(1, 25)}00/60",
        "is_new_load": True,
        "points": "Ashby, stop\nCOLE, pass, FL\nDALE, stop",
    }
    try:
        missing = checks.check(train).missing
    except Refused:
        return train
    is_proposing = option in PROPOSING
    return train | (
        _answers(walk, running_times.questions(missing)) | {"basis": "Modelled."}
        if is_proposing
        else {}
    )


def _answers(walk, questions):
    return {one.key: _answer(walk, one) for one in questions}


def _answer(walk, question):
    if question.need is Need.NEVER:
        return [walk.file] if question.kind is Kind.FILES and walk.chance(0.2) else None
    match question.kind:
        case Kind.CHOICE:
            return walk.pick(question.choices or [""])
        case Kind.SEVERAL:
            return walk.some(question.choices)
        case Kind.DAY:  # later as the walk goes on, so that each extension is to a later day
            return clock.today() + timedelta(days=30 + len(walk.log) // 2)
        case Kind.SECONDS:
            return walk.pick([180, 240])
    return walk.words()
