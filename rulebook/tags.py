"""Template filters for times and for old-beside-new tables."""

from html import escape
from itertools import starmap
from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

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
    return content.in_one_line if content else ""


@register.filter
def closed_up(marked: list[tuple[str, bool]]) -> list[tuple[str, bool]]:
    """A file's lines with their columns kept, but narrower, to fit the page."""
    lines = [line for line, _ in marked]
    width = max(map(len, lines), default=0)
    blank = [all(not line[at : at + 1].strip() for line in lines) for at in range(width)]
    kept = [at for at in range(width) if not all(blank[max(at - 2, 0) : at + 1])]
    return [("".join(line[at : at + 1] for at in kept).rstrip(), own) for line, own in marked]


@register.filter
def is_banner(content: Content) -> bool:
    """A few words in capitals, such as `STANDARD VALUES`, stand over the blocks below them."""
    return content.cells[0].isupper() and len(content.cells[0]) < 60


@register.filter
def headings(content: Content) -> str:
    """`5.3, SW210, Whitton Junction, Junction Margins`"""
    return ", ".join(filter(None, [*content.place, content.table])) or "General"


@register.filter
def marked_cells(cells: list[list[redline.Piece]], mark: str) -> SafeString:
    """What differs goes in the element that `mark` names."""

    def marked(text: str, differs: bool) -> str:
        return f"<{mark}>{escape(text)}</{mark}>" if differs else escape(text)

    return mark_safe("".join(f"<td>{''.join(starmap(marked, cell))}</td>" for cell in cells))


@register.inclusion_tag("rulebook/redline.html")
def compare(
    old: Content | None, new: Content | None, old_label: str = "Now", new_label: str = "Proposed"
) -> dict[str, Any]:
    table = redline.compare(old, new) if old or new else None
    return {"table": table, "old_label": old_label, "new_label": new_label}
