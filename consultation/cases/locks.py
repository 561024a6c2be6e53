"""Locking several routes or cases. One order, and all before the first event, avoids deadlock."""

from collections.abc import Iterable

from consultation.cases import expiry, steps
from consultation.cases.models import Case
from rulebook import routes
from rulebook.models import Route


def every_route() -> None:
    for route in Route.objects.order_by("pk"):
        routes.lock(route)


def cases(several: Iterable[Case]) -> None:
    """Lock them, and give effect to any deadlines that have passed. The caller has their routes."""
    in_order = sorted(several, key=lambda case: case.pk)
    for case in in_order:
        steps.lock(case)
    for case in in_order:
        expiry.catch_up(case)
