"""Template filters for times and for old-beside-new tables."""

from typing import Any

from django import template

from rulebook import notation, redline
from rulebook.content import Content
from rulebook.srt import with_place_names

register = template.Library()


@register.filter
def half_minutes(seconds: int | None) -> str:
    return "" if seconds is None else notation.half_minutes(seconds)


@register.filter
def in_words(seconds: int | None) -> str:
    return "" if seconds is None else notation.in_words(seconds)


@register.filter
def as_line(content: Content | None) -> str:
    [content] = with_place_names(content)
    return content.in_one_line if content else ""


@register.filter
def closed_up(marked: list[tuple[str, bool]]) -> list[tuple[str, bool]]:
    """Narrow the gaps between the columns of a file's lines, so that they fit the page."""
    lines = [line for line, _ in marked]
    width = max(map(len, lines), default=0)
    blank = [all(not line[at : at + 1].strip() for line in lines) for at in range(width)]
    kept = [at for at in range(width) if not all(blank[max(at - 2, 0) : at + 1])]
    return [("".join(line[at : at + 1] for at in kept).rstrip(), own) for line, own in marked]


@register.filter
def is_banner(content: Content) -> bool:
    """Whether this is a heading in capitals over several blocks, such as `STANDARD VALUES`."""
    return content.cells[0].isupper() and len(content.cells[0]) < 60


@register.filter
def headings(content: Content) -> str:
    """List the headings above an entry: `5.3, SW210, Whitton Junction, Junction Margins`."""
    return ", ".join(filter(None, [*content.place, content.table])) or "General"


@register.inclusion_tag("rulebook/redline.html")
def compare(
    old: Content | None,
    new: Content | None,
    old_label: str = "Now",
    new_label: str = "Proposed",
    link_name: str = "",
) -> dict[str, Any]:
    """Pass a change's `link_name` where the rows may have come from the register of SRTs."""
    old, new = with_place_names(old, new, link_name=link_name)
    table = redline.compare(old, new) if old or new else None
    return {"table": table, "old_label": old_label, "new_label": new_label}
