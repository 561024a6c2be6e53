"""On which days a schedule runs, once overlays and cancellations have been applied."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from rulebook.schedules.models import Schedule
from tprflow.errors import Refused

# CIF's two-digit years reach no further.
_EARLIEST, _LATEST = date(1960, 1, 1), date(2059, 12, 31)
# Dates are fetched as text, so that only the few different ones are ever parsed.
_VALIDITY = ("uid", "stp", Cast("starts_on", TextField()), Cast("ends_on", TextField()), "days")


@dataclass(frozen=True)
class Period:
    first: date
    last: date

    @classmethod
    def between(cls, first: date | None, last: date | None) -> "Period | None":
        """Either end may be left open. With neither there is no period."""
        if first and last and last < first:
            raise Refused("The last day is before the first.", field="last")
        return cls(first or _EARLIEST, last or _LATEST) if first or last else None


def running(schedules: QuerySet[Schedule], period: Period) -> Iterator[tuple[int, str]]:
    """Give the id and operator of each schedule that starts a journey during the period."""
    first, last = max(period.first, _EARLIEST), min(period.last, _LATEST)

    @cache
    def days_of(starts_on: str, ends_on: str, days: str) -> int:
        """A bit for each day of the period."""
        start, end = (
            max(date.fromisoformat(starts_on), first),
            min(date.fromisoformat(ends_on), last),
        )
        length, weekday = (end - start).days + 1, start.weekday()
        bits = (days * (length // 7 + 2))[weekday : weekday + max(0, length)]
        return int(bits[::-1] or "0", 2) << (start - first).days

    overlapping = {"starts_on__lte": last, "ends_on__gte": first}
    schedules = schedules.filter(**overlapping)
    variations = Schedule.current().filter(
        uid__in=schedules.values("uid"), stp__lt="P", **overlapping
    )
    replaced = defaultdict(list)
    for uid, stp, starts_on, ends_on, days in variations.values_list(*_VALIDITY):
        replaced[uid].append((stp, days_of(starts_on, ends_on, days)))
    rows = schedules.values_list("pk", "operator", *_VALIDITY)
    for pk, operator, uid, stp, starts_on, ends_on, days in rows:
        left = days_of(starts_on, ends_on, days)
        for other, taken in replaced.get(uid, ()):
            if other < stp:  # C outranks N, then O, then P
                left &= ~taken
        if left:
            yield pk, operator
