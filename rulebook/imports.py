"""Importing a file as a baseline edition.

A baseline can be imported into and corrected only until another edition is based on it.
"""

from dataclasses import dataclass
from functools import cached_property

from django.db import transaction
from django.db.models import QuerySet

from rulebook import editions, merge, routes
from rulebook.content import Content
from rulebook.models import Edition, Entry, EntryVersion, Route, RuleImport, Timetable
from rulebook.published import Pair, PublishedChanges, Rows
from rulebook.readers.book import Book
from rulebook.review import doubts
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, Stale
from tprflow.files.models import StoredFile

# A timetable year is unlikely if it is further than this from today and from the route's books.
YEARS_AHEAD = 3
YEARS_BEHIND = 5
_PLACES_NAMED = 3


@dataclass(frozen=True)
class Destination:
    route: str
    year: int
    version: str

    def __str__(self) -> str:
        return f"{self.route} {self.year} version {self.version}"

    @property
    def order(self) -> tuple[int, int, int]:
        return (self.year, *editions.parse_version(self.version))


@dataclass(frozen=True)
class Plan:
    """What an import would do. Each row is its content and the old version that it continues."""

    to: Destination
    existing: Edition | None
    compared_with: Edition | None
    rows: Rows
    removed: list[EntryVersion]
    is_part: bool  # the file is only some of the book, and is merged into the whole
    kept: int  # how many published changes stay although the file lacks them
    undone: list[Pair]  # the published changes that would be lost
    slips: list[str]  # signs that the route or the year is a mistake

    @cached_property
    def added(self) -> list[Content]:
        return [content for content, old in self.rows if old is None]

    @cached_property
    def changed(self) -> list[tuple[Content, EntryVersion]]:
        return [(content, old) for content, old in self.rows if old and old.content != content]

    @property
    def differences(self) -> list[Pair]:
        """Old beside new, in the new book's order, and then what is removed."""
        pairs = ((old.content if old else None, content) for content, old in self.rows)
        changed = (pair for pair in pairs if pair[0] != pair[1])
        return [*changed, *((old.content, None) for old in self.removed)]

    @property
    def losses(self) -> list[str]:
        """What would be lost, each as a phrase that follows "It would"."""
        if self.compared_with is None or self.to.order < self.compared_with.order:
            return []  # an earlier version supersedes nothing
        found = []
        held = len(self.rows) - len(self.added) + len(self.removed)
        if merge.is_much(len(self.removed), held):
            found.append(f"remove {len(self.removed):,} of the book’s {held:,} entries")
        if self.undone:
            places = list({one.place_name: None for pair in self.undone for one in pair if one})
            more = ["elsewhere"] * (len(places) > _PLACES_NAMED)
            changes = wording.count(len(self.undone), "published change")
            found.append(f"undo {changes}, at {wording.listing(places[:_PLACES_NAMED] + more)}")
        return found

    @property
    def warnings(self) -> list[str]:
        """Sentences that a person must confirm before the import goes ahead."""
        return [*self.slips, *(f"It would {loss}." for loss in self.losses)]

    @property
    def fingerprint(self) -> str:
        """Changes whenever the person would have been told something different."""
        return digest([self.forecast, self.warnings])

    @property
    def forecast(self) -> str:
        if self.existing:
            return f"This version is already here. The import would leave {self.to} with {self}."
        part = (
            "The file is part of a book, so it is merged into the whole. " if self.is_part else ""
        )
        is_far_off = self.to.year > clock.today().year + YEARS_AHEAD
        check = " Check the year." if is_far_off and not self.compared_with else ""
        return f"{part}The import would make a new version, {self.to}, with {self}.{check}"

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
    return Destination(route.strip(), year, "{}.{}".format(*editions.parse_version(version)))


