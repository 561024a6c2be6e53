"""How every action on a case begins.

To avoid deadlock, routes are locked before cases, each in order of id, and all of them before the
first event is recorded.
"""

from collections.abc import Iterable

from consultation.cases.models import Case
from consultation.cases.workflow import expiry, steps
from rulebook import routes
from rulebook.models import Route
from tprflow.accounts.models import User
from tprflow.errors import Stale


def begin(actor: User, case: Case, action: str, *, seen: str | None = None) -> None:
    """Lock the case, give effect to deadlines that no worker has yet reached, and check the table.

    `seen` is the case's serial when the form was drawn.
    """
    steps.lock(case)
    shown = str(case.serial)
    expiry.catch_up(case)
    steps.require(actor, case, action)
    if seen is not None and seen != shown:
        raise Stale(
            f"Something has happened on {case} since you opened this page. "
            "Check it as it now stands, then send this again."
        )


def lock_every_route() -> None:
    for route in Route.objects.order_by("pk"):
        routes.lock(route)


def lock_cases(several: Iterable[Case]) -> None:
    """Lock the cases and give effect to passed deadlines. The caller has locked their routes."""
    in_order = sorted(several, key=lambda case: case.pk)
    for case in in_order:
        steps.lock(case)
    for case in in_order:
        expiry.catch_up(case)
