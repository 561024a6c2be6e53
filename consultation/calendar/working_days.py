"""Counting working days. Every deadline in the product is computed here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache

import holidays

from tprflow.wording import LONDON

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Count:
    """A deadline and how it was reached: `days` working days after `start`, less `skipped`."""

    start: date
    days: int
    due: datetime
    skipped: dict[date, str]  # holidays only; weekends go without saying


@dataclass(frozen=True)
class Calendar:
    day_ends: time = time(17)
    nation: str = "ENG"  # plain GB lacks Easter Monday and the August holiday
    counts_day_of_receipt: bool = False
    closed: Mapping[date, str] = field(default_factory=dict)
    worked: frozenset[date] = frozenset()

    def holiday(self, day: date) -> str | None:
        if day in self.worked:
            return None
        return self.closed.get(day) or bank_holidays(self.nation, day.year).get(day)

    def is_working(self, day: date) -> bool:
        return day in self.worked or (day.weekday() < 5 and not self.holiday(day))

    def end_of(self, day: date) -> datetime:
        return datetime.combine(day, self.day_ends, LONDON)

    def add(self, day: date, days: int) -> date:
        """The working day that many after `day`, or before it if negative."""
        step = DAY if days > 0 else -DAY
        for _ in range(abs(days)):
            day += step
            while not self.is_working(day):
                day += step
        return day

    def received_on(self, sent: datetime) -> date:
        day = sent.astimezone(LONDON).date()
        return day if self.is_working(day) and sent < self.end_of(day) else self.add(day, 1)

    def from_notice(self, sent: datetime, days: int) -> Count:
        received = self.received_on(sent)
        start = self.add(received, -1) if self.counts_day_of_receipt and days else received
        return self.from_day(start, days)

    def from_day(self, start: date, days: int) -> Count:
        return self.until(start, self.add(start, days))

    def until(self, start: date, last: date) -> Count:
        span = list(_after(start, last))
        skipped = {day: name for day in span if day.weekday() < 5 and (name := self.holiday(day))}
        return Count(start, sum(map(self.is_working, span)), self.end_of(last), skipped)

    def days_between(self, earlier: datetime, later: datetime) -> int:
        first, last = (instant.astimezone(LONDON).date() for instant in (earlier, later))
        return sum(map(self.is_working, _after(first, last)))

    def resumed(self, now: datetime, days_left: int) -> Count:
        """A paused period goes on with the same countdown. Its last day is never in the past."""
        today = now.astimezone(LONDON).date()
        return self.until(today, max(self.add(today, days_left), self.received_on(now)))


@cache
def bank_holidays(nation: str, year: int) -> dict[date, str]:
    return dict(holidays.country_holidays("GB", subdiv=nation, years=year))


def _after(start: date, last: date) -> Iterator[date]:
    return (start + DAY * n for n in range(1, (last - start).days + 1))
