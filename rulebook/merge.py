"""Matching the entries of two readings of a book, and merging the two. No Django."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import takewhile
from typing import Any

from rulebook.content import Content, Kind

ALIKE = 0.8
ALIKE_BETWEEN = 0.5  # for an entry whose neighbours on both sides are the same
MOST_CANDIDATES = 30
SHORTEST_RUN = 3
# Much of a book is more than 50 entries, or at least 3 that are more than a tenth of it.
MANY_ENTRIES = 50
FEW_ENTRIES = 3
LARGE_SHARE = 0.1
_SECTION = ("section", "section_title")
_LINE = ("line_of_route", "line_name")

Row = tuple[Content, int | None]  # an entry, and the index of the old entry that it continues


def match(old: Sequence[Content], new: Sequence[Content], *, partial: bool) -> dict[int, int]:
    """Map the index of each new entry to the index of the old entry that it continues.

    A single page lacks the headings printed on earlier pages, so an entry may not know its place.
    In a `partial` reading, such an entry is matched only by its neighbours.
    """

    def placed(one: Content) -> bool:
        return not partial or bool(one.location or one.line_of_route)

    def same_line(one: Content, other: Content) -> bool:
        lines = {one.line_of_route, other.line_of_route}
        return placed(other) and (len(lines) == 1 or ("" in lines and bool(one.location)))

    def reworded(one: Content, other: Content) -> bool:
        return same_line(one, other) and _is_alike(one, other, ALIKE)

    def renamed(one: Content, other: Content) -> bool:
        return not {one.location, other.location} & lasting

    # A location has been renamed only if a whole book has one name and lacks the other.
    before, after = ({one.location for one in side} for side in (old, new))
    lasting = before | after if partial else before & after
    pairs = _runs(old, new)
    _pair(old, new, pairs, lambda one: one, lambda one, other: True)
    _pair(old, new, pairs, lambda one: (_block(one), words(one)), same_line)
    _pair(old, new, pairs, lambda one: (_block(one), _label(one)), same_line)
    _pair(old, new, pairs, lambda one: (_block(one), one.kind), reworded)
    _pair(old, new, pairs, lambda one: (one.line_of_route, one.table, words(one)), renamed)
    _extend(old, new, pairs, lasting)
    return pairs


def is_much(number: int, total: int) -> bool:
    return number > MANY_ENTRIES or (number >= FEW_ENTRIES and number > total * LARGE_SHARE)


def is_part(old: Sequence[Content], new: Sequence[Content], pairs: dict[int, int]) -> bool:
    """Whether a reading is only some pages of the book, rather than a new version of all of it.

    It is if it is under half the book's length or has nothing in common with it. Otherwise it must
    be a shorter run of the same entries, which leaves out much of the book's beginning or end.
    """
    if len(new) * 2 < len(old) or (old and not pairs):
        return True
    if len(pairs) * 2 <= len(new) or not is_much(len(old) - len(new), len(old)):
        return False
    spots = sorted(pairs.values())
    strays = len(spots) // 100  # a common row can be paired with its twin far away
    span = spots[-1 - strays] - spots[strays] + 1
    return is_much(len(old) - span - 2 * strays, len(old))


def merge(old: Sequence[Content], new: Sequence[Content], pairs: dict[int, int]) -> list[Row]:
    """Add some pages to a book, or a book to some pages.

    The longer reading gives the order and the headings. The new reading gives the wording.
    """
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


def slot_for(entries: Sequence[Content], new: Content, after: int | None) -> int:
    """The index at which to insert: just after `after`, but never splitting a table or a place."""
    if after is None:
        after = _last_related(entries, new)
    if after is None:
        return 0
    anchor = entries[after]
    if (anchor.place, anchor.table) == (new.place, new.table):
        return after + 1
    for index in range(after + 1, len(entries)):
        one = entries[index]
        if one.place != anchor.place or (anchor.place == new.place and one.table != anchor.table):
            return index
    return len(entries)


def section_order(section: str) -> tuple[int, ...]:
    """Numbered sections in their order, then appendices."""
    parts = section.split(".") if section else []
    return tuple(int(part) if part.isdecimal() else 99 for part in parts)


def words(one: Content) -> str:
    """Return an entry's text without spaces or cell breaks, on which readers can differ."""
    return "".join("".join(one.cells).split())


