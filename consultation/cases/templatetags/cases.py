"""Tags and filters about cases. They are built in, so no template has to load them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django import template

from consultation.cases.dates import days
from consultation.cases.display import timeline
from consultation.cases.display.positions import ConsulteeRow
from consultation.cases.models import Case, Deadline
from consultation.cases.services import evidence
from proposals.models import Revision
from tprflow import clock, wording
from tprflow.accounts.models import User

register = template.Library()
register.filter(timeline.waiting_for)


@register.simple_tag
def case_url(case: Case, page: str, *parts: object) -> str:
    return case.url_for(page, *parts)


@register.simple_tag
def tally(standings: Sequence[ConsulteeRow]) -> dict[str, Any]:
    """How many have responded, and the deadline that most of them share."""
    deadlines = [one.consultee.deadline for one in standings]
    sharing = Counter(one.due_at for one in deadlines)
    return {
        "responded": sum(bool(one.current) for one in standings),
        "deadline": max(deadlines, key=lambda one: sharing[one.due_at], default=None),
        "has_exceptions": len(sharing) > 1,
    }


@register.inclusion_tag("consultation/cases/deadline.html", takes_context=True)
def show_deadline(context: template.Context, deadline: Deadline, lead: str = "") -> dict[str, Any]:
    now, shown = clock.now(), {"deadline": deadline, "lead": lead}
    if deadline.ended_at:
        return shown
    if deadline.due_at <= now < deadline.takes_effect_at:
        return shown | {"left": "closing"}
    if now >= deadline.due_at:
        return shown | {"left": "overdue", "overdue": True}
    request = context["request"]
    if not hasattr(request, "calendar"):  # one query, however many deadlines the page shows
        request.calendar = days.calendar()
    left = request.calendar.days_between(now, deadline.due_at)
    words = f"{wording.count(left, 'working day')} left" if left else "today"
    return shown | {"left": words}


@register.filter
def may_add_to(user: User, case: Case) -> bool:
    return evidence.why_not_add(user, case) is None


@register.filter
def may_assure(user: User, revision: Revision) -> bool:
    return evidence.why_not_assess(user, revision) is None
