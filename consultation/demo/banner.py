"""What the demo's banner shows on every page."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest

from consultation.cases.models import Deadline
from tprflow import clock
from tprflow.accounts.models import User

# For each page about one case, the path from a deadline to the id in the page's address.
_CASE_PAGES = {
    "cases:case": "case__proposal",
    "cycles:route_cycle": "case",
    "requests:case": "case",
}


def _next_deadline(**of: int) -> datetime | None:
    ahead = Deadline.objects.running().filter(due_at__gt=clock.now(), **of)
    return ahead.values_list("due_at", flat=True).first()


def context(request: HttpRequest) -> dict[str, Any]:
    """On a case's own page, the next deadline is that case's."""
    match = request.resolver_match
    path = _CASE_PAGES.get(match.view_name) if match else None
    own = _next_deadline(**{path: match.kwargs["pk"]}) if match and path else None
    accounts = User.objects.people().filter(is_active=True).select_related("organisation")
    return {
        "demo": {
            "now": clock.now(),
            "next": own or _next_deadline(),
            "is_case": bool(path),
            "is_own": bool(own),
            "accounts": accounts.prefetch_related("organisation__routes").order_by("pk"),
        }
    }
