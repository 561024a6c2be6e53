"""Pairs of trains planned closer together than a new headway or junction margin."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import QuerySet

from rulebook.notation import half_minutes
from rulebook.schedules import affected, calendar
from rulebook.schedules import crossings as schedule_crossings
from rulebook.schedules.calendar import Period
from rulebook.schedules.impact.report import Report, Row
from rulebook.schedules.models import Schedule
from rulebook.schedules.timings import DAY, Timing, clock_time

_COLUMNS = (
    *("Place", "First train", "First time", "First move"),
    *("Second train", "Second time", "Second move", "Minutes apart", "Short by"),
)


@dataclass(frozen=True)
class _Run:
    """One schedule on one day. `shift` turns its times into seconds from the chosen midnight."""

    train: Schedule
    shift: int
    timings: list[Timing]


@dataclass(frozen=True)
class _Event:
    """`visit` is the same for every event of one train's passage."""

    visit: tuple[int, int, int]
    train: Schedule
    place: str
    time: int
    move: str
    line: str
    group: str  # only events of one group are compared

    @property
    def cells(self) -> tuple[str, str, str]:
        name = f"{self.train.operator} {self.train}".strip()
        beyond = " (day before)" * (self.time < 0) + " (next day)" * (self.time >= DAY)
        return name, clock_time(self.time) + beyond, self.move


def of_headway(origin: str, destination: str, seconds: int, day: date) -> Report:
    """Find trains that follow one another on the same line by less than the headway."""
    crossings = schedule_crossings.crossings(origin, destination)
    runs = list(_runs(Schedule.current().filter(path__in=crossings), day))
    spans = [(run, one) for run in runs for one in crossings[run.train.path_id or 0]]
    # A train that is not timed at an end is compared at the nearest point where it is.
    before = {run.timings[one.first].place for run, one in spans}
    after = {run.timings[one.last].place for run, one in spans}
    events = []
    for run, one in spans:
        line = run.timings[one.first].line
        for at in _nearby(run.timings, range(one.first, -1, -1), before, after):
            events.append(_event(run, one.first, at, "leaves", line, "before"))
        for at in _nearby(run.timings, range(one.last, len(run.timings)), after, before):
            events.append(_event(run, one.first, at, "arrives", line, "after"))

    def same_line(a: _Event, b: _Event) -> bool:
        return a.place == b.place and (a.line == b.line or not (a.line and b.line))

    note = "Trains are taken to share a line unless CIF names a different one for each."
    return _report(events, seconds, same_line, note)


def of_junction_margin(tiplocs: list[str], seconds: int, day: date) -> Report:
    """Trains that make different moves at the place within the margin."""
    events = [
        _event(run, at, at, moment, timing.line, "")
        for run in _runs(affected.trains(tiplocs), day)
        for at, timing in enumerate(run.timings)
        if timing.place in tiplocs
        for moment in ("arrives", "leaves")
    ]
    note = "CIF does not say which moves conflict. These are the pairs to examine."
    return _report(events, seconds, lambda a, b: a.move != b.move, note)


def _runs(schedules: QuerySet[Schedule], day: date) -> Iterator[_Run]:
    """A train that starts on an earlier day, or just after midnight, may be one of a pair."""
    days = {shift: day + timedelta(days=shift) for shift in (-2, -1, 0, 1)}
    running = {
        shift: {run.pk for run in calendar.running(schedules, Period(one, one)) if 0 in run.nights}
        for shift, one in days.items()
    }
    for train in Schedule.objects.in_bulk(set().union(*running.values())).values():
        timings = train.timings()
        yield from (_Run(train, at * DAY, timings) for at in days if train.pk in running[at])


def _nearby(
    timings: list[Timing], outwards: range, wanted: set[str], beyond: set[str]
) -> list[int]:
    """Where the wanted places come, going away from the link until the train turns back."""
    found: dict[str, int] = {}
    for at in outwards[: schedule_crossings.REACH + 1]:
        place = timings[at].place
        if found and (place in found or place in beyond):
            break
        if place in wanted:
            found[place] = at
    return list(found.values())


def _event(run: _Run, visit: int, at: int, moment: str, line: str, group: str) -> _Event:
    timing = run.timings[at]
    came = f"from {run.timings[at - 1].place}" if at else "starts"
    goes = f"to {run.timings[at + 1].place}" if at + 1 < len(run.timings) else "ends"
    move = f"{came}, {goes}" + f" on {timing.line}" * bool(timing.line)
    time = (timing.leaves if moment == "leaves" else timing.arrives) + run.shift
    return _Event(
        (run.train.pk, run.shift, visit), run.train, timing.place, time, move, line, group
    )


def _report(
    events: list[_Event], seconds: int, matters: Callable[[_Event, _Event], bool], note: str
) -> Report:
    events = sorted(events, key=lambda event: (event.group, event.time, event.train.uid))
    closest: dict[frozenset, Row] = {}
    for at, first in enumerate(events):
        for later in range(at + 1, len(events)):
            second = events[later]
            gap = second.time - first.time
            if gap >= seconds or second.group != first.group:
                break
            on_the_day = first.time < DAY and second.time >= 0
            if on_the_day and first.visit[:2] != second.visit[:2] and matters(first, second):
                pair = frozenset((first.visit, second.visit))
                if pair not in closest or closest[pair].short_s < seconds - gap:
                    closest[pair] = _row(first, second, seconds)
    examined = {event.train.pk for event in events if 0 <= event.time < DAY}
    return Report(_COLUMNS, list(closest.values()), len(examined), (note,))


def _row(first: _Event, second: _Event, needed: int) -> Row:
    gap = second.time - first.time
    place = first.place if first.place == second.place else f"{first.place} and {second.place}"
    cells = (place, *first.cells, *second.cells, half_minutes(gap), half_minutes(needed - gap))
    return Row((first.train.operator, second.train.operator), needed - gap, cells)
