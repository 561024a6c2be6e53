"""Offering a proposal from another package's page."""

from typing import Any

from django import template

from proposals import drafting
from rulebook.models import Route

register = template.Library()


@register.simple_tag(takes_context=True)
def may_propose(context: template.Context, route: Route) -> bool:
    """Asked once for each route on a page."""
    known: Any = context.render_context.dicts[0]
    if (key := f"may propose {route.pk}") not in known:
        known[key] = drafting.may_propose(context["user"], route)
    return bool(known[key])
