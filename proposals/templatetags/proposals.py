"""Offering and describing a change, on other packages' pages and in letters."""

from typing import Any

from django import template

from proposals import descriptions, drafts
from rulebook.models import Route

register = template.Library()
register.filter("becoming", descriptions.in_lines)


@register.simple_tag(takes_context=True)
def may_propose(context: template.Context, route: Route) -> bool:
    """Whether the reader may propose on this route. A page asks once, however many rules it has."""
    known: Any = context.render_context.dicts[0]
    if (key := f"may propose {route.pk}") not in known:
        known[key] = drafts.may_propose(context["user"], route)
    return bool(known[key])
