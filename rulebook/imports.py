"""Importing a file as a baseline edition.

A baseline can be imported into and corrected only until another edition is based on it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from django.db import transaction
from django.db.models import QuerySet

from rulebook import editions, merge, routes
from rulebook.content import Content
from rulebook.models import Edition, Entry, EntryVersion, Route, RuleImport, Timetable
from rulebook.readers.book import Book
from rulebook.review import doubts
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.files.models import StoredFile

Rows = list[tuple[Content, EntryVersion | None]]


@dataclass(frozen=True)
class Destination:
    route: str
    year: int
    version: str


@dataclass(frozen=True)
class Plan:
    """What an import would do. Each row is its content and the old version that it continues."""

    existing: Edition | None
    compared_with: Edition | None
    rows: Rows
    removed: list[EntryVersion]
    kept: int = 0  # changes published here that the file lacks

    @cached_property
    def added(self) -> list[Content]:
        return [content for content, old in self.rows if old is None]

    @cached_property
    def changed(self) -> list[tuple[Content, EntryVersion]]:
        return [(content, old) for content, old in self.rows if old and old.content != content]

    @property
    def differences(self) -> list[tuple[Content | None, Content | None]]:
        """Old beside new, in the new book's order, and then what is removed."""
        pairs = ((old.content if old else None, content) for content, old in self.rows)
        changed = (pair for pair in pairs if pair[0] != pair[1])
        return [*changed, *((old.content, None) for old in self.removed)]

    def __str__(self) -> str:
        entries = wording.count(len(self.rows), "entry", "entries")
        if self.compared_with is None:
            return entries
        summary = (
            f"{entries}: {len(self.added):,} added, {len(self.changed):,} changed and "
            f"{len(self.removed):,} removed since {self.compared_with}"
        )
        if self.kept:
            kept = wording.count(self.kept, "published change")
            summary += f". It keeps {kept} that the file lacks"
        return summary


def still_open() -> QuerySet[Edition]:
    return Edition.objects.filter(kind=Edition.Kind.BASELINE, successors=None)


def why_frozen(edition: Edition) -> str:
    """Why the edition can no longer change, or the empty string if it can."""
    if edition.kind != Edition.Kind.BASELINE:
        return f"{edition} was published here, so it is frozen."
    if successor := edition.successors.first():
        return f"{edition} is frozen: {successor} was published on top of it."
    return ""


def require_open(edition: Edition, *, field: str | None = None) -> None:
    if frozen := why_frozen(edition):
        raise Refused(frozen, field=field)


def destination(
    book: Book, route: str | None = None, year: int | None = None, version: str | None = None
) -> Destination:
    """Choose the route, year and version. The book's running header supplies any not given."""
    route = (route or "").strip() or book.header.route
    year = book.header.year if year is None else year
    version = version or book.header.version
    if not route or year is None or not version:
        given = {"route": route, "year": year, "version": version}
        missing = wording.listing(name for name, value in given.items() if not value)
        raise Refused(f"The file's running header does not give its {missing}.")
    if not 1990 <= year <= 2100:
        raise Refused("The timetable year must be between 1990 and 2100.", field="year")
    editions.parse_version(version)
    return Destination(route.strip(), year, version)


def plan(book: Book, to: Destination, *, replacing: bool) -> Plan:
    existing = editions.find(to.route, to.year, to.version)
    if existing:
        require_open(existing, field="version")
    compared_with = existing or _neighbour(to)
    old = list(editions.versions_in(compared_with).defer("words"))
    before, after = [one.content for one in old], doubts.corrected(book.entries, compared_with)
    adding = existing is not None and not replacing
    pairs = merge.match(before, after, partial=adding)
    if adding:
        origins = merge.merge(before, after, pairs)
    else:
        origins = [(content, pairs.get(at)) for at, content in enumerate(after)]
    rows = [(content, None if was is None else old[was]) for content, was in origins]
    kept = 0
    if compared_with and not replacing and _is_amended_by(compared_with, to):
        rows, kept = _keep_published_changes(rows, old, compared_with)
    continued = {was.pk for _, was in rows if was}
    return Plan(existing, compared_with, rows, [v for v in old if v.pk not in continued], kept)


