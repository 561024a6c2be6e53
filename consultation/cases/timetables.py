"""When each timetable runs: by the dates that an admin has entered, or else the usual ones."""

from datetime import date, timedelta

from consultation.calendar import milestones
from consultation.cases.models import Cycle, Milestone
from rulebook.models import Timetable


def running_on(day: date) -> Timetable:
    around = [(day.year + n, period) for n in (-1, 0, 1) for period in Timetable.Period.values]
    entered = _entered()
    year, period = max(one for one in around if _start(one, entered) <= day)
    return Timetable.objects.get_or_create(year=year, period=period)[0]


def first_day(timetable: Timetable) -> date:
    return _start(timetable.order, _entered())


def last_day(timetable: Timetable) -> date:
    return first_day(timetable.following()) - timedelta(days=1)


def day_of(key: str, timetable: Timetable) -> date:
    """The day of a milestone such as `D-26`."""
    if entered := Milestone.objects.filter(cycle__timetable=timetable, key=key).first():
        return entered.day
    usual = next(one for one in milestones.STANDARD if one.key == key)
    return usual.date_for(first_day(timetable))


def _entered() -> dict[tuple[int, str], date]:
    cycles = Cycle.objects.select_related("timetable")
    return {one.timetable.order: one.change_date for one in cycles}


def _start(which: tuple[int, str], entered: dict[tuple[int, str], date]) -> date:
    return entered.get(which) or milestones.usual_change_date(*which)
