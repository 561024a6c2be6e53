"""Which entries of two readings are the same entry, and where a new one belongs. No Django."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher

from rulebook.content import Content, Kind

ALIKE = 0.8
ALIKE_BETWEEN = 0.5  # for an entry whose neighbours on both sides are the same
MOST_CANDIDATES = 30
SHORTEST_RUN = 3


def match(old: Sequence[Content], new: Sequence[Content], *, partial: bool) -> dict[int, int]:
    """For each new entry that continues an old one, its index to the old one's.

    A single page lacks whatever headings stand above it, so either side may not know its place.
    In a `partial` reading such a row could be from anywhere: only its neighbours can place it.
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


def _runs(old: Sequence[Content], new: Sequence[Content]) -> dict[int, int]:
    """Several entries together with the same words, which tell a repeated row from its twins."""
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
    """Entries beside a pair: under a heading that was renamed, or much reworded where they are."""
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


def words(one: Content) -> str:
    """The same however a reader divides and spaces the cells."""
    return "".join("".join(one.cells).split())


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
