"""The register of sectional running times, which stands outside the books.

It holds what Bplan says and what has been agreed here. What is agreed outranks Bplan.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.db.models import QuerySet

from rulebook.models import Edition
from rulebook.network.models import Load, Srt
from rulebook.srt import SrtKey
from tprflow import clock

_AT_ONCE = 200  # the database tries every origin with every destination


def latest(keys: Iterable[SrtKey]) -> dict[SrtKey, Srt]:
    """The newest version of each key that has one, whether or not it is yet in force."""
    today = clock.today()
    newest = {key: newest_of(rows, today) for key, rows in versions(keys).items()}
    return {key: srt for key, srt in newest.items() if srt}


def versions(keys: Iterable[SrtKey]) -> dict[SrtKey, list[Srt]]:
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
    """Of one key's versions, the last agreed, else the last to start of those not yet ended."""
    live = (row for row in rows if row.valid_to is None or row.valid_to >= today)
    return max(live, key=_rank, default=None)


def in_force(rows: Sequence[Srt], day: date) -> Srt | None:
    """The same choice, among the versions that have started by that day."""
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
    """Agreed, and in no edition's commentary yet."""
    return agreed().filter(edition=None).order_by("pk")


def attach(srts: Iterable[Srt], edition: Edition) -> int:
    """List these with an edition. One that is listed already stays where it is."""
    return unlisted().filter(pk__in=[srt.pk for srt in srts]).update(edition=edition)


def redate(edition: Edition, day: date) -> int:
    """Move the values that came into force with an edition, and count them.

    One that was agreed for a request has a `cause`, and keeps its own date.
    """
    return agreed().filter(edition=edition, cause="").update(valid_from=day)


def _rank(row: Srt) -> tuple[bool, date, int]:
    return (row.is_agreed, date.min if row.is_agreed else row.valid_from, row.pk)
