"""Submitting a TOVR, deciding on its SRTs, and answering it."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction

from consultation.cases.models import Case, Result
from consultation.cases.requests import rules
from consultation.cases.requests.rules import Act
from consultation.cases.requests.services import open_request
from consultation.cases.workflow import actions, steps
from consultation.procedures.questions import Kind, Need, Question
from consultation.procedures.table import APPEALED, CLOSED, WITHDRAWN, Procedure
from consultation.procedures.tovr import (
    BASIS,
    CONFLICT,
    DEEMED,
    INFORM,
    OPTION_1,
    OPTION_2,
    OPTION_3A,
    OPTION_3B,
    OPTIONS,
    STRAIGHT,
    TOVRS,
)
from consultation.tovr import checks, running_times
from consultation.tovr.checks import Findings
from consultation.tovr.models import MissingSrt, Tovr
from rulebook.network import journeys, register
from rulebook.notation import half_minutes
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.errors import Refused

# Submitting a TOVR under one of its options.


PROPOSING = (OPTION_1, OPTION_3B)
_INSTEAD = "To change one, make a normal proposal from its page under Sectional running times."


@transaction.atomic
def submit(
    actor: User, option: Procedure, given: Mapping[str, Any], *, follows: Case | None = None
) -> Case:
    """`given` answers `asking.to_open` and, under Options 1 and 3b, `questions`."""
    findings = checks.check(given)
    _require_new(findings, given)
    chosen = next((one for one in findings.options if one.procedure == option), None)
    if chosen is None:
        message = f"Every SRT that it needs exists, so no new one can be proposed. {_INSTEAD}"
        raise Refused("SRTs are missing. Choose an option." if option == STRAIGHT else message)
    if chosen.bar:
        raise chosen.bar
    also = questions(findings) if option in PROPOSING else []
    if not also and any(given.get(one.key) for one in questions(findings)):
        message = "SRTs are proposed under Option 1 or 3b. Choose one, or clear what you gave."
        raise Refused(message, field="option")
    return open_request(actor, option, given, also=also, follows=follows)


def questions(findings: Findings) -> list[Question]:
    return [*running_times.questions(findings.missing), *BASIS] if findings.missing else []


def _require_new(findings: Findings, given: Mapping[str, Any]) -> None:
    for key, srt in ((one.key, one.srt) for one in findings.sections if one.srt):
        names = (running_times.field("technical", one) for one in (key, replace(key, line="")))
        if any(map(given.get, names)):
            raise Refused(
                f"There is already an SRT of {half_minutes(srt.seconds or 0)} min for {key}. "
                f"A TOVR can only add new ones (1.12.1). {_INSTEAD}"
            )


@rules.on(TOVRS, "submit")
def _store(act: Act) -> None:
    case, findings = act.case, checks.check(act.answers)
    tovr = findings.tovr
    _refuse_repeat(case, tovr)
    tovr.case = case
    tovr.save()
    ends = [findings.names[one.place] for one in tovr.points[:1] + tovr.points[-1:]]
    case.name = f"{tovr.headcode} {' to '.join(ends) or 'removed'}"[:200]
    case.needed_by = tovr.must_run_on or tovr.starts_on
    if tovr.points:
        journey = (
            f"{findings.names[one.place]}, {one.movement} {one.line}".strip() for one in tovr.points
        )
        act.facts.append(("Timing points", "\n".join(journey)))
    for key in findings.missing:
        MissingSrt(tovr=tovr, srt=key.as_dict()).save_as(act.actor)
    if case.procedure in PROPOSING:
        running_times.propose(act)
    else:
        name_missing(act)


def _refuse_repeat(case: Case, tovr: Tovr) -> None:
    same = Tovr.objects.filter(
        case__organisation=case.organisation_id,
        headcode=tovr.headcode,
        starts_on=tovr.starts_on,
        ends_on=tovr.ends_on,
        timing_load=tovr.timing_load,
    )
    for other in same.exclude(case=case.follows_id).select_related("case"):
        if other.stops == tovr.stops and other.case.stage not in (APPEALED, CLOSED, WITHDRAWN):
            raise Refused(f"{other.case} is open for the same train. Withdraw it to send this one.")


def name_missing(act: Act) -> None:
    if rows := list(act.case.tovr.missing.all()):
        act.facts.append(("SRTs missing", running_times.listing(rows, [""] * len(rows))))


@steps.after(OPTION_1.key, "submit")
@steps.after(OPTION_2.key, "submit")
@steps.after(OPTION_3B.key, "submit")
def _pause(actor: User, case: Case) -> None:
    steps.take(actor, case, "pause")


# Deciding on a TOVR's SRTs, making that known, and answering the TOVR.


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
rules.locks(OPTIONS, "decide")(actions.lock_every_route)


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
    case, versions = act.case, register.versions_of(row.key for row in rows)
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


rules.on((OPTION_3A,), "answer")(name_missing)
