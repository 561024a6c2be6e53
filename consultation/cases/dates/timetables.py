"""When each timetable runs: by the dates that an admin has entered, or else the usual ones."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from consultation.calendar import milestones
from consultation.calendar.milestones import Which
from consultation.cases.models import Cycle, Milestone
from rulebook.models import Timetable
from tprflow import clock, wording
from tprflow.errors import Refused


@dataclass(frozen=True)
class TimetableDates:
    """A timetable's dates. Asking for them stores nothing."""

    which: Which
    first_day: date
    last_day: date

    def __str__(self) -> str:
        return str(Timetable(year=self.which[0], period=self.which[1]))

    @property
    def has_ended(self) -> bool:
        return self.last_day < clock.today()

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
    """The stored timetable, or else an unsaved one, because storing it would put it in lists."""
    year, period = which
    known = Timetable.objects.filter(year=year, period=period).first()
    return known or Timetable(year=year, period=period)


def for_day(day: date) -> Timetable:
    return named(running_on(day).which)


def stored(timetable: Timetable) -> Timetable:
    return Timetable.objects.get_or_create(year=timetable.year, period=timetable.period)[0]


def key_of(timetable: Timetable) -> str:
    """The name that forms and addresses use for a timetable, such as `2024-principal`."""
    return f"{timetable.year}-{timetable.period}"


def from_address(part: str) -> Timetable | None:
    """The timetable that part of an address names, by its key or by its id."""
    if found := re.fullmatch(r"(20[0-9]{2})-(principal|subsidiary)", part):
        return named((int(found[1]), found[2]))
    return Timetable.objects.filter(pk=part).first() if re.fullmatch(r"[0-9]{1,9}", part) else None


def after(timetable: Timetable) -> Timetable:
    return named(milestones.shifted(timetable.order, 1))


def span_of(which: Which) -> TimetableDates:
    return spans_of([which])[which]


def spans_of(many: Collection[Which]) -> dict[Which, TimetableDates]:
    """The dates of several timetables, in at most one query."""
    entered = _entered() if many else {}
    return {which: _span(which, entered) for which in many}


def running_on(day: date) -> TimetableDates:
    entered, latest = _entered(), (day.year + 1, milestones.SUBSIDIARY)
    while milestones.change_date(latest, entered) > day:
        latest = milestones.shifted(latest, -1)
    return _span(latest, entered)


def require_possible(which: Which, change_date: date, *, field: str) -> None:
    """A change date is a Sunday, in or just before its year, and in order with those entered."""
    milestones.require_sunday(change_date, field=field)
    first, last = date(which[0] - 1, 10, 1), date(which[0], 12, 31)
    if not first <= change_date <= last:
        raise Refused(
            f"The {named(which)} timetable starts between {wording.day(first)} and "
            f"{wording.day(last)}.",
            field=field,
        )
    entered = _entered()
    if other := milestones.out_of_order(which, change_date, entered):
        side = "after" if which > other else "before"
        raise Refused(
            f"The {named(which)} timetable must start {side} the {named(other)}, which starts on "
            f"{wording.day(entered[other])}.",
            field=field,
        )


def _entered() -> dict[Which, date]:
    cycles = Cycle.objects.select_related("timetable")
    return {one.timetable.order: one.change_date for one in cycles}


def _span(which: Which, entered: dict[Which, date]) -> TimetableDates:
    following = milestones.change_date(milestones.shifted(which, 1), entered)
    return TimetableDates(
        which, milestones.change_date(which, entered), following - timedelta(days=1)
    )
