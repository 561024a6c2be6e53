"""Submitting a TOVR under one of its options."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db import transaction

from consultation.cases import steps
from consultation.cases.filed import filing, rules
from consultation.cases.filed.rules import Act
from consultation.cases.models import Case
from consultation.procedures.questions import Question
from consultation.procedures.table import APPEALED, CLOSED, WITHDRAWN, Procedure
from consultation.procedures.tovr import BASIS, OPTION_1, OPTION_2, OPTION_3B, STRAIGHT, TOVRS
from consultation.tovr import checking, running_times
from consultation.tovr.checking import Findings
from consultation.tovr.models import MissingSrt, Tovr
from rulebook.notation import half_minutes
from tprflow.accounts.models import User
from tprflow.errors import Refused

PROPOSING = (OPTION_1, OPTION_3B)
_INSTEAD = "To change one, make a normal proposal from its page under Sectional running times."


@transaction.atomic
def submit(
    actor: User, option: Procedure, given: Mapping[str, Any], *, follows: Case | None = None
) -> Case:
    """`given` answers `asking.to_open` and, under Options 1 and 3b, `questions`."""
    findings = checking.check(given)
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
    return filing.start(actor, option, given, also=also, follows=follows)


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
    case, findings = act.case, checking.check(act.answers)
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
