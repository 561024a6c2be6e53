"""Keeping a timetable impact assessment as evidence."""

from datetime import date

from django.db import transaction

from consultation.evidence import adding
from proposals import drafting
from proposals.impact import Assessment
from proposals.models import Revision
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.table import write_xlsx


def can_attach(user: User, revision: Revision, found: Assessment) -> bool:
    proposal = revision.proposal
    if not found.has_examined_any:
        return False
    if revision.submitted_at is None:
        return proposal.is_written_by(user)
    return revision == proposal.current and not adding.why_not(user, proposal.case)


@transaction.atomic
def attach(actor: User, revision: Revision, found: Assessment, day: date | None) -> None:
    proposal = revision.proposal
    if not found.has_examined_any:
        raise Refused("No train was examined, so there is nothing to attach.")
    if revision.submitted_at and revision != proposal.current:
        raise Refused("This revision has been superseded. Assess the latest one.")
    files = [
        store.store(actor, f"impact-{key}.xlsx", write_xlsx(report.columns, report.table()))
        for key, report in found.reports.items()
    ]
    examined = wording.day(day) if day else "all loaded schedules"
    description = f"Timetable impact assessment, {examined}"
    if revision.submitted_at:
        adding.add(actor, proposal.case, files, description)
    else:
        drafting.attach(actor, proposal, files, description)