def _last_related(entries: Sequence[Content], new: Content) -> int | None:
    tests: list[Callable[[Content], bool]] = [
        lambda one: (one.place, one.table, one.kind) == (new.place, new.table, new.kind),
        lambda one: one.place == new.place,
        lambda one: bool(new.line_of_route) and one.place[:2] == new.place[:2],
        lambda one: section_order(one.section) <= section_order(new.section),
    ]
    for test in tests:
        for index in reversed(range(len(entries))):
            if test(entries[index]):
                return index
    return None


def _runs(old: Sequence[Content], new: Sequence[Content]) -> dict[int, int]:
    """Pair runs of identical entries. Its neighbours show which copy a repeated row is."""
    shared = SequenceMatcher(None, list(map(words, old)), list(map(words, new)), autojunk=False)
    pairs: dict[int, int] = {}
    for was, now, size in shared.get_matching_blocks():
        agreed = [at for at in range(size) if _may_be_one_place(old[was + at], new[now + at])]
        if len(agreed) >= SHORTEST_RUN:
            pairs |= {now + at: was + at for at in agreed}
    return pairs


def _extend(
    old: Sequence[Content], new: Sequence[Content], pairs: dict[int, int], lasting: set[str]
) -> None:
    """Pair the neighbours of paired entries, if their heading was renamed or they were reworded."""
    taken = set(pairs.values())
    for step, order in ((1, range(len(new))), (-1, range(len(new) - 1, -1, -1))):
        for at in order:
            if at in pairs or at - step not in pairs:
                continue
            was = pairs[at - step] + step
            if was in taken or not 0 <= was < len(old):
                continue
            one, other = old[was], new[at]
            is_between = pairs.get(at + step) == was + step and one.kind is other.kind
            is_close = _is_alike(one, other, ALIKE_BETWEEN if is_between else ALIKE)
            is_here = _may_be_one_place(one, other) or not {one.location, other.location} & lasting
            if words(one) == words(other) or (
                is_here and (is_close or _label(one) == _label(other))
            ):
                pairs[at] = was
                taken.add(was)


def _may_be_one_place(one: Content, other: Content) -> bool:
    sides = zip(one.place[1:], other.place[1:], strict=True)
    return all(not a or not b or a.casefold() == b.casefold() for a, b in sides)


def _is_alike(one: Content, other: Content, share: float) -> bool:
    before, after = (" ".join(side.cells).split() for side in (one, other))
    texts = SequenceMatcher(None, before, after, autojunk=False)
    return texts.quick_ratio() >= share and texts.ratio() >= share


def _pair(
    old: Sequence[Content],
    new: Sequence[Content],
    pairs: dict[int, int],
    key: Callable[[Content], Hashable],
    fits: Callable[[Content, Content], bool],
) -> None:
    taken = set(pairs.values())
    waiting = defaultdict(list)
    for index, one in enumerate(old):
        if index not in taken:
            waiting[key(one)].append(index)
    for index, one in enumerate(new):
        candidates = [] if index in pairs else waiting[key(one)]
        found = next((at for at in candidates[:MOST_CANDIDATES] if fits(old[at], one)), None)
        if found is not None:
            pairs[index] = found
            candidates.remove(found)


def _block(one: Content) -> tuple[str, str, str]:
    return (one.section, one.location.casefold(), one.table.casefold())


def _label(one: Content) -> tuple[str, ...]:
    """What an entry is about, without its values."""
    if one.kind is Kind.FOOTNOTE:
        return one.cells[:1]
    values = one.values
    return tuple(cell.casefold() for at, cell in enumerate(one.cells) if cell and at not in values)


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
    if words(one) == words(like) and one.location in ("", like.location):
        return like
    return _continued(one, like)


def _continued(one: Content, like: Content) -> Content:
    """Give an entry near the top of a page the headings that the page does not repeat."""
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
    """Insert each entry of `others` that is not in `rows` after the entry that it followed."""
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
                slot = slot_for(contents, row[0], after)
        below.setdefault(slot, []).append(row)
    merged = [one for at, row in enumerate(rows) for one in (*below.get(at, ()), row)]
    return [*merged, *below.get(len(rows), ())]


def _above(contents: list[Content], new: Content, slot: int) -> int:
    """Find the slot above the first shared entry that does not split another place."""
    while slot and new.place != contents[slot].place == contents[slot - 1].place:
        slot -= 1
    return slot
