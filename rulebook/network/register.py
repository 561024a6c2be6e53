"""The register of sectional running times, which stands outside the books."""

from collections.abc import Iterable
from datetime import date

from rulebook.models import Edition
from rulebook.network.models import Srt
from rulebook.srt import SrtKey


def latest(keys: Iterable[SrtKey]) -> dict[SrtKey, Srt]:
    """The version last entered for each key that has one, whether or not it is yet in force."""
    wanted = set(keys)
    rows = Srt.objects.filter(
        origin__in={key.origin for key in wanted},
        destination__in={key.destination for key in wanted},
    )
    return {row.key: row for row in rows.order_by("pk") if row.key in wanted}


def enter(key: SrtKey, seconds: int | None, *, valid_from: date, edition: Edition) -> Srt:
    return Srt.objects.create(
        **key.as_dict(), seconds=seconds, valid_from=valid_from, edition=edition
    )
