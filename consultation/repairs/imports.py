"""Undoing an edition's latest import, as long as nothing has been built on it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from django.db import transaction
from django.db.models import ProtectedError, Q, QuerySet

from consultation.books.models import Printing
from consultation.cases.models import Case
from proposals.models import Change, Proposal
from rulebook import editions, imports, routes
from rulebook.models import Edition, Entry, EntryVersion, RuleImport, Timetable
from rulebook.review.models import Review
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale

_MOST_NAMED = 5


@dataclass(frozen=True)
class Undo:
    """The imports that would be undone, and the versions that the edition would hold again."""

    edition: Edition
    imports: list[RuleImport]
    restored: list[int]

    @property
    def made(self) -> QuerySet[EntryVersion]:
        return EntryVersion.objects.filter(source__in=self.imports)

    @property
    def fingerprint(self) -> str:
        return ",".join(str(one.pk) for one in self.imports)

    def __str__(self) -> str:
        if self.restored:
            entries = wording.count(len(self.restored), "entry", "entries")
            return f"put {self.edition} back to the {entries} that it held before"
        entries = wording.count(self.edition.placements.count(), "entry", "entries")
        return f"remove {self.edition}, with its {entries}"


def plan(edition: Edition) -> Undo:
    """Plan to undo the latest import, or all of them if what went before was not recorded."""
    every = list(edition.imports.select_related("file"))
    if every and every[-1].versions_before:
        return Undo(edition, every[-1:], every[-1].versions_before)
    return Undo(edition, every, [])


def obstacle(undo: Undo) -> str:
    """Say what has been built on the import, or return the empty string if nothing has."""
    edition = undo.edition
    if frozen := imports.why_frozen(edition):
        return frozen
    if later := [one for one in _borrowers(undo) if one.order > edition.order]:
        return f"{later[-1]} holds entries from this import, so that must be undone first."
    written = _changes(undo).values("revision__proposal")
    built = Proposal.objects.filter(pk__in=written, discarded=False)
    if not (built or undo.restored):
        others = editions.for_route(edition.route).exclude(pk=edition.pk)
        first = min((one.timetable.order for one in others), default=None)
        cases = Case.objects.filter(route=edition.route).select_related("timetable")
        proposals = edition.route.proposals.filter(discarded=False).select_related("timetable")
        stranded = [one.pk for one in proposals if first is None or one.timetable.order < first]
        built = Proposal.objects.filter(pk__in=stranded)
        if not built and first is None and cases.exists():
            return f"It is the only book of {edition.route}, which has cases."
    return f"It is the book for {name_proposals(built)}." if built else ""


@transaction.atomic
def undo_import(actor: User, edition: Edition, *, reason: str, seen: str | None = None) -> Undo:
    actor.require_admin("undo an import")
    routes.lock(edition.route)
    undo = plan(edition)
    if seen not in (None, undo.fingerprint) or not Edition.objects.filter(pk=edition.pk).exists():
        raise Stale("This edition has changed since you opened this page. Check it again.")
    if why := obstacle(undo):
        raise Refused(f"This import cannot be undone. {why}")
    summary = f"Undid the import of {wording.listing(undo.imports)}, to {undo}. {reason}".strip()
    data = {"edition": edition.pk, "sha256": [one.file.sha256 for one in undo.imports]}
    carry_out(actor, undo)
    record(actor, "import.undone", edition.route, summary, **data)
    return undo


def carry_out(actor: User, undo: Undo) -> None:
    """Delete what the imports made. The caller locks the route and records the event."""
    edition = undo.edition
    with refusing_if_used(edition):
        # An earlier version that was imported afterwards takes over the entries that it shares.
        for other in _borrowers(undo):
            for source in other.imports.all():
                held = Q(placements__edition=other) | Q(pk__in=source.versions_before or [])
                undo.made.filter(held).update(source=source)
        for change in _changes(undo).filter(revision__proposal__discarded=True):
            change.delete_as(actor)
        edition.placements.all().delete()
        Review.objects.filter(version__in=undo.made).delete()
        undo.made.delete()
        Entry.objects.filter(route=edition.route, versions=None).delete()
        RuleImport.objects.filter(pk__in=[one.pk for one in undo.imports]).delete()
        if undo.restored:
            versions = EntryVersion.objects.only("entry").in_bulk(undo.restored)
            editions.place(edition, [versions[pk] for pk in undo.restored])
            return
        Printing.objects.filter(edition=edition).delete()
        Edition.objects.filter(pk=edition.pk).delete()
    with suppress(ProtectedError):  # the timetable stays if anything else uses it
        Timetable.objects.filter(pk=edition.timetable_id).delete()


@contextmanager
def refusing_if_used(subject: object) -> Iterator[None]:
    """Turn the database's protection of rows that others refer to into a refusal."""
    try:
        yield
    except ProtectedError as error:
        kinds = sorted({str(one._meta.verbose_name_plural) for one in error.protected_objects})
        raise Refused(f"{subject} is still needed by {wording.listing(kinds)}.") from None


def name_proposals(proposals: QuerySet[Proposal]) -> str:
    """Name proposals by number. Drafts are private, so they are only counted."""
    numbers = sorted(proposals.exclude(number="").values_list("number", flat=True))
    names = numbers[:_MOST_NAMED]
    if more := len(numbers) - len(names):
        names.append(wording.count(more, "other proposal"))
    if drafts := proposals.filter(number="").count():
        names.append(wording.count(drafts, "draft proposal"))
    return wording.listing(names)


def _changes(undo: Undo) -> QuerySet[Change]:
    """Return the changes that are written against what the imports made."""
    older = EntryVersion.objects.filter(entry__route=undo.edition.route).exclude(pk__in=undo.made)
    added = undo.made.exclude(entry__in=older.values("entry")).values("entry")
    return Change.objects.filter(Q(base__in=undo.made) | Q(after__in=added))


def _borrowers(undo: Undo) -> list[Edition]:
    """Return the other editions that hold what the imports made, or would after an undo."""
    made = set(undo.made.values_list("pk", flat=True))
    others = editions.for_route(undo.edition.route).exclude(pk=undo.edition.pk)
    return [
        other
        for other in others.prefetch_related("imports")
        if other.placements.filter(version__source__in=undo.imports).exists()
        or any(made.intersection(one.versions_before or []) for one in other.imports.all())
    ]
