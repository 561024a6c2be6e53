"""What the demo's banner shows on every page."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest

from consultation.cases.models import Deadline
from tprflow import clock
from tprflow.accounts.models import User


def next_deadline(proposal_id: int | None = None) -> datetime | None:
    ahead = Deadline.objects.running().filter(due_at__gt=clock.now())
    if proposal_id:
        ahead = ahead.filter(case__proposal=proposal_id)
    return ahead.values_list("due_at", flat=True).first()


def context(request: HttpRequest) -> dict[str, Any]:
    """On a proposal's own page, the next deadline is that proposal's."""
    match = request.resolver_match
    proposal_id = match.kwargs["pk"] if match and match.view_name == "cases:case" else None
    own = next_deadline(proposal_id) if proposal_id else None
    accounts = User.objects.people().filter(is_active=True).select_related("organisation")
    return {
        "demo": {
            "now": clock.now(),
            "next": own or next_deadline(),
            "is_own": bool(own),
            "accounts": accounts.prefetch_related("organisation__routes").order_by("pk"),
        }
    }
