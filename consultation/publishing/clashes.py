"""Settling a change that cannot be published as it stands.

Its rule has changed since it was written, or it needs another change, or its timetable has ended.
"""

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

# It plans the edition that is being prepared, and is called again once the route is locked.
PlanMaker = Callable[[], list[PlannedAmendment]]


def find_blocked(
    actor: User, route: Route, make_plan: PlanMaker, change_id: int
) -> PlannedAmendment:
    if not actor.is_admin:
        route.require_planner(actor, "settle a clash, apart from an admin")
    for one in make_plan():
        if one.change.pk == change_id and (one.clashes or one.lacks or one.has_missed_timetable):
            return one
    raise Stale("This change has no clash to settle.")


@transaction.atomic
def settle(
    actor: User,
    route: Route,
    make_plan: PlanMaker,
    change_id: int,
    *,
    publish: bool,
    reason: str,
    seen: str | None = None,
) -> None:
    """Publish the change over what the rule now says, or set it aside."""
    routes.lock(route)
    planned = find_blocked(actor, route, make_plan, change_id)
    steps.lock(planned.case)
    if seen is not None and seen != planned.state:
        raise Stale("The rule has changed again since you opened this page. Check it afresh.")
    reason = require(reason, "Say why.", field="reason")
    ended = f"The {planned.timetable} timetable has ended"
    if publish and planned.has_missed_timetable:
        raise Refused(f"{ended}, so the change can only be set aside.", field="publish")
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
    if planned.has_missed_timetable:
        summary = f"{ended}, so what change {number} would have done to its rules is set aside."
    summary += f" {reason}"
    record(actor, "clash.settled", planned.case.subject, summary)
    to, is_late = parties.notified(planned.case), planned.has_missed_timetable
    parties.tell(to, "settled", planned.case, summary=summary, is_late=is_late)


def _set_aside(route: Route, planned: PlannedAmendment) -> None:
    if not planned.is_decided:
        raise Refused(
            "This change is not yet decided. To keep the current rule, leave it out of the Draft "
            "Rules, or reject it on the board.",
            field="publish",
        )
    book = editions.latest(route, planned.timetable)
    is_against_draft = planned.clashes and book and book.kind == Edition.Kind.DRAFT
    if is_against_draft and not planned.has_missed_timetable:
        # The draft rule may yet be dropped, so the change is only held back while they clash.
        Clearance.objects.create(over=planned.giving_way)
    else:
        pending.settle(planned.pending)
