"""When each timetable runs: by the dates that an admin has entered, or else the usual ones."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from consultation.calendar import milestones
from consultation.cases.models import Cycle, Milestone
from rulebook.models import Timetable

Which = tuple[int, str]  # a year and a period


@dataclass(frozen=True)
class Span:
    """A timetable's dates. Asking for them stores nothing."""

    which: Which
    first_day: date
    last_day: date

    def __str__(self) -> str:
        return str(Timetable(year=self.which[0], period=self.which[1]))

    def stored(self) -> Timetable:
        return stored(named(self.which))

    def day_of(self, key: str) -> date:
        """The day of a milestone such as `D-26`."""
        year, period = self.which
        entered = Milestone.objects.filter(
            cycle__timetable__year=year, cycle__timetable__period=period, key=key
        ).first()
        usual = next(one for one in milestones.STANDARD if one.key == key)
        return entered.day if entered else usual.date_for(self.first_day)


def named(which: Which) -> Timetable:
    """Unsaved, if nothing belongs to it yet: a timetable that is stored shows in lists."""
    year, period = which
    known = Timetable.objects.filter(year=year, period=period).first()
    return known or Timetable(year=year, period=period)


def on(day: date) -> Timetable:
    return named(running_on(day).which)


def stored(timetable: Timetable) -> Timetable:
    return Timetable.objects.get_or_create(year=timetable.year, period=timetable.period)[0]


def key_of(timetable: Timetable) -> str:
    """As a form or an address names it, stored or not: `2024-principal`."""
    return f"{timetable.year}-{timetable.period}"


def from_address(part: str) -> Timetable | None:
    """By its key, or by its id."""
    if found := re.fullmatch(r"(20[0-9]{2})-(principal|subsidiary)", part):
        return named((int(found[1]), found[2]))
    return Timetable.objects.filter(pk=part).first() if re.fullmatch(r"[0-9]{1,9}", part) else None


def after(timetable: Timetable) -> Timetable:
    if timetable.period == milestones.PRINCIPAL:
        return named((timetable.year, milestones.SUBSIDIARY))
    return named((timetable.year + 1, milestones.PRINCIPAL))


def of(which: Which) -> Span:
    return of_each([which])[which]


def of_each(many: Collection[Which]) -> dict[Which, Span]:
    """It takes at most one query."""
    entered = _entered() if many else {}
    years = {year for year, _ in many}
    return {one.which: one for year in years for one in _around(year, entered) if one.which in many}


def running_on(day: date) -> Span:
    spans = _around(day.year, _entered())
    return next(one for one in spans if one.first_day <= day <= one.last_day)


def _entered() -> dict[Which, date]:
    cycles = Cycle.objects.select_related("timetable")
    return {one.timetable.order: one.change_date for one in cycles}


def _around(year: int, entered: dict[Which, date]) -> list[Span]:
    order = [(year + n, period) for n in (-1, 0, 1) for period in Timetable.Period.values]
    starts = [entered.get(one) or milestones.usual_change_date(*one) for one in order]
    return [
        Span(which, first, following - timedelta(days=1))
        for which, first, following in zip(order, starts, starts[1:], strict=False)
    ]
