"""The proposer's actions: submitting, revising and withdrawing."""

from django.conf import settings
from django.db import transaction

from consultation.cases.dates import in_force
from consultation.cases.models import Case, Investigation, Result
from consultation.cases.services import notices, overlaps
from consultation.cases.workflow import actions, parties, steps
from consultation.procedures.change import CHANGE
from consultation.procedures.cycle import CYCLE_PROPOSAL
from proposals import drafts, revisions
from proposals.models import Change, Proposal, Revision
from rulebook import routes
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, require
from tprflow.mail.outbox import Recipient


def case_for(proposal: Proposal) -> Case:
    """The proposal's case, or else the unsaved one that submitting it would open.

    A new case joins the route cycle if its timetable's Final Rules are still to come.
    """
    if case := Case.objects.filter(proposal=proposal).first():
        return case
    is_in_cycle = proposal.route_id in in_force.routes_in_cycle(proposal.timetable)
    return Case(
        route=proposal.route,
        timetable=proposal.timetable,
        organisation=proposal.organisation,
        procedure_key=CYCLE_PROPOSAL.key if is_in_cycle else CHANGE.key,
    )


@transaction.atomic
def submit(
    actor: User,
    proposal: Proposal,
    notice: notices.Notice | None = None,
    *,
    seen: str | None = None,
) -> Case:
    """An operator's proposal goes to the planners. A planner's starts at its notice."""
    routes.lock(proposal.route)
    drafts.open_draft(actor, proposal)
    case = case_for(proposal)
    if case.pk:
        actions.begin(actor, case, "revise")
        steps.take(actor, case, "revise")
    _require_findings(proposal)
    revision = revisions.freeze(actor, proposal, seen=seen)
    _require_drafted_rules_kept(revision)
    case.proposal, case.shortened = proposal, {}
    case.save()
    if case.kind.is_cycle_proposal:
        _join_cycle(actor, case, notice)
    elif actor.is_operator:
        _receive(actor, case, revision)
    else:
        notices.notify(actor, case, notice or notices.Notice(notices.suggested(proposal)))
    overlaps.warn_authors(case)
    return case


@transaction.atomic
def start_revision(actor: User, case: Case) -> Revision:
    """Open a new draft. The case runs on as it is until that revision is submitted."""
    actions.begin(actor, case, "revise")
    return revisions.reopen(actor, case.proposed)


@transaction.atomic
def withdraw(actor: User, case: Case, *, reason: str) -> None:
    actions.begin(actor, case, "withdraw")
    if not settings.ALLOW_WITHDRAWAL and case.proposed.shared_id:
        raise Refused("On this installation a proposal cannot be withdrawn once it is notified.")
    reason = require(reason, "Say why it is withdrawn.", field="reason")
    steps.take(actor, case, "withdraw")
    if case.proposed.draft:
        drafts.discard(actor, case.proposed)
    record(actor, "case.withdrawn", case.subject, f"Withdrew the proposal: {reason}")
    parties.tell(
        [*parties.notified(case), *parties.planners(case)], "withdrawn", case, reason=reason
    )


def _join_cycle(actor: User, case: Case, notice: notices.Notice | None) -> None:
    """In the cycle a proposal is open to all at once. A notice ahead of the draft is optional."""
    steps.take(actor, case, "submit")
    revisions.share(actor, case.proposed)
    if not actor.is_operator and notice and notice.operators:
        notices.notify(actor, case, notice)
    else:
        parties.tell([*parties.planners(case), *parties.notified(case)], "listed", case)


def _receive(actor: User, case: Case, revision: Revision) -> None:
    deadline = steps.take(actor, case, "submit")
    to: list[Recipient] = [*parties.planners(case), *parties.proposer(case)]
    parties.tell(to, "received", case, revision=revision, deadline=deadline)
    waiting = [one for one in parties.notified(case) if one != case.organisation]
    parties.tell(waiting, "superseded", case)


def _require_drafted_rules_kept(revision: Revision) -> None:
    """Final Rules follow a drafted change by its number, so that must mean the same rule."""
    drafted = Change.objects.filter(revision__proposal=revision.proposal_id).exclude(
        amendments=None
    )
    was = dict(drafted.values_list("number", "touches"))
    for number, touches in revision.changes.filter(number__in=was).values_list("number", "touches"):
        if touches != was[number]:
            raise Refused(
                f"Change {number} is in the Draft Rules for a different rule. Remove it, and add "
                "this as a new change."
            )


def _require_findings(proposal: Proposal) -> None:
    deferred = proposal.carried.filter(result=Result.DEFER).values("decision")
    if pending := Investigation.objects.filter(decision__in=deferred, reported_at=None).first():
        raise Refused(f"{pending} has not reported yet. A planner records its findings first.")
