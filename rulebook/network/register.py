"""The register of sectional running times (SRTs), which is kept outside the books.

It holds what Bplan says and what has been agreed here, and an agreed value outranks Bplan's. This
module also finds where the two disagree, and exports agreed values as Bplan's TLK rows.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import QuerySet

from rulebook.models import Edition
from rulebook.network import pif
from rulebook.network.models import Load, Srt
from rulebook.notation import half_minutes
from rulebook.srt import SrtKey
from tprflow import clock, wording
from tprflow.errors import Refused

_AT_ONCE = 200  # the database tries every origin with every destination


def latest(keys: Iterable[SrtKey]) -> dict[SrtKey, Srt]:
    """The newest version of each key that has one, whether or not it is yet in force."""
    today = clock.today()
    newest = {key: newest_of(rows, today) for key, rows in versions_of(keys).items()}
    return {key: srt for key, srt in newest.items() if srt}


def versions_of(keys: Iterable[SrtKey]) -> dict[SrtKey, list[Srt]]:
    """Each key's agreed versions and those that Bplan now has, in the order they were entered."""
    wanted = list(dict.fromkeys(keys))
    found: dict[SrtKey, list[Srt]] = defaultdict(list)
    for at in range(0, len(wanted), _AT_ONCE):
        some = set(wanted[at : at + _AT_ONCE])
        rows = Srt.current().filter(
            origin__in={key.origin for key in some},
            destination__in={key.destination for key in some},
            timing_load__in={key.timing_load for key in some},
        )
        for row in sorted(rows, key=lambda row: row.pk):
            if (key := row.key) in some:
                found[key].append(row)
    return dict(found)


def newest_of(rows: Sequence[Srt], today: date) -> Srt | None:
    """Choose among a key's unexpired versions: the last agreed, or else the last to start."""
    live = (row for row in rows if row.valid_to is None or row.valid_to >= today)
    return max(live, key=_rank, default=None)


def in_force(rows: Sequence[Srt], day: date) -> Srt | None:
    """Choose as `newest_of` does, among the versions that have started by that day."""
    return newest_of([row for row in rows if row.valid_from <= day], day)


def enter(
    key: SrtKey,
    seconds: int | None,
    *,
    valid_from: date,
    edition: Edition | None = None,
    cause: str = "",
    cause_url: str = "",
) -> Srt:
    """Record an agreed value. With no edition it waits to be listed, and `cause` says its source.

    The caller holds the transaction and writes the event.
    """
    return Srt.objects.create(
        **key.as_dict(),
        seconds=seconds,
        valid_from=valid_from,
        edition=edition,
        cause=cause,
        cause_url=cause_url,
        agreed_after=Load.last_number(Load.Kind.BPLAN),
    )


def agreed() -> QuerySet[Srt]:
    return Srt.objects.filter(added_in=0)


def unlisted() -> QuerySet[Srt]:
    """Return the agreed values that no edition's commentary has listed yet."""
    return agreed().filter(edition=None).order_by("pk")


def attach(srts: Iterable[Srt], edition: Edition) -> int:
    """List these with an edition. One that is listed already stays where it is."""
    return unlisted().filter(pk__in=[srt.pk for srt in srts]).update(edition=edition)


def redate(edition: Edition, day: date) -> int:
    """Move the values that came into force with an edition, and count them.

    One that was agreed for a request has a `cause`, and keeps its own date.
    """
    return agreed().filter(edition=edition, cause="").update(valid_from=day)


@dataclass(frozen=True)
class Disagreement:
    """`bplan_s` is what Bplan has from the day `since`: None if it has nothing."""

    agreed: Srt
    bplan_s: int | None
    since: date

    def __str__(self) -> str:
        ours, theirs = (
            "none" if seconds is None else half_minutes(seconds)
            for seconds in (self.agreed.seconds, self.bplan_s)
        )
        return f"{self.agreed}: agreed {ours}, but Bplan has {theirs} on {wording.day(self.since)}."


def disagreements() -> list[Disagreement]:
    load = Load.done(Load.Kind.BPLAN).filter(counts__has_key="TLK").first()
    if not load:
        return []
    last = {srt.key: srt for srt in sorted(agreed(), key=lambda srt: srt.pk)}
    earlier = {key: srt for key, srt in last.items() if (srt.agreed_after or 0) < load.number}
    versions = versions_of(earlier)
    found = (
        _compare(srt, [row for row in versions[key] if not row.is_agreed])
        for key, srt in earlier.items()
    )
    return [one for one in found if one]


def tlk_rows(srts: Iterable[Srt] | None = None) -> bytes:
    """Export these agreed SRTs, or all of them, with an end date on each version they supersede."""
    chosen = {srt.pk: srt for srt in (agreed() if srts is None else srts)}
    versions = versions_of(chosen[pk].key for pk in sorted(chosen))
    rows = [row for held in versions.values() for row in _rows_for_key(held, set(chosen))]
    text = "".join(rows)
    try:
        return text.encode(pif.ENCODING)
    except UnicodeEncodeError as error:
        raise Refused(
            f"An SRT is named with “{text[error.start]}”, which a Bplan file cannot hold."
        ) from None


def _rank(row: Srt) -> tuple[bool, date, int]:
    return (row.is_agreed, date.min if row.is_agreed else row.valid_from, row.pk)


def _compare(agreed: Srt, bplan: list[Srt]) -> Disagreement | None:
    """Find the first day, from today on, on which Bplan differs from the agreed value."""
    first = max(agreed.valid_from, clock.today())
    ends = [row.valid_to for row in bplan if row.valid_to and row.valid_to < date.max]
    turns = {*(row.valid_from for row in bplan), *(end + timedelta(days=1) for end in ends)}
    for day in [first, *sorted(turn for turn in turns if turn > first)]:
        theirs = in_force(bplan, day)
        seconds = theirs.seconds if theirs else None
        if seconds != agreed.seconds:
            return Disagreement(agreed, seconds, day)
    return None


def _rows_for_key(versions: list[Srt], chosen: set[int]) -> list[str]:
    """Give one row for each start date that changes, since Bplan tells versions apart by it."""
    last = max(one.pk for one in versions if one.pk in chosen)
    ours = [one for one in versions if one.is_agreed and one.pk <= last]
    theirs = {one.valid_from: one for one in versions if not one.is_agreed}
    rows = {}
    for one in [*theirs.values(), *ours]:
        if one.seconds is None:
            continue
        start, end = one.valid_from, one.valid_to
        later = [new for new in ours if not one.is_agreed or new.pk > one.pk]
        successor = min(later, key=lambda new: new.valid_from, default=None)
        is_cut = successor is not None and (end is None or end >= successor.valid_from)
        if successor and is_cut:
            end = successor.valid_from - timedelta(days=1)
        if end and end < start:  # it never applies
            if is_cut and not one.is_agreed:
                rows[start] = pif.tlk_row(one.key, one.seconds, start, None, "D")
        elif is_cut or one.pk in chosen:
            action = "C" if start in theirs else "A"
            rows[start] = pif.tlk_row(one.key, one.seconds, start, end, action)
        elif one.is_agreed:  # exported before, and still right
            rows.pop(start, None)
    return [rows[start] for start in sorted(rows)]
