"""Settling a change whose rule has changed since it was written, or that lacks another change."""

from collections.abc import Callable

from django.db import transaction

from consultation.cases.workflow import parties, steps
from consultation.publishing import pending
from consultation.publishing.items import Item
from consultation.publishing.models import Clearance
from rulebook import editions, routes
from rulebook.models import Edition, Route
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale, require

Laying = Callable[[], list[Item]]


def find(actor: User, route: Route, laying: Laying, change_id: int) -> Item:
    """`laying` gives the items of the edition that is being prepared."""
    if not actor.is_admin:
        route.require_planner(actor, "settle a clash, apart from an admin")
    blocked = (one for one in laying() if one.clashes or one.lacks)
    item = next((one for one in blocked if one.change.pk == change_id), None)
    if item is None:
        raise Stale("This change has no clash to settle.")
    return item


@transaction.atomic
def settle(
    actor: User,
    route: Route,
    laying: Laying,
    change_id: int,
    *,
    publish: bool,
    reason: str,
    seen: str | None = None,
) -> None:
    """Publish the change over what the rule now says, or set it aside."""
    routes.lock(route)
    item = find(actor, route, laying, change_id)
    steps.lock(item.case)
    if seen is not None and seen != item.state:
        raise Stale("The rule has changed again since you opened this page. Check it afresh.")
    reason = require(reason, "Say why.", field="reason")
    if publish and not item.clashes:
        raise Refused(f"It cannot be published, because {item.lacks}.", field="publish")
    if publish and item.changes_nothing:
        raise Refused("The rule says this already, so set the change aside.", field="publish")
    if publish:
        Clearance.objects.create(over=item.state)
    else:
        _set_aside(route, item)
    choice = "is to be published over the current rule" if publish else "is set aside"
    summary = (
        f"Settled a clash in the {item.timetable} rules: change {item.change.number} {choice}."
    )
    record(actor, "clash.settled", item.case.subject, f"{summary} {reason}")
    parties.tell(parties.notified(item.case), "settled", item.case, summary=f"{summary} {reason}")


def _set_aside(route: Route, item: Item) -> None:
    if not item.is_decided:
        raise Refused(
            "This change is not yet decided. To keep the current rule, leave it out of the Draft "
            "Rules, or reject it on the board.",
            field="publish",
        )
    book = editions.current(route, item.timetable)
    # The draft rule that it gives way to may yet be dropped.
    if item.clashes and book and book.kind == Edition.Kind.DRAFT:
        Clearance.objects.create(over=item.giving_way)
    else:
        pending.settle(item.wish)
