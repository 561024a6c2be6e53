"""Template filters for times and for old-beside-new tables."""

from typing import Any

from django import template

from rulebook import notation, redline
from rulebook.content import Content

register = template.Library()


@register.filter
def half_minutes(seconds: int | None) -> str:
    return "" if seconds is None else notation.half_minutes(seconds)


@register.filter
def in_words(seconds: int | None) -> str:
    return "" if seconds is None else notation.in_words(seconds)


@register.filter
def as_line(content: Content | None) -> str:
    return " | ".join(filter(None, content.cells)) if content else ""


@register.inclusion_tag("rulebook/redline.html")
def compare(
    old: Content | None, new: Content | None, old_label: str = "Now", new_label: str = "Proposed"
) -> dict[str, Any]:
    table = redline.compare(old, new) if old or new else None
    return {"table": table, "old_label": old_label, "new_label": new_label}
