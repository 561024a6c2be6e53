"""Confirming and correcting what was read, until the baseline is frozen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile, zip_longest

from django.db import transaction
from django.db.models import Count, F, Q, QuerySet

from rulebook import contents, editions, imports, routes
from rulebook.content import Content, Kind
from rulebook.models import Edition, Entry, EntryVersion, Placement
from rulebook.readers import phrases, values
from rulebook.review.models import Review
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale

MOST_PARTS = 50


@dataclass(frozen=True)
class Correction:
    """Each further line in the cells makes another entry below.

    `with_rest` moves the entries below, as far as the next place, to the same location.
    """

    cells: Sequence[str]
    kind: Kind
    location: str
    with_rest: bool = False


def reviews(edition: Edition, *, settled: bool) -> QuerySet[Review]:
    placed = Review.objects.filter(version__placements__edition=edition)
    waiting = placed.exclude if settled else placed.filter
    found = waiting(state=Review.State.OPEN).select_related("version", "checked_by")
    return found.order_by("version__placements__position")


def counts(edition: Edition) -> dict[str, int]:
    is_open = Q(state=Review.State.OPEN)
    placed = Review.objects.filter(version__placements__edition=edition)
    return placed.aggregate(open=Count("pk", filter=is_open), settled=Count("pk", filter=~is_open))


def correctable() -> dict[Edition, int]:
    """How many doubtful entries wait in each baseline that can still be corrected."""
    waiting = Review.objects.filter(state=Review.State.OPEN)
    placed = Placement.objects.filter(
        edition__in=imports.still_open(), version__in=waiting.values("version")
    )
    numbers = dict(placed.order_by().values_list("edition").annotate(Count("pk")))
    found = Edition.objects.filter(pk__in=numbers).select_related("route", "timetable")
    return {edition: numbers[edition.pk] for edition in found.order_by("route__name", "pk")}


def joinable(edition: Edition, version: EntryVersion) -> EntryVersion | None:
    """Return the entry above, if this one could be its continuation."""
    before = editions.entry_before(edition, version.entry_id)
    above = editions.versions_in(edition).filter(entry=before).first() if before else None
    return above if above and _joined(above.content, version.content) else None


@transaction.atomic
def confirm(actor: User, edition: Edition, entry_id: int, *, seen: str | None = None) -> None:
    version = _locked_placement(actor, edition, entry_id, seen).version
    waiting = Review.objects.filter(version=version, state=Review.State.OPEN)
    if not waiting.update(state=Review.State.CONFIRMED, checked_by=actor, checked_at=clock.now()):
        raise Refused("This entry is not waiting to be checked.")
    summary = f"Confirmed “{version}” at {version.content.place_name} as it was read."
    record(actor, "entry.confirmed", edition, summary, entry=entry_id, version=version.pk)


@transaction.atomic
def correct(
    actor: User, edition: Edition, entry_id: int, correction: Correction, *, seen: str | None = None
) -> None:
    placement = _locked_placement(actor, edition, entry_id, seen)
    old = placement.version.content
    new, *more = (_corrected(old, correction, cells) for cells in _divided(correction))
    if new == old and not more:
        raise Refused("This is what the entry says already. Change it, or confirm it as it is.")
    _rewrite(actor, placement, new)
    if correction.with_rest and new.location != old.location:
        below = edition.placements.filter(position__gt=placement.position).select_related("version")
        for one in list(takewhile(lambda one: one.version.content.place == old.place, below)):
            _rewrite(actor, one, replace(one.version.content, location=new.location))
    _add_below(actor, placement, more)
    contents.write(edition)


@transaction.atomic
def join(actor: User, edition: Edition, entry_id: int, *, seen: str | None = None) -> int:
    """Make an entry the end of the one above it, and give that one's id."""
    placement = _locked_placement(actor, edition, entry_id, seen)
    rest, above = placement.version, joinable(edition, placement.version)
    if above is None or (joined := _joined(above.content, rest.content)) is None:
        raise Refused("This entry does not have the place and columns of the one above it.")
    _rewrite(actor, edition.placements.get(entry=above.entry_id), joined, rest)
    placement.delete()
    _shift_below(placement, -1)
    contents.write(edition)
    return above.entry_id


def _locked_placement(actor: User, edition: Edition, entry_id: int, seen: str | None) -> Placement:
    actor.require_admin("correct an imported book")
    routes.lock(edition.route)
    imports.require_open(edition)
    placement = edition.placements.filter(entry=entry_id).select_related("version").first()
    if placement is None:
        raise Refused(f"This entry is no longer in {edition}.")
    if seen is not None and seen != str(placement.version_id):
        raise Stale("This entry has changed since you opened it. Check it again.")
    return placement


