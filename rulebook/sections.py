"""Cutting an edition into pages that keep each place together."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery

from rulebook import contents, editions, layout
from rulebook.content import Content
from rulebook.contents import Stretch
from rulebook.models import Edition, EntryVersion, Placement
from tprflow.compiled import compiled

PAGE_SIZE = 150  # entries, roughly
LONGEST_PLACE = 300  # an appendix can be one table of a thousand rows
_FIELDS = tuple(Content.__annotations__)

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
    headed = dict.fromkeys((one.section, one.section_title) for one in contents.of(edition))
    return [Section(number, title) for number, title in headed if number]


def lines(edition: Edition, section: str = "") -> list[Line]:
    """The lines of route in the book's order, each with its locations."""
    found: dict[str, Line] = {}
    for one in contents.of(edition):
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
    """The runs of positions on each page, for the places that hold a match."""
    asked = (section, line, location)
    places = [
        (place, positions)
        for place, positions in _places(contents.of(edition))
        if all(want in ("", has) for want, has in zip(asked, place, strict=True))
    ]
    wanted = _holding(edition, words, entry_id) if words.strip() or entry_id else None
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


def _places(stretches: list[Stretch]) -> list[tuple[tuple[str, str, str], range]]:
    alike = ((place, list(run)) for place, run in groupby(stretches, key=lambda one: one.place))
    return [(place, range(run[0].start, run[-1].stop)) for place, run in alike]


def _holding(edition: Edition, words: str, entry_id: int | None) -> set[int]:
    tests = [Q(words__contains=word) for word in editions.fold(words).split()[:10]]
    # Not a join, which PostgreSQL would answer by searching every route's books.
    own = EntryVersion.objects.filter(*tests, pk=OuterRef("version")).values("pk")[:1]
    found = edition.placements.filter(
        Q(entry__pk=entry_id) if entry_id else Q(), version=Subquery(own)
    )
    return set(found.order_by().values_list("position", flat=True))


def _parts(run: range, found: set[int] | None) -> Sequence[Sequence[int]]:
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
    positions = [at for start, end in spans for at in range(start, end + 1)]
    rows = {row.pop("position"): row for row in _placed(edition, positions)}
    before = dict(_versions(edition.based_on_id, [row["entry_id"] for row in rows.values()]))

    def item(entry_id: int, version_id: int, **fields: Any) -> layout.Item:
        content = Content.from_dict({name: fields[f"version__{name}"] for name in _FIELDS})
        is_same = edition.based_on_id is None or before.get(entry_id) == version_id
        flag = "" if is_same else "Changed" if entry_id in before else "New"
        return layout.Item(content, entry_id, flag)

    return layout.arrange(item(**rows[at]) for at in positions if at in rows)


@compiled
def _placed(edition: Edition, positions: list[int]) -> QuerySet:
    found: QuerySet = Placement.objects.filter(edition=edition, position__in=positions).order_by()
    wording = (f"version__{one}" for one in _FIELDS)
    return found.values("position", "entry_id", "version_id", *wording)


@compiled
def _versions(edition_id: int | None, entry_ids: list[int]) -> QuerySet[Placement, tuple[int, int]]:
    found = Placement.objects.filter(edition=edition_id, entry__in=entry_ids)
    return found.order_by().values_list("entry_id", "version_id")
