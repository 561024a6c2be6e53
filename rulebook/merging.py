"""Adding some pages to a book, or a book to some pages. No Django."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

from rulebook import matching
from rulebook.content import Content

Row = tuple[Content, int | None]  # and the index of the old entry that it continues

_SECTION = ("section", "section_title")
_LINE = ("line_of_route", "line_name")


def merge(old: Sequence[Content], new: Sequence[Content], pairs: dict[int, int]) -> list[Row]:
    """Everything in either. The longer gives the order and headings; the new gives the words."""
    if len(new) > len(old):
        spots = {was: at for at, was in pairs.items()}
        rows: list[Row] = [(content, pairs.get(at)) for at, content in enumerate(new)]
        others: list[Row] = [(one, at) for at, one in enumerate(_headed(old, new, spots))]
        return _slotted(rows, others, spots)
    others = [(one, pairs.get(at)) for at, one in enumerate(_headed(new, old, pairs))]
    rows = [(content, at) for at, content in enumerate(old)]
    for at, was in pairs.items():
        rows[was] = others[at]
    return _slotted(rows, others, pairs)


def _headed(
    pages: Sequence[Content], book: Sequence[Content], spots: dict[int, int]
) -> list[Content]:
    """The pages' entries with the headings that stand above those pages in the book."""
    if not spots:
        return list(pages)
    opening = len(list(takewhile(lambda one: not one.line_of_route, pages)))
    first_place = len(list(takewhile(lambda one: one.place == pages[0].place, pages)))
    like = book[spots[min(spots)]]
    found = []
    for at, one in enumerate(pages):
        like = book[spots[at]] if at in spots else like
        if at < first_place and at in spots:
            one = _completed(one, like)
        elif at < first_place and not (one.location or one.line_of_route):
            one = _continued(one, like)
        if like.section.startswith(one.section):  # a page's own is a guess: 5.2 for 5.2.1
            one = _taking(one, like, *_SECTION, *(_LINE if at < opening else ()))
        found.append(one)
    if max(spots) == len(pages) - 2 and _heads(pages[-1], book[spots[max(spots)] + 1 :][:1]):
        found.pop()
    return found


def _completed(one: Content, like: Content) -> Content:
    if matching.words(one) == matching.words(like) and one.location in ("", like.location):
        return like
    return _continued(one, like)


def _continued(one: Content, like: Content) -> Content:
    """An entry near the top of a page, under whatever headings the page does not repeat."""
    one = _taking(one, like, *(name for name in ("location", "table") if not getattr(one, name)))
    if one.kind.is_row and not one.columns and like.kind.is_row and one.table == like.table:
        cells = one.cells
        filled = [at for at, cell in enumerate(like.cells) if cell]
        if len(cells) == len(filled):
            spread = dict(zip(filled, cells, strict=True))
            cells = tuple(spread.get(at, "") for at in range(len(like.cells)))
        if len(cells) == len(like.cells):
            return replace(like, cells=cells, location=one.location).reread(like)
    return one


def _heads(last: Content, overleaf: Sequence[Content]) -> bool:
    """Whether a page's last entry is only the heading of what the book has overleaf."""
    return any(
        "".join(last.cells) in ("".join(one.columns), one.table, one.location) for one in overleaf
    )


def _taking(one: Content, other: Content, *names: str) -> Content:
    fields: dict[str, Any] = {name: getattr(other, name) for name in names}
    return replace(one, **fields)


def _slotted(rows: list[Row], others: list[Row], spots: dict[int, int]) -> list[Row]:
    """Each of the others that has no spot goes in after the one before it."""
    contents = [content for content, _ in rows]
    below: dict[int, list[Row]] = {}
    slot = after = None
    for at, row in enumerate(others):
        if at in spots:
            slot, after = None, spots[at]
            continue
        if slot is None or (not spots and row[0].place[:2] != others[at - 1][0].place[:2]):
            if after is None and spots:
                slot = _above(contents, row[0], spots[min(spots)])
            else:
                slot = matching.slot_for(contents, row[0], after)
        below.setdefault(slot, []).append(row)
    merged = [one for at, row in enumerate(rows) for one in (*below.get(at, ()), row)]
    return [*merged, *below.get(len(rows), ())]


def _above(contents: list[Content], new: Content, slot: int) -> int:
    """Above the first entry that the two share, without splitting another place."""
    while slot and new.place != contents[slot].place == contents[slot - 1].place:
        slot -= 1
    return slot
