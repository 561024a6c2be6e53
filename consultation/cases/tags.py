"""A case's addresses, and the one way that a deadline is shown on a page."""

from typing import Any

from django import template

from consultation.cases import days
from consultation.cases.models import Case, Deadline
from tprflow import clock, wording

register = template.Library()


@register.simple_tag
def case_url(case: Case, page: str, *parts: object) -> str:
    return case.url_for(page, *parts)


@register.inclusion_tag("consultation/cases/deadline.html", takes_context=True)
def show_deadline(context: template.Context, deadline: Deadline) -> dict[str, Any]:
    now = clock.now()
    if deadline.ended_at:
        return {"deadline": deadline}
    if now >= deadline.due_at:
        return {"deadline": deadline, "left": "overdue", "overdue": True}
    request = context["request"]
    if not hasattr(request, "calendar"):  # one query, however many deadlines the page shows
        request.calendar = days.calendar()
    left = request.calendar.days_between(now, deadline.due_at)
    words = f"{wording.count(left, 'working day')} left" if left else "today"
    return {"deadline": deadline, "left": words}