def plan(book: Book, to: Destination, *, replacing: bool) -> Plan:
    """Work out what an import would do. With `replacing`, the file is taken exactly as it is."""
    route = routes.find(to.route)
    to = Destination(route.name, to.year, to.version) if route else to
    known = list(editions.for_route(route))
    existing = next((one for one in known if one.order == to.order), None)
    if existing:
        require_open(existing, field="version")
    base = existing or _neighbour(known, to)
    old, rows, is_part = _rows(book, base, adding=bool(existing), replacing=replacing)
    if is_part and base and base.kind == Edition.Kind.DRAFT:
        # What Draft Rules change is only proposed, so it must not fill the rest of the book.
        base = _neighbour([one for one in known if one.kind != Edition.Kind.DRAFT], to)
        old, rows, is_part = _rows(book, base, adding=True, replacing=False)
    kept, undone = 0, []
    if base and base.order <= to.order:
        published = PublishedChanges(base, old)
        if not replacing:
            rows, kept = published.kept_in(rows)
        undone = published.undone_by(rows)
    continued = {was.pk for _, was in rows if was}
    removed = [one for one in old if one.pk not in continued]
    slips = _slips(book, to, route, known)
    return Plan(to, existing, base, rows, removed, is_part, kept, undone, slips)


@transaction.atomic
def import_book(
    actor: User,
    file: StoredFile,
    book: Book,
    to: Destination,
    *,
    replacing: bool = False,
    confirmed: bool = False,
    seen: str | None = None,
) -> tuple[Edition, Plan]:
    """Import a book. A plan that has warnings must be `confirmed`.

    `seen` is the fingerprint of the plan that the person was shown.
    """
    actor.require_admin("import a rule book")
    if route := routes.find(to.route):
        routes.lock(route)
    planned = plan(book, to, replacing=replacing)
    if seen not in (None, planned.fingerprint) and (planned.compared_with or planned.warnings):
        raise Stale("This import differs from the one you were shown. Check what it would do.")
    if planned.warnings and not confirmed:
        raise Refused(f"{' '.join(planned.warnings)} Confirm this to go on.", field="confirmed")
    route = route or routes.save(actor, Route(), name=to.route)
    edition = planned.existing or _new_baseline(route, to, book)
    source = RuleImport.objects.create(
        edition=edition,
        file=file,
        imported_by=actor,
        imported_at=clock.now(),
        versions_before=list(edition.placements.values_list("version", flat=True)),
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
    if planned.warnings:
        summary += f" These warnings were confirmed: {' '.join(planned.warnings)}"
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


def _neighbour(known: list[Edition], to: Destination) -> Edition | None:
    """Find the edition whose entries a new baseline continues: the one before, or else after."""
    earlier = [one for one in known if one.order < to.order]
    return earlier[-1] if earlier else next(iter(known), None)


def _rows(
    book: Book, base: Edition | None, *, adding: bool, replacing: bool
) -> tuple[list[EntryVersion], Rows, bool]:
    """Return the base's versions, the rows after the import, and whether the two were merged."""
    old = list(editions.versions_in(base).defer("words"))
    before, after = [one.content for one in old], doubts.corrected(book.entries, base)
    is_part = adding and not replacing
    pairs = merge.match(before, after, partial=is_part)
    if not (adding or replacing) and merge.is_part(before, after, pairs):
        is_part, pairs = True, merge.match(before, after, partial=True)
    if is_part:
        origins = merge.merge(before, after, pairs)
    else:
        origins = [(content, pairs.get(at)) for at, content in enumerate(after)]
    return old, [(one, None if was is None else old[was]) for one, was in origins], is_part


def _slips(book: Book, to: Destination, route: Route | None, known: list[Edition]) -> list[str]:
    """Look for a mistyped route or year. A route's first book can be for any year."""
    found = []
    if route is None and (close := routes.close_to(to.route)):
        found.append(routes.suggestion(to.route, close))
    named = routes.find(book.header.route) if known and book.header.route else None
    if named and named != route:
        found.append(f"The file’s running header is for {named}, not {to.route}.")
    years = [clock.today().year, *(one.timetable.year for one in known)]
    if known and not min(years) - YEARS_BEHIND <= to.year <= max(years) + YEARS_AHEAD:
        found.append(f"{to.year} is an unlikely year: the route’s latest book is for {years[-1]}.")
    return found