def _divided(correction: Correction) -> list[list[str]]:
    lines = (cell.split("\n") for cell in correction.cells)
    rows = [list(row) for row in zip_longest(*lines, fillvalue="") if "".join(row).strip()]
    if not rows:
        raise Refused("The entry would be empty. Enter its words, or join it to the entry above.")
    if len(rows) > MOST_PARTS:
        raise Refused(f"An entry can be divided into at most {MOST_PARTS}.")
    return rows


def _corrected(old: Content, correction: Correction, typed: list[str]) -> Content:
    kind, columns = correction.kind, old.columns if correction.kind.is_row else ()
    cells = [" ".join(phrases.plain(cell).split()) for cell in typed]
    while len(cells) > len(old.cells) and not cells[-1]:
        cells.pop()
    words = " ".join(filter(None, cells))
    if kind is Kind.TEXT:
        cells = [words]
    elif kind is Kind.FOOTNOTE:
        if not (note := phrases.footnote(words)):
            raise Refused("A footnote starts with its mark, such as * or #.", field="kind")
        cells = list(note)
    elif columns and len(cells) != len(columns):
        raise Refused(f"A row of this table has {len(columns)} cells.")
    location = " ".join(correction.location.split())
    new = replace(old, kind=kind, cells=tuple(cells), columns=columns, location=location)
    return new if (new.kind, new.cells) == (old.kind, old.cells) else _with_seconds(new)


def _with_seconds(content: Content) -> Content:
    kind = content.kind
    seconds = values.read_row(kind, content.columns, content.cells)[1] if kind.is_row else None
    return replace(content, seconds=seconds)


def _joined(above: Content, rest: Content) -> Content | None:
    if above.place != rest.place:
        return None
    if not above.kind.is_row:
        words = " ".join(filter(None, [above.cells[-1], *rest.cells]))
        return replace(above, cells=(*above.cells[:-1], words))
    cells = rest.cells + ("",) * (len(above.cells) - 1) * (rest.kind is Kind.TEXT)
    if len(cells) != len(above.cells) or rest.kind is Kind.FOOTNOTE:
        return None
    pairs = zip(above.cells, cells, strict=True)
    return _with_seconds(replace(above, cells=tuple(f"{a} {b}".strip() for a, b in pairs)))


def _rewrite(actor: User, placement: Placement, new: Content, *absorbed: EntryVersion) -> None:
    """Replace an entry's version. The old one is kept, as proposals and editions may use it."""
    edition, old = placement.edition, placement.version
    imports = edition.imports.all()
    source = imports.filter(pk=old.source_id or 0).first() or imports.last()
    version = editions.new_version(old.entry_id, new, source)
    version.save()
    placement.version = version
    placement.save()
    earlier = [_review(one) for one in (old, *absorbed)]
    _record_correction(actor, version, earlier, [read for one in earlier for read in _as_read(one)])
    was = " and ".join(_described(one.content) for one in (old, *absorbed))
    summary = f"Corrected {was} to {_described(new)}, in the import of {source}."
    replaced = [one.pk for one in (old, *absorbed)]
    record(actor, "entry.corrected", edition, summary, old=replaced, new=version.pk)


def _add_below(actor: User, placement: Placement, parts: list[Content]) -> None:
    if not parts:
        return
    edition, above = placement.edition, placement.version
    _shift_below(placement, len(parts))
    for position, content in enumerate(parts, placement.position + 1):
        entry = Entry.objects.create(route=edition.route)
        version = editions.new_version(entry.pk, content, above.source)
        version.save()
        edition.placements.create(entry=entry, version=version, position=position)
        _record_correction(actor, version, [_review(above)], as_read=[])
        summary = (
            f"Divided {_described(content)} from the entry above, in the import of {above.source}."
        )
        record(actor, "entry.corrected", edition, summary, old=[], new=version.pk)


def _shift_below(placement: Placement, by: int) -> None:
    """Move the later entries in two steps, as positions must stay unique during an update."""
    placements = placement.edition.placements
    below = placements.filter(position__gt=placement.position)
    clear = placements.count() + MOST_PARTS
    below.update(position=F("position") + clear)
    below.update(position=F("position") - clear + by)


def _record_correction(
    actor: User, version: EntryVersion, earlier: list[Review], as_read: list[dict]
) -> None:
    Review.objects.create(
        version=version,
        state=Review.State.CORRECTED,
        where=next((one.where for one in reversed(earlier) if one.where), ""),
        lines=next((one.lines for one in reversed(earlier) if one.lines), []),
        as_read=as_read,
        checked_by=actor,
        checked_at=clock.now(),
    )


def _review(version: EntryVersion) -> Review:
    return Review.objects.filter(version=version).first() or Review(version=version)


def _as_read(review: Review) -> list[dict]:
    is_corrected = review.state == Review.State.CORRECTED
    return list(review.as_read) if is_corrected else [review.version.content.as_dict()]


def _described(content: Content) -> str:
    return f"the {content.kind.label} “{' | '.join(content.cells)}” at {content.place_name}"
