"""Submitting a TOVR under one of its options."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db import transaction

from consultation.cases.models import Case
from consultation.cases.requests.services import open_request
from consultation.procedures.questions import Question
from consultation.procedures.table import Procedure
from consultation.procedures.tovr import (
    BASIS,
    OPTION_1,
    OPTION_3B,
    STRAIGHT,
)
from consultation.tovr import checks, running_times
from consultation.tovr.checks import Findings
from rulebook.notation import half_minutes
from tprflow.accounts.models import User
from tprflow.errors import Refused

PROPOSING = (OPTION_1, OPTION_3B)
_INSTEAD = "To change one, make a normal proposal from its page under Sectional running times."


@transaction.atomic
def submit(
    actor: User, option: Procedure, given: Mapping[str, Any], *, follows: Case | None = None
) -> Case:
    """`given` answers `requests.questions.to_open` and, under Options 1 and 3b, `questions`."""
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