@transaction.atomic
def import_book(
    actor: User, file: StoredFile, book: Book, to: Destination, *, replacing: bool = False
) -> tuple[Edition, Plan]:
    actor.require_admin("import a rule book")
    route = routes.find(to.route) or routes.save(actor, Route(), name=to.route)
    routes.lock(route)
    planned = plan(book, to, replacing=replacing)
    edition = planned.existing or _new_baseline(route, to, book)
    source = RuleImport.objects.create(
        edition=edition, file=file, imported_by=actor, imported_at=clock.now()
    )
    fresh = iter(Entry.objects.bulk_create(Entry(route=route) for _ in planned.added))
    versions = [
        old
        if old and old.content == content
        else editions.new_version(old.entry_id if old else next(fresh).pk, content, source)
        for content, old in planned.rows
    ]
    made = EntryVersion.objects.bulk_create([one for one in versions if one.pk is None])
    doubts.keep_doubts(book, made, file.name)
    edition.placements.all().delete()
    editions.place(edition, versions)
    summary = f"Imported {file.name} into {edition}, which holds {planned}."
    record(actor, "edition.imported", edition, summary, sha256=file.sha256)
    return edition, planned


def _new_baseline(route: Route, to: Destination, book: Book) -> Edition:
    major, minor = editions.parse_version(to.version)
    period = Timetable.Period.PRINCIPAL if major <= 2 else Timetable.Period.SUBSIDIARY
    return Edition.objects.create(
        route=route,
        timetable=Timetable.objects.get_or_create(year=to.year, period=period)[0],
        major=major,
        minor=minor,
        kind=Edition.Kind.BASELINE,
        published_on=book.header.dated,
    )


def _neighbour(to: Destination) -> Edition | None:
    """Find the edition whose entries a new baseline continues: the one before, or else after."""
    order = (to.year, *editions.parse_version(to.version))
    known = list(editions.for_route(routes.find(to.route)))
    earlier = [one for one in known if (one.timetable.year, one.major, one.minor) < order]
    return earlier[-1] if earlier else next(iter(known), None)


def _is_amended_by(edition: Edition, to: Destination) -> bool:
    """Whether the import would supersede rules that were published here."""
    order = (edition.timetable.year, edition.major, edition.minor)
    is_later = (to.year, *editions.parse_version(to.version)) > order
    return is_later and edition.kind in (Edition.Kind.AMENDED, Edition.Kind.FINAL)


def _keep_published_changes(rows: Rows, old: list[EntryVersion], base: Edition) -> tuple[Rows, int]:
    """Restore the changes published here that an older file lacks, and count them.

    A published wording is restored only where the file has the wording that it replaced. If the
    file says something new, the file wins.
    """
    published = {one.entry_id: one for one in old if one.source_id is None}
    replaced = EntryVersion.objects.filter(entry__in=published).values_list("entry", "cells")
    earlier = {(entry_id, tuple(cells)) for entry_id, cells in replaced}
    deleted = _deleted_under(base, old)
    kept: Rows = []
    restored = 0
    for content, was in rows:
        if was is None and _wording(content) in deleted:
            restored += 1
            continue
        if was and content.cells != was.content.cells and (was.entry_id, content.cells) in earlier:
            content = replace(content, cells=was.content.cells, seconds=was.seconds)
            restored += 1
        kept.append((content, was))
    continued = {was.entry_id for _, was in kept if was}
    for at, version in enumerate(old):
        if version.entry_id in published and version.entry_id not in continued:
            _put_back(kept, version, old[at - 1] if at else None)
            restored += 1
    return kept, restored


def _wording(content: Content) -> tuple[str, str, tuple[str, ...]]:
    return (content.location, content.table, content.cells)


def _deleted_under(base: Edition, old: list[EntryVersion]) -> set[tuple[str, str, tuple[str, ...]]]:
    """Return the wording of entries that earlier editions had and `base` has not."""
    beneath, edition = [], base.based_on
    while edition:
        beneath.append(edition)
        edition = edition.based_on
    gone = EntryVersion.objects.filter(placements__edition__in=beneath).exclude(
        entry__placements__edition=base
    )
    return {_wording(one.content) for one in gone} - {_wording(one.content) for one in old}


def _put_back(rows: Rows, version: EntryVersion, above: EntryVersion | None) -> None:
    after = next((at for at, (_, was) in enumerate(rows) if above and was == above), None)
    content = version.content
    if after is not None and above and above.content.place == content.place:
        beside = rows[after][0]  # the file may know the line of route that a single page did not
        content = replace(content, line_of_route=beside.line_of_route, line_name=beside.line_name)
    rows.insert(merge.slot_for([one for one, _ in rows], content, after), (content, version))
