"""Settling a change whose rule has changed since it was written, or that lacks another change."""

from collections.abc import Callable

from django.db import transaction

from consultation.cases.workflow import parties, steps
from consultation.publishing import pending
from consultation.publishing.amendments import PlannedAmendment
from consultation.publishing.models import Clearance
from rulebook import editions, routes
from rulebook.models import Edition, Route
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale, require

Laying = Callable[[], list[PlannedAmendment]]


def find(actor: User, route: Route, make_plan: Laying, change_id: int) -> PlannedAmendment:
    """`laying` gives the items of the edition that is being prepared."""
    if not actor.is_admin:
        route.require_planner(actor, "settle a clash, apart from an admin")
    blocked = (one for one in make_plan() if one.clashes or one.lacks)
    planned = next((one for one in blocked if one.change.pk == change_id), None)
    if planned is None:
        raise Stale("This change has no clash to settle.")
    return planned


@transaction.atomic
def settle(
    actor: User,
    route: Route,
    make_plan: Laying,
    change_id: int,
    *,
    publish: bool,
    reason: str,
    seen: str | None = None,
) -> None:
    """Publish the change over what the rule now says, or set it aside."""
    routes.lock(route)
    planned = find(actor, route, make_plan, change_id)
    steps.lock(planned.case)
    if seen is not None and seen != planned.state:
        raise Stale("The rule has changed again since you opened this page. Check it afresh.")
    reason = require(reason, "Say why.", field="reason")
    if publish and not planned.clashes:
        raise Refused(f"It cannot be published, because {planned.lacks}.", field="publish")
    if publish and planned.changes_nothing:
        raise Refused("The rule says this already, so set the change aside.", field="publish")
    if publish:
        Clearance.objects.create(over=planned.state)
    else:
        _set_aside(route, planned)
    choice = "is to be published over the current rule" if publish else "is set aside"
    number = planned.change.number
    summary = f"Settled a clash in the {planned.timetable} rules: change {number} {choice}."
    record(actor, "clash.settled", planned.case.subject, f"{summary} {reason}")
    parties.tell(
        parties.notified(planned.case), "settled", planned.case, summary=f"{summary} {reason}"
    )


def _set_aside(route: Route, planned: PlannedAmendment) -> None:
    if not planned.is_decided:
        raise Refused(
            "This change is not yet decided. To keep the current rule, leave it out of the Draft "
            "Rules, or reject it on the board.",
            field="publish",
        )
    book = editions.current(route, planned.timetable)
    # The draft rule that it gives way to may yet be dropped.
    if planned.clashes and book and book.kind == Edition.Kind.DRAFT:
        Clearance.objects.create(over=planned.giving_way)
    else:
        pending.settle(planned.pending)
