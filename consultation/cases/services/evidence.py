"""Evidence, assurance and impact assessments that come after a proposal is submitted."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db import transaction

from consultation.cases.models import Case, Consultee
from consultation.cases.workflow import parties, steps
from consultation.procedures.table import WITHDRAWN
from proposals import assurance, drafts
from proposals.assurance import Mark
from proposals.impact import Impact
from proposals.models import Assessment, Evidence, Grade, Proposal, Revision
from rulebook.models import Edition
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import NotAllowed, Refused, Stale, require
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.files.table import write_xlsx
from tprflow.mail import outbox


def operators_told(case: Case) -> list[Organisation]:
    """Who hears of new evidence. Consultees hear only of a revision that they have notice of."""
    if not _is_notified(case):
        return parties.proposer(case)
    drafts = Edition.objects.filter(amendments__change__revision__proposal=case.proposed)
    in_draft = Consultee.objects.filter(round__edition__in=drafts)
    asked = Organisation.objects.filter(pk__in=in_draft.values("organisation"))
    return list(dict.fromkeys([*parties.notified(case), *asked]))


def why_not_add(user: User, case: Case) -> Refused | None:
    if not (case.proposed.is_written_by(user) or case.route.is_planned_by(user)):
        return NotAllowed(
            f"Only the proposer, or a planner for the {case.route} route, can add evidence. "
            "Attach your files to a response or a comment instead."
        )
    return _why_closed(case)


@transaction.atomic
def add(actor: User, case: Case, files: Sequence[StoredFile], description: str) -> list[Evidence]:
    steps.lock(case)
    if refusal := why_not_add(actor, case):
        raise refusal
    if not files:
        raise Refused("Choose at least one file.", field="files")
    description = require(description, "Say what the files show.", field="description")
    revision = case.proposed.current
    assert revision
    added = [
        revision.evidence.create(
            file=file, description=description, added_at=clock.now(), added_later_by=actor
        )
        for file in files
    ]
    summary = f"Added evidence to revision {revision.number}"
    summary += f": {wording.listing(files)}." if _is_notified(case) else "."
    record(actor, "evidence.added", case.proposed, summary, sha256=[one.sha256 for one in files])
    _announce(actor, case, "added", files=files, description=description)
    return added


def why_not_assess(user: User, revision: Revision) -> Refused | None:
    case = getattr(revision.proposal, "case", None)
    return assurance.why_not(user, revision) or (_why_closed(case) if case else None)


@transaction.atomic
def assess(
    actor: User,
    proposal: Proposal,
    *,
    model: Mark,
    train_setup: Mark,
    calculations: Mark | Mapping[int, Mark],
    revision_number: int | None = None,
    seen: str | None = None,
) -> Assessment:
    """Record an assessment with `proposals.assurance.assess`, and tell those concerned."""
    if case := Case.objects.filter(proposal=proposal).first():
        steps.lock(case)
        if refusal := _why_closed(case):
            raise refusal
    assessment = assurance.assess(
        actor,
        proposal,
        model=model,
        train_setup=train_setup,
        calculations=calculations,
        revision_number=revision_number,
        seen=seen,
    )
    if assessment.revision.submitted_at:
        report = assurance.Report(assessment.revision)
        concerns = [*report.with_grade(Grade.FAILED), *report.with_grade(Grade.WARNING)]
        case = Case.objects.get(proposal=proposal)
        _announce(actor, case, "assessed", report=report, concerns=concerns)
    return assessment


def can_attach_impact(user: User, revision: Revision, found: Impact) -> bool:
    proposal = revision.proposal
    if not found.has_examined_any:
        return False
    if revision.submitted_at is None:
        return proposal.is_written_by(user)
    return revision == proposal.current and not why_not_add(user, proposal.case)


@transaction.atomic
def attach_impact(actor: User, revision: Revision, found: Impact, day: date | None) -> None:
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
        add(actor, proposal.case, files, description)
    else:
        drafts.attach(actor, proposal, files, description)


def _why_closed(case: Case) -> Refused | None:
    return Stale(f"{case} has been withdrawn.") if case.stage == WITHDRAWN else None


def _is_notified(case: Case) -> bool:
    """Whether consultees have been told of the latest revision."""
    return case.proposed.shared_id == case.proposed.current_id


def _announce(actor: User, case: Case, letter: str, **context: Any) -> None:
    planners = [one for one in parties.planners(case) if one != actor]
    about = {"case": case, "revision": case.proposed.current, "actor": actor}
    template = f"consultation/evidence/mail/{letter}.txt"
    outbox.send([*operators_told(case), *planners], template, about | context)
