"""Which entries of two readings are the same entry, and where a new one belongs. No Django."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher

from rulebook.content import Content, Kind

ALIKE = 0.8
MOST_CANDIDATES = 30


def match(old: Sequence[Content], new: Sequence[Content], *, partial: bool) -> dict[int, int]:
    """For each new entry that continues an old one, its index to the old one's.

    In a `partial` reading, a row that names no place could be from anywhere, so it must be equal.
    """

    def placed(one: Content) -> bool:
        return not partial or bool(one.location or one.line_of_route)

    def same_line(one: Content, other: Content) -> bool:
        # A single page often starts below the heading of its line of route.
        lines = {one.line_of_route, other.line_of_route}
        return placed(other) and (len(lines) == 1 or ("" in lines and bool(one.location)))

    def reworded(one: Content, other: Content) -> bool:
        before, after = (" ".join(side.cells).split() for side in (one, other))
        texts = SequenceMatcher(None, before, after, autojunk=False)
        return not partial and texts.quick_ratio() >= ALIKE and texts.ratio() >= ALIKE

    pairs: dict[int, int] = {}
    _pair(old, new, pairs, lambda one: one, lambda one, other: True)
    _pair(old, new, pairs, lambda one: (_block(one), _label(one)), same_line)
    _pair(old, new, pairs, lambda one: (_block(one), one.line_of_route, one.kind), reworded)
    return pairs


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
