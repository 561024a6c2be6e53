"""A change in plain text, for where there is no room for its table. No Django."""

from collections.abc import Iterator
from itertools import zip_longest
from textwrap import shorten

from rulebook.content import Content
from rulebook.srt import with_place_names

SHORT = 24  # characters: a value, rather than wording
_BLANK = "blank"


def in_lines(old: Content | None, new: Content | None) -> list[str]:
    """Give a line for each cell, with its heading, and its old and new text if it changes."""
    lines = []
    for heading, before, after in cells(old, new):
        if before == after:
            lines.append(_headed(heading, after))
        elif max(len(before), len(after)) <= SHORT:
            lines.append(_headed(heading, f"from {before or _BLANK} to {after or _BLANK}"))
        else:
            name = heading or "Wording"
            lines += [f"{name} before: {before or _BLANK}", f"{name} after: {after or _BLANK}"]
    return lines


def in_brief(old: Content | None, new: Content | None) -> str:
    """Give just enough of a change to tell it from another at the same place."""
    sides = list(cells(old, new))
    kept = ", ".join(after for _, before, after in sides if before == after)
    changed = (
        f"from {_start(before)} to {_start(after)}" for _, before, after in sides if before != after
    )
    return ": ".join(
        filter(None, [kept and shorten(kept, 160, placeholder="…"), "; ".join(changed)])
    )


def cells(old: Content | None, new: Content | None) -> Iterator[tuple[str, str, str]]:
    """Yield each cell's heading, old text and new text. For an addition or deletion they match."""
    before, after = with_place_names(old or new, new or old)
    assert before
    assert after
    sides = zip_longest(after.columns, before.cells, after.cells, fillvalue="")
    return (cell for cell in sides if cell[1] or cell[2])


def _headed(heading: str, text: str) -> str:
    return f"{heading}: {text}" if heading else text


def _start(cell: str) -> str:
    return cell if 0 < len(cell) <= SHORT else f"“{shorten(cell, 60, placeholder='…')}”"
