"""Trains planned with less time than a new SRT or dwell."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from django.db.models import QuerySet

from rulebook.notation import half_minutes
from rulebook.schedules import affected, calendar
from rulebook.schedules.calendar import Period
from rulebook.schedules.impact.loads import Loads
from rulebook.schedules.impact.report import Report, Row
from rulebook.schedules.models import Hop, Schedule
from rulebook.schedules.timings import Timing, clock_time
from rulebook.srt import SrtKey
from tprflow import wording

_COLUMNS = (
    *("Operator", "Train", "Runs", "Place", "Time", "Planned minutes", "Short by"),
    *("CIF load", "Possible Bplan loads"),
)
_WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def of_srt(key: SrtKey, seconds: int, period: Period | None = None) -> Report:
    """Trains timed over exactly this link and movement, whose time less allowances is too short."""
    hops = Hop.objects.filter(origin=key.origin, destination=key.destination)
    loads, rows, examined = Loads(), [], set()
    for train, counts in _during(Schedule.current().filter(path__in=hops.values("path")), period):
        for a, b in pairwise(train.timings()):
            if (
                _is_over(key, a, b)
                and counts(a.leaves)
                and loads.may_be(a.traction, key.timing_load)
            ):
                examined.add(train.pk)
                planned = b.arrives - a.leaves - a.allowances
                if planned < seconds:
                    rows.append(_row(train, a, key.link, planned, seconds, loads))
    notes = ("Planned minutes leave out engineering, pathing and performance allowances.",)
    return Report(_COLUMNS, rows, len(examined), notes + _about(key.timing_load, loads))


def of_dwell(
    tiplocs: list[str], seconds: int, period: Period | None = None, timing_load: str = ""
) -> Report:
    """Trains that call on their way for less than this. With no load, every train is compared."""
    loads, rows, examined = Loads(), [], set()
    for train, counts in _during(affected.trains(tiplocs), period):
        for at in train.timings():
            calls = at.place in tiplocs and at.is_call and counts(at.arrives)
            if calls and loads.may_be(at.traction, timing_load):
                examined.add(train.pk)
                if (planned := at.leaves - at.arrives) < seconds:
                    rows.append(_row(train, at, at.place, planned, seconds, loads))
    return Report(_COLUMNS, rows, len(examined), _about(timing_load, loads))


def _during(
    schedules: QuerySet[Schedule], period: Period | None
) -> Iterator[tuple[Schedule, Callable[[int], bool]]]:
    """Give each schedule with a test of whether one of its times falls in the period."""
    if not period:
        return ((one, lambda seconds: True) for one in schedules.iterator())
    running = {run.pk: run for run in calendar.running(schedules, period)}
    return (
        (one, running[one.pk].in_period_at) for one in schedules.iterator() if one.pk in running
    )


def _is_over(key: SrtKey, a: Timing, b: Timing) -> bool:
    ends = (a.place, b.place, a.movement, b.movement)
    on_another_line = key.line and a.line and key.line != a.line
    return ends == (key.origin, key.destination, key.starts, key.ends) and not on_another_line


def _about(timing_load: str, loads: Loads) -> tuple[str, ...]:
    if not timing_load:
        return ()
    if not loads.knows(timing_load):
        return (f"Bplan has no timing load {timing_load}, so trains of every load are compared.",)
    return (
        "CIF does not say which Bplan load a train uses. Those that may use this one are shown.",
    )


def _row(train: Schedule, at: Timing, where: str, planned: int, needed: int, loads: Loads) -> Row:
    days = " ".join(name for name, runs in zip(_WEEK, train.days, strict=True) if runs == "1")
    cells = (
        train.operator,
        str(train),
        f"{days}, {wording.day(train.starts_on)} to {wording.day(train.ends_on)}",
        where,
        clock_time(at.leaves),
        half_minutes(planned),
        half_minutes(needed - planned),
        str(at.traction),
        ", ".join(loads.candidates(at.traction)) or "Not known",
    )
    return Row((train.operator,), needed - planned, cells)
