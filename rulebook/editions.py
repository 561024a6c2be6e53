"""Finding, reading, comparing and issuing editions.

Editions are found here by version and timetable. To learn which is in force on a day, use
`consultation.cases.dates.in_force`.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import QuerySet

from rulebook import contents, merge, routes
from rulebook.content import Content
from rulebook.models import Edition, Entry, EntryVersion, Placement, Route, RuleImport, Timetable
from tprflow import clock
from tprflow.errors import Refused


@dataclass(frozen=True)
class Edit:
    """One edit to a book.

    With no `entry_id` it adds an entry after `after_id`. With no `content` it deletes the entry.
    """

    entry_id: int | None
    content: Content | None
    after_id: int | None = None


@dataclass(frozen=True)
class Difference:
    entry_id: int
    old: EntryVersion | None
    new: EntryVersion | None


def parse_version(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"[vV]?([1-9]\d?)(?:\.(\d{1,3}))?", text.strip())
    if not found:
        raise Refused(f"“{text[:40]}” is not a version. Write it like 4.2.", field="version")
    return int(found[1]), int(found[2] or 0)


def find(route_name: str, year: int, version: str) -> Edition | None:
    major, minor = parse_version(version)
    known = for_route(routes.find(route_name))
    return known.filter(timetable__year=year, major=major, minor=minor).first()


def for_route(route: Route | None) -> QuerySet[Edition]:
    """Return all of a route's editions, from the oldest version to the newest."""
    return Edition.objects.filter(route=route).select_related("route", "timetable")


def latest(route: Route, timetable: Timetable) -> Edition | None:
    """Return the route's highest version for exactly this timetable, even if it is Draft Rules."""
    return for_route(route).filter(timetable=timetable).last()


def base_for(route: Route, timetable: Timetable) -> Edition | None:
    """Return the edition that changes to this timetable are written against.

    That is its latest edition or, if it has none, an earlier timetable's. Draft Rules that were
    issued here are passed over, because what they change is only proposed. Dates play no part.
    """
    return _base_among(list(for_route(route)), timetable)


def latest_for(
    books: Collection[tuple[Route, Timetable]],
) -> dict[tuple[Route, Timetable], Edition | None]:
    """Find each book's `latest` edition, or else its `base_for` edition, in one query."""
    known = Edition.objects.filter(route__in={route for route, _ in books})
    by_route = defaultdict(list)
    for one in known.select_related("route", "timetable"):
        by_route[one.route].append(one)
    newest = {(one.route, one.timetable): one for own in by_route.values() for one in own}
    return {book: newest.get(book) or _base_among(by_route[book[0]], book[1]) for book in books}


def versions_in(edition: Edition | None) -> QuerySet[EntryVersion]:
    if edition is None:
        return EntryVersion.objects.none()
    return EntryVersion.objects.filter(placements__edition=edition).order_by("placements__position")


def around(edition: Edition | None, content: Content) -> list[EntryVersion]:
    """Return every entry under the same section, line of route and location."""
    section, line, location = content.place
    return list(versions_in(edition).filter(section=section, line_of_route=line, location=location))


def entry_before(edition: Edition | None, entry_id: int) -> int | None:
    placements = Placement.objects.filter(edition=edition)
    own = placements.filter(entry=entry_id).values("position")[:1]
    return placements.filter(position__lt=own).values_list("entry", flat=True).last()


def differences(old: Edition | None, new: Edition) -> list[Difference]:
    """Every entry that differs, in the order of the books."""
    before, after = (
        dict(Placement.objects.filter(edition=edition).values_list("entry_id", "version_id"))
        for edition in (old, new)
    )
    order: dict[int, float] = {entry: position for position, entry in enumerate(after)}
    position = -1.0
    for entry in before:  # a deleted entry stands after whatever came before it
        position = order.setdefault(entry, position + 1e-6)
    changed = sorted((e for e in order if before.get(e) != after.get(e)), key=order.__getitem__)
    found = EntryVersion.objects.in_bulk(
        {side[entry] for entry in changed for side in (before, after) if entry in side}
    )
    return [Difference(e, found.get(before.get(e)), found.get(after.get(e))) for e in changed]


