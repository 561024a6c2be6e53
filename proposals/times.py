"""The times that an entry prints, including those in bands or among words. No Django.

A cell such as `{2} {1} {3½}` or `3 non-stop 4 stopping` holds no single planning value. Its times
can still be picked out, which is enough to see which of them a change alters.
"""

from collections import Counter

from rulebook.content import Content, Kind
from rulebook.readers.values import times_in, value_columns


def by_column(content: Content | None) -> dict[int, list[int]]:
    """Each cell's times in seconds. In a paragraph or footnote, only those with a unit count."""
    if content is None or content.kind is Kind.PLATFORM_LENGTH:
        return {}
    if not content.kind.is_row:
        found = {at: times_in(cell, needs_unit=True) for at, cell in enumerate(content.cells)}
    else:
        columns = value_columns(content.columns[: len(content.cells)], len(content.cells))
        found = {at: times_in(content.cells[at]) for at in columns if content.is_timed(at)}
        found |= {at: [value.seconds] for at, value in content.values.items()}
    return {at: times for at, times in found.items() if times}


def printed(content: Content | None) -> list[int]:
    return [time for times in by_column(content).values() for time in times]


def changed_by_column(old: Content | None, new: Content | None) -> dict[int, list[int]]:
    """The times in `new` that stand where `old` had another time, or none."""
    before, found = by_column(old), {}
    for at, times in by_column(new).items():
        were = before.get(at, [])
        if len(were) == len(times):
            found[at] = [time for time, was in zip(times, were, strict=True) if time != was]
        else:
            found[at] = list((Counter(times) - Counter(were)).elements())
    return {at: times for at, times in found.items() if times}


def changed(old: Content | None, new: Content | None) -> list[int]:
    return [time for times in changed_by_column(old, new).values() for time in times]


def planning_value(old: Content | None, new: Content, stated_s: int | None) -> int | None:
    """The time in the wording that the technical value is compared with.

    That is the one stated, unless the wording plainly does not print it. Otherwise it is the
    greatest time that changes: if that is below the technical value, so are all that change.
    """
    times = printed(new)
    if stated_s is not None and (stated_s in times or not times):
        return stated_s
    return max(changed(old, new) or times, default=None)
