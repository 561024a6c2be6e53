"""Cutting an edition into pages that keep each place together."""

from dataclasses import dataclass
from itertools import groupby

from django.db.models import Case, Min, Q, When

from rulebook import editions, layout
from rulebook.models import Edition

PAGE_SIZE = 150  # entries, roughly
LONGEST_PLACE = 300  # an appendix can be one table of a thousand rows
_MATCH, _NAMED = 1, 2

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
    rows = (
        edition.placements.values_list("version__section", "version__section_title")
        .annotate(start=Min("position"))
        .order_by("start")
    )
    return [Section(number, title) for number, title, _ in rows if number]


def lines(edition: Edition, section: str = "") -> list[Line]:
    """The lines of route in the book's order, each with its locations."""
    placements = edition.placements.exclude(version__line_of_route="", version__location="")
    if section:
        placements = placements.filter(version__section=section)
    rows = (
        placements.values_list("version__line_of_route", "version__line_name", "version__location")
        .annotate(start=Min("position"))
        .order_by("start")
    )
    found: dict[str, Line] = {}
    for code, name, location, _ in rows:
        line = found.setdefault(code, Line(code, name, []))
        if location and location not in line.locations:
            line.locations.append(location)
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
    """The runs of positions on each page, for the places that hold a match."""
    at = {"section": section, "line_of_route": line, "location": location}
    tests = [Q((f"version__{name}", value)) for name, value in at.items() if value]
    tests += [Q(version__words__contains=word) for word in editions.fold(words).split()[:10]]
    if entry_id:
        tests.append(Q(entry_id=entry_id))
    is_match = Q(*tests, position__gte=0)
    # Someone who types a place wants that place, before every row that mentions it.
    is_named = Q(is_match, version__location__icontains=words.strip())
    rank = Case(*[When(is_named, then=_NAMED)] * bool(words), When(is_match, then=_MATCH))
    places = edition.placements.values_list(
        "position", rank, "version__section", "version__line_of_route", "version__location"
    )
    wanted = {row[0] for row in places if row[1]}
    first = {row[0] for row in places if row[1] == _NAMED}
    whole = ([row[0] for row in run] for _, run in groupby(places, key=lambda row: row[2:]))
    runs = [part for run in whole for part in _parts(run, wanted if words else None)]
    chosen = sorted((run for run in runs if not wanted.isdisjoint(run)), key=first.isdisjoint)
    result: list[list[Span]] = [[]]
    size = 0
    for run in chosen:
        if size and size + len(run) > PAGE_SIZE:
            result.append([])
            size = 0
        result[-1].append((run[0], run[-1]))
        size += len(run)
    return result


def _parts(run: list[int], found: set[int] | None) -> list[list[int]]:
    """A search shows only the matches in a very long place, and the rows that may go with them."""
    if len(run) <= LONGEST_PLACE:
        return [run]
    near = groupby(run, key=lambda at: found is None or not found.isdisjoint((at, at - 1, at - 2)))
    shown = [list(stretch) for is_near, stretch in near if is_near]
    return [one[at : at + PAGE_SIZE] for one in shown for at in range(0, len(one), PAGE_SIZE)]


def printed(edition: Edition, spans: list[Span]) -> list[layout.Place]:
    """Those runs as the book prints them, flagging what this edition changed."""
    if not spans:
        return []
    ranges = Q(*(Q(position__range=span) for span in spans), _connector=Q.OR)
    rows = {
        row.position: row for row in edition.placements.filter(ranges).select_related("version")
    }
    flags = {}
    if edition.based_on:
        entry_ids = [row.entry_id for row in rows.values()]
        earlier = edition.based_on.placements.filter(entry_id__in=entry_ids)
        before = dict(earlier.values_list("entry_id", "version_id"))
        flags = {
            row.entry_id: "Changed" if row.entry_id in before else "New"
            for row in rows.values()
            if before.get(row.entry_id) != row.version_id
        }
    ordered = (rows[at] for start, end in spans for at in range(start, end + 1))
    return layout.arrange(
        layout.Item(row.version.content, row.entry_id, flags.get(row.entry_id, ""))
        for row in ordered
    )
