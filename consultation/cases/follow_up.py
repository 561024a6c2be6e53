"""After a decision: an investigation's findings, and consulting again on what was amended."""

from django.db import transaction
from django.db.models import Q, QuerySet

from consultation.cases import acting, parties, steps, timetables
from consultation.cases.models import Case, Investigation, Outcome, Result
from proposals import revisions
from proposals.models import Proposal
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, Stale, require

# An outcome is out of the case's hands once it is carried into a proposal that still exists.
NOT_CARRIED = Q(carried_to=None) | Q(carried_to__discarded=True)


def to_consult_again(case: Case) -> QuerySet[Outcome]:
    """Unpublished changes that were amended after responses closed, or missed their timetable."""
    waiting = Outcome.objects.filter(
        NOT_CARRIED, decision__case=case, superseded=False, is_settled=False
    ).select_related("change")
    if timetables.of(case.timetable.order).has_ended:
        return waiting.filter(result__in=[Result.ACCEPT, Result.AMEND])
    return waiting.filter(result=Result.AMEND, appeal=None)


@transaction.atomic
def consult_again(actor: User, case: Case) -> Proposal:
    """Move those changes to a new draft. They are then published from that, or not at all.

    If their timetable has ended, the draft is for the one that is running.
    """
    acting.begin(actor, case, "follow_up")
    amended = list(to_consult_again(case))
    if not amended:
        raise Refused("No amended change is waiting to be published.")
    has_ended = timetables.of(case.timetable.order).has_ended
    timetable = timetables.running_on(clock.today()).stored() if has_ended else case.timetable
    for outcome in (one for one in amended if one.result == Result.AMEND):
        outcome.change.planning_s = outcome.planning_s
        outcome.change.content = None if outcome.change.srt else outcome.content
    follower = revisions.carry(
        actor,
        case.proposed,
        [outcome.change for outcome in amended],
        timetable=timetable,
        organisation=actor.organisation,
    )
    Outcome.objects.filter(pk__in=[outcome.pk for outcome in amended]).update(carried_to=follower)
    steps.take(actor, case, "follow_up")
    numbers = wording.listing(outcome.change.number for outcome in amended)
    how = f"for the {timetable} timetable" if has_ended else "in its amended form"
    summary = f"Held back change {numbers}, to consult again {how}."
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
