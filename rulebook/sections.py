"""Cutting an edition into pages that keep each place together."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from django.db.models import OuterRef, Q, Subquery

from rulebook import contents, editions, layout
from rulebook.contents import Stretch
from rulebook.models import Edition, EntryVersion, Placement

PAGE_SIZE = 150  # entries, roughly
LONGEST_PLACE = 300  # an appendix can be one table of a thousand rows

Span = tuple[int, int]


@dataclass(frozen=True)
class Section:
    number: str
    title: str


@dataclass(frozen=True)
class Line:
    code: str
    name: str
    locations: list[str]


def sections(edition: Edition) -> list[Section]:
    headed = dict.fromkeys((one.section, one.section_title) for one in contents.read(edition))
    return [Section(number, title) for number, title in headed if number]


def lines(edition: Edition, section: str = "") -> list[Line]:
    """The lines of route in the book's order, each with its locations."""
    found: dict[str, Line] = {}
    for one in contents.read(edition):
        if (one.line_of_route or one.location) and section in ("", one.section):
            line = found.setdefault(one.line_of_route, Line(one.line_of_route, one.line_name, []))
            if one.location and one.location not in line.locations:
                line.locations.append(one.location)
    return list(found.values())


def pages(
    edition: Edition,
    *,
    words: str = "",
    section: str = "",
    line: str = "",
    location: str = "",
    entry_id: int | None = None,
) -> list[list[Span]]:
    """Divide the places that match into pages, and return the runs of positions on each."""
    asked = (section, line, location)
    places = [
        (place, positions)
        for place, positions in _places(contents.read(edition))
        if all(want in ("", has) for want, has in zip(asked, place, strict=True))
    ]
    wanted = _matching_positions(edition, words, entry_id) if words.strip() or entry_id else None
    # Someone who types a place wants that place, before every row that mentions it.
    name = editions.fold(words)
    named = (run for (_, _, at), run in places if name and name in editions.fold(at))
    first = {position for run in named for position in run}
    runs = [part for _, run in places for part in _parts(run, wanted if name else None)]
    found = (run for run in runs if wanted is None or not wanted.isdisjoint(run))
    chosen = sorted(found, key=lambda run: run[0] not in first)
    result: list[list[Span]] = [[]]
    size = 0
    for run in chosen:
        if size and size + len(run) > PAGE_SIZE:
            result.append([])
            size = 0
        result[-1].append((run[0], run[-1]))
        size += len(run)
    return result


def printed(edition: Edition, spans: list[Span]) -> list[layout.Place]:
    """Lay out the entries of one page as the book prints them, and flag the new and changed."""
    positions = [at for start, end in spans for at in range(start, end + 1)]
    placements = edition.placements.filter(position__in=positions).select_related("version")
    versions = {one.position: one.version for one in placements.defer("version__words")}
    in_base = Placement.objects.filter(
        edition=edition.based_on_id, entry__in=[one.entry_id for one in versions.values()]
    )
    before = dict(in_base.order_by().values_list("entry_id", "version_id"))

    def item(version: EntryVersion) -> layout.Item:
        is_same = edition.based_on_id is None or before.get(version.entry_id) == version.pk
        flag = "" if is_same else "Changed" if version.entry_id in before else "New"
        return layout.Item(version.content, version.entry_id, flag)

    return layout.arrange(item(versions[at]) for at in positions if at in versions)


def _places(stretches: list[Stretch]) -> list[tuple[tuple[str, str, str], range]]:
    alike = ((place, list(run)) for place, run in groupby(stretches, key=lambda one: one.place))
    return [(place, range(run[0].start, run[-1].stop)) for place, run in alike]


def _matching_positions(edition: Edition, words: str, entry_id: int | None) -> set[int]:
    tests = [Q(words__contains=word) for word in editions.fold(words).split()[:10]]
    # Not a join, which PostgreSQL would answer by searching every route's books.
    own = EntryVersion.objects.filter(*tests, pk=OuterRef("version")).values("pk")[:1]
    found = edition.placements.filter(
        Q(entry__pk=entry_id) if entry_id else Q(), version=Subquery(own)
    )
    return set(found.order_by().values_list("position", flat=True))


def _parts(run: range, found: set[int] | None) -> Sequence[Sequence[int]]:
    """Split a very long place into pages. A search keeps each match and the two rows below it."""
    if len(run) <= LONGEST_PLACE:
        return [run]
    near = groupby(run, key=lambda at: found is None or not found.isdisjoint((at, at - 1, at - 2)))
    shown = [list(stretch) for is_near, stretch in near if is_near]
    return [one[at : at + PAGE_SIZE] for one in shown for at in range(0, len(one), PAGE_SIZE)]
