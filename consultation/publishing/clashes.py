"""Settling a decided change whose rule has changed since it was written."""

from django.db import transaction

from consultation.cases import parties, steps
from consultation.cases.models import Outcome
from consultation.publishing import pending
from consultation.publishing.models import Clearance
from rulebook import routes
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale, require


def item_for(actor: User, outcome: Outcome) -> pending.Item:
    case = outcome.decision.case
    if not actor.is_admin:
        case.route.require_planner(actor, "settle a clash, apart from an admin")
    waiting = pending.items(case.route, case.proposal.timetable)
    item = next((one for one in waiting if one.outcome == outcome), None)
    if item is None or not item.clashes:
        raise Stale("This change has no clash to settle.")
    return item


@transaction.atomic
def settle(
    actor: User, outcome: Outcome, *, publish: bool, reason: str, seen: str | None = None
) -> None:
    """Publish the change over what the rule now says, or set it aside."""
    case = outcome.decision.case
    routes.lock(case.route)
    steps.lock(case)
    item = item_for(actor, outcome)
    if seen is not None and seen != item.state:
        raise Stale("The rule has changed again since you opened this page. Check it afresh.")
    reason = require(reason, "Say why.", field="reason")
    if publish and item.changes_nothing:
        raise Refused("The rule says this already, so set the change aside.", field="publish")
    if publish:
        Clearance.objects.create(outcome=outcome, over=item.state)
    else:
        Outcome.objects.filter(pk=outcome.pk).update(is_settled=True)
    choice = "is to be published over the current rule" if publish else "is set aside"
    summary = f"Settled a clash: change {outcome.change.number} {choice}. {reason}"
    record(actor, "clash.settled", case.proposal, summary)
    parties.tell(parties.notified(case), "settled", case, summary=summary)
