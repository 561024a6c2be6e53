"""After a decision: an investigation's findings, and consulting again on what was amended."""

from django.db import transaction
from django.db.models import Q, QuerySet

from consultation.cases import acting, parties, steps
from consultation.cases.models import Case, Investigation, Outcome, Result
from proposals import revisions
from proposals.models import Proposal
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, Stale, require

# An outcome is out of the case's hands once it is carried into a proposal that still exists.
NOT_CARRIED = Q(carried_to=None) | Q(carried_to__discarded=True)


def unconsulted(case: Case) -> QuerySet[Outcome]:
    """Amended after responses closed, and neither published nor sent round again."""
    amended = Outcome.objects.filter(decision__case=case, result=Result.AMEND, superseded=False)
    return amended.filter(NOT_CARRIED, appeal=None, is_settled=False).select_related("change")


@transaction.atomic
def consult_again(actor: User, case: Case) -> Proposal:
    """Move the amended changes to a new draft. They are then published from that, or not at all."""
    acting.begin(actor, case, "follow_up")
    amended = list(unconsulted(case))
    if not amended:
        raise Refused("No amended change is waiting to be published.")
    for outcome in amended:
        outcome.change.planning_s = outcome.planning_s
        outcome.change.content = None if outcome.change.srt else outcome.content
    follower = revisions.carry(
        actor,
        case.proposed,
        [outcome.change for outcome in amended],
        timetable=case.proposed.timetable,
        organisation=actor.organisation,
    )
    Outcome.objects.filter(pk__in=[outcome.pk for outcome in amended]).update(carried_to=follower)
    steps.take(actor, case, "follow_up")
    numbers = wording.listing(outcome.change.number for outcome in amended)
    summary = f"Held back change {numbers}, to consult again in its amended form."
    record(actor, "case.reconsulted", case.subject, summary)
    return follower


@transaction.atomic
def record_findings(actor: User, investigation: Investigation, *, findings: str) -> None:
    case = investigation.decision.case
    acting.begin(actor, case, "follow_up")
    investigation.refresh_from_db()
    if investigation.reported_at:
        raise Stale("The findings have already been recorded.")
    investigation.findings = require(findings, "Give the findings.", field="findings")
    investigation.reported_at = clock.now()
    investigation.save()
    steps.take(actor, case, "follow_up")
    summary = "Recorded the joint investigation's findings."
    record(actor, "investigation.reported", case.subject, summary, digest=digest(findings))
    to = [*parties.notified(case), *investigation.parties.all()]
    parties.tell(to, "findings", case, investigation=investigation)