def next_amended(base: Edition, timetable: Timetable) -> str:
    """Return the version that would amend `base`: 2.1 or 4.1 if it is an earlier timetable's."""
    if base.timetable_id == timetable.pk:
        return f"{base.major}.{base.minor + 1}"
    return f"{timetable.draft_version + 1}.1"


def next_after(base: Edition, kind: str, timetable: Timetable, in_force_on: date) -> Edition:
    """Build the next edition without saving it.

    Draft Rules are version 1 or 3, and Final Rules are 2 or 4. An amendment adds 0.1.
    """
    if kind == Edition.Kind.AMENDED:
        major, minor = parse_version(next_amended(base, timetable))
    else:
        major = timetable.draft_version + (kind == Edition.Kind.FINAL)
        last = for_route(base.route).filter(timetable=timetable, major=major).last()
        minor = last.minor + 1 if last else 0
    return Edition(
        route=base.route,
        timetable=timetable,
        major=major,
        minor=minor,
        kind=kind,
        based_on=base,
        published_on=clock.today(),
        in_force_on=in_force_on,
    )


def issue(edition: Edition, edits: Sequence[Edit]) -> list[EntryVersion | None]:
    """Save an edition as its base with these edits, and give the version that each edit made.

    The caller locks the route.
    """
    edition.save()
    book = list(versions_in(edition.based_on))
    made = []
    newest: dict[int | None, int] = {}  # rows added below the same entry keep their order
    for edit in edits:
        after_id = newest.get(edit.after_id, edit.after_id)
        made.append(version := _apply(book, replace(edit, after_id=after_id), edition.route))
        if version and edit.after_id:
            newest[edit.after_id] = version.entry_id
    last_edits = {edit.entry_id: edit for edit in edits}
    deleted = {entry_id for entry_id, edit in last_edits.items() if edit.content is None}
    place(edition, [version for version in book if version.entry_id not in deleted])
    return made


def new_version(entry_id: int, content: Content, source: RuleImport | None = None) -> EntryVersion:
    """Build an entry's next version without saving it."""
    headings = [content.section, content.line_of_route, content.line_name, content.location]
    words = fold(" ".join([*headings, content.table, *content.cells]))
    return EntryVersion(entry_id=entry_id, source=source, words=words, **content.as_dict())


def fold(text: str) -> str:
    """Normalise case, spaces and apostrophes, for searching."""
    return " ".join(text.casefold().replace("’", "'").split())


def place(edition: Edition, versions: Sequence[EntryVersion]) -> None:
    """Fill an empty edition with these versions, in this order."""
    Placement.objects.bulk_create(
        Placement(edition=edition, entry_id=version.entry_id, version_id=version.pk, position=at)
        for at, version in enumerate(versions)
    )
    contents.write(edition)


def _apply(book: list[EntryVersion], edit: Edit, route: Route) -> EntryVersion | None:
    """Deletions wait until the end, so that an added entry can still follow a deleted one."""
    if edit.content is None:
        return None
    version = new_version(edit.entry_id or Entry.objects.create(route=route).pk, edit.content)
    version.save()
    positions = {one.entry_id: at for at, one in enumerate(book)}
    if version.entry_id in positions:
        book[positions[version.entry_id]] = version
    else:
        after = positions.get(edit.after_id or 0)
        book.insert(merge.slot_for([one.content for one in book], edit.content, after), version)
    return version


def _base_among(editions: Sequence[Edition], timetable: Timetable) -> Edition | None:
    settled = (one for one in reversed(editions) if one.kind != Edition.Kind.DRAFT)
    return next((one for one in settled if one.timetable.order <= timetable.order), None)
