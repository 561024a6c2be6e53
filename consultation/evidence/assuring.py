"""Assuring a proposal, and telling consultees where they already have notice of it."""

from collections.abc import Mapping

from django.db import transaction

from consultation.cases import steps
from consultation.cases.models import Case
from consultation.evidence import announcing
from proposals import assurance
from proposals.assurance import Mark
from proposals.models import Assessment, Grade, Proposal, Revision
from tprflow.accounts.models import User
from tprflow.errors import Refused


def why_not(user: User, revision: Revision) -> Refused | None:
    case = getattr(revision.proposal, "case", None)
    return assurance.why_not(user, revision) or (announcing.why_closed(case) if case else None)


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
    """See `proposals.assurance.assess`."""
    if case := Case.objects.filter(proposal=proposal).first():
        steps.lock(case)
        if refusal := announcing.why_closed(case):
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
        announcing.announce(actor, case, "assessed", report=report, concerns=concerns)
    return assessment
