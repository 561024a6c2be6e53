"""On which days a schedule runs, once overlays and cancellations have been applied."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from rulebook.schedules.models import Schedule
from rulebook.schedules.timings import DAY
from tprflow.errors import Refused

# CIF's two-digit years reach no further.
_EARLIEST, _LATEST = date(1960, 1, 1), date(2059, 12, 31)
_MOST_NIGHTS = 2  # that one journey is taken to last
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


class Running(NamedTuple):
    """A schedule that may be under way during a period.

    `nights` has 0 if it starts on a day of the period, 1 if it starts on the eve of one, and so on.
    """

    pk: int
    operator: str
    is_overnight: bool
    nights: frozenset[int]

    @property
    def depends_on_time(self) -> bool:
        """Whether only a part of its journey may fall in the period."""
        return self.is_overnight and len(self.nights) <= _MOST_NIGHTS

    def in_period_at(self, seconds: int) -> bool:
        """Whether one of the schedule's times falls on a day of the period."""
        return min(max(seconds // DAY, 0), _MOST_NIGHTS) in self.nights


def running(schedules: QuerySet[Schedule], period: Period) -> Iterator[Running]:
    """Give each schedule that starts a journey in the period, or may run on into it overnight."""
    first = max(period.first, _EARLIEST) - timedelta(days=_MOST_NIGHTS)
    last = min(period.last, _LATEST)
    in_period = (1 << max(0, (last - first).days + 1 - _MOST_NIGHTS)) - 1 << _MOST_NIGHTS

    @cache
    def nights_of(start_days: int) -> frozenset[int]:
        return frozenset(n for n in range(_MOST_NIGHTS + 1) if start_days << n & in_period)

    @cache
    def days_of(starts_on: str, ends_on: str, days: str) -> int:
        """A bit for each day from `first` to `last`."""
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
    rows = schedules.values_list("pk", "operator", "is_overnight", *_VALIDITY)
    for pk, operator, is_overnight, uid, stp, starts_on, ends_on, days in rows:
        left = days_of(starts_on, ends_on, days)
        for other, taken in replaced.get(uid, ()):
            if other < stp:  # C outranks N, then O, then P
                left &= ~taken
        if left & in_period or (left and is_overnight):
            yield Running(pk, operator, is_overnight, nights_of(left))
