"""Deciding on a TOVR's SRTs, making that known, and answering the TOVR."""

from datetime import timedelta

from django.conf import settings

from consultation.cases import locks
from consultation.cases.filed import rules
from consultation.cases.filed.rules import Act
from consultation.cases.models import Case, Result
from consultation.procedures.questions import Kind, Need, Question
from consultation.procedures.tovr import (
    CONFLICT,
    DEEMED,
    INFORM,
    OPTION_1,
    OPTION_2,
    OPTION_3A,
    OPTION_3B,
    OPTIONS,
    TOVRS,
)
from consultation.tovr import running_times, submitting
from consultation.tovr.models import MissingSrt
from rulebook.network import journeys, register
from rulebook.notation import half_minutes
from tprflow import clock, wording
from tprflow.errors import Refused


@rules.asks(OPTIONS, "decide")
def _ask_for_amendments(case: Case) -> list[Question]:
    rows = list(case.tovr.missing.all())
    words = running_times.described(row.key for row in rows)
    return [
        Question(
            running_times.field("amended", row.key),
            f"{words[row.key]}: amended value",
            Kind.MINUTES,
            Need.SOMETIMES,
            f"Proposed: {half_minutes(row.planning_s or 0)}.",
            is_shown=False,
            when=("result", Result.AMEND),
        )
        for row in rows
    ]


# Requests on any two routes can lack the same SRT, and only one of them may supply it.
rules.locks(OPTIONS, "decide")(locks.every_route)


@rules.on(OPTIONS, "decide")
def _decide(act: Act) -> None:
    rows, result = list(act.case.tovr.missing.all()), act.answers["result"]
    for row in rows:
        given = act.answers[name := running_times.field("amended", row.key)]
        row.agreed_s = (
            row.planning_s if given is None else running_times.possible(given, field=name)
        )
    is_amended = any(row.agreed_s != row.planning_s for row in rows)
    if is_amended != (result == Result.AMEND):
        message = "Choose “Amended”, or clear the values." if is_amended else "Amend a value."
        raise Refused(message, field="result")
    if result == Result.REJECT:
        act.facts.append(("SRTs rejected", running_times.listing(rows, [""] * len(rows))))
    else:
        _enter(act, rows)
        act.facts.append(("SRTs agreed", running_times.listing(rows, map(_agreed, rows))))
    if settings.TOVR_INFORM_NEXT_DAY and act.case.procedure == OPTION_2:
        act.case.fix(INFORM, clock.today() + timedelta(days=1), "the day after the decision")


def _agreed(row: MissingSrt) -> str:
    was = f" (consulted on as {half_minutes(row.planning_s or 0)})"
    return f": {half_minutes(row.agreed_s or 0)} min{was * (row.agreed_s != row.planning_s)}"


def _enter(act: Act, rows: list[MissingSrt]) -> None:
    """Another TOVR, or a newer Bplan, may have supplied one since. It is never replaced here."""
    case, versions = act.case, register.versions(row.key for row in rows)
    for row in rows:
        held = register.in_force(versions.get(row.key, []), case.tovr.starts_on)
        if held is None or held.seconds is None:
            cause = {"cause": str(case), "cause_url": case.get_absolute_url()}
            since = min(clock.today(), case.tovr.starts_on)
            case.srts.add(
                register.enter(row.key, row.agreed_s, valid_from=since, edition=None, **cause)
            )
        elif held.seconds != row.agreed_s:
            raise Refused(
                f"{row} now has an SRT of {half_minutes(held.seconds)} min. Amend to that value, "
                "or reject. Changing it takes a normal proposal (1.12.1).",
                field=running_times.field("amended", row.key),
            )
        row.save_as(act.actor)


@rules.on((OPTION_1, OPTION_2, OPTION_3A), "bplan", "inform")
def _share_the_decision(act: Act) -> None:
    act.facts[:0] = [tuple(one) for one in act.case.filings.get(action="decide").facts]


@rules.asks(TOVRS, "answer")
def _ask_for_conflict(case: Case) -> list[Question]:
    return [CONFLICT] if case.stage == DEEMED else []


@rules.on(TOVRS, "answer")
def _require_conflict(act: Act) -> None:
    if act.case.stage != DEEMED:
        return
    conflicts = act.answers["conflict"] not in ("", "none")
    if conflicts and act.answers["result"] == Result.ACCEPT:
        raise Refused("A TOVR that conflicts is modified or rejected.", field="result")
    if not conflicts and act.answers["result"] != Result.ACCEPT:
        message = "It is deemed accepted. To modify or reject it, say what it conflicts with."
        raise Refused(message, field="conflict")


@rules.on((OPTION_1, OPTION_3B), "answer")
def _require_every_srt(act: Act) -> None:
    tovr = act.case.tovr
    sections = journeys.check(tovr.points, tovr.timing_load, tovr.starts_on)
    if act.answers["result"] == Result.ACCEPT and (lacking := [s for s in sections if not s.srt]):
        lacks = wording.count(len(lacking), "SRT")
        raise Refused(f"It still lacks {lacks}. Modify it or reject it.", field="result")


rules.on((OPTION_3A,), "answer")(submitting.name_missing)
