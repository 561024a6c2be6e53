"""From rows of running data to each train's timing points, in order of travel."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, pairwise
from typing import NamedTuple

from proposals.methodology.observed.columns import ACTUAL
from proposals.methodology.observed.samples import LONGEST, Collected
from tprflow.errors import Refused
from tprflow.files.table import NOTHING, Column, Table, read_time_of_day, restore_times
from tprflow.files.table.times import DAY

_LONGEST_RUN = 500  # timing points

# Seconds after midnight, or why there are none: `missing` or `unreadable`.
Time = int | str


class Point(NamedTuple):
    """A train at a place. `call` is `stop`, `pass`, or empty if nothing shows which."""

    place: str
    call: str
    reached: Time
    left: Time
    planned_in: Time
    planned_out: Time


def elapsed(start: Time, end: Time) -> Time:
    """Count the seconds the shorter way round the clock: 23:59 to 00:01 is two minutes."""
    if isinstance(start, str) or isinstance(end, str):
        return "unreadable" if "unreadable" in (start, end) else "missing"
    return (end - start + DAY // 2) % DAY - DAY // 2


def read_journeys(
    table: Table, columns: Mapping[str, Column], found: Collected
) -> list[list[Point]]:
    timed = [columns.get(key) for key in (*ACTUAL, *(f"planned_{key}" for key in ACTUAL))]
    actual, planned = _all_times(table, timed[:3], found), _all_times(table, timed[3:], found)
    found.whole_minutes = all(isinstance(t, str) or not t % 60 for times in actual for t in times)
    trains, dates = (texts(table, columns.get(key)) for key in ("train", "date"))
    places = texts(table, columns["place"])
    by_train: dict[object, list[Point]] = defaultdict(list)
    latest: dict[str, list[Point]] = {}
    for at, (row, *times) in enumerate(zip(table.rows, *actual, *planned, strict=True)):
        if row.overflows:
            found.left_out["unreadable"] += 1
            found.unreadable.append(f"Row {row.number}: There are more cells than headings.")
        elif not places[at]:
            found.left_out["missing"] += 1
        else:
            point = _point(places[at], *times)
            # A row with no train can still give a dwell, but joins no other row.
            key = (trains[at], dates[at]) if trains[at] else at
            before = latest.get(trains[at]) if trains[at] and dates[at] else None
            if key not in by_train and before and _runs_on(before, point):
                before.append(point)
            else:
                by_train[key].append(point)
                latest[trains[at]] = by_train[key]
    found.trains = sum(isinstance(key, tuple) for key in by_train)
    groups = list(by_train.values())
    is_by_place = _is_grouped([place for place in places if place])
    if is_by_place and any(len({p.place for p in points}) < len(set(points)) for points in groups):
        found.warnings.append(
            "The rows are sorted by place, and a train is at one place more than once, so its "
            "runs cannot be told apart and give only dwells. Add a column of dates."
        )
        groups = [part for points in groups for part in _apart_if_repeated(points)]
    journeys = [journey for points in groups for journey in _split(points)]
    reversed_steps = set() if is_by_place else _usually_backwards(journeys)
    return [_in_order(one, reversed_steps, is_by_place=is_by_place) for one in journeys]


def _is_grouped(places: list[str]) -> bool:
    """Whether the rows are listed place by place, and not train by train."""
    runs = [place for place, _ in groupby(places)]
    return 1 < len(runs) == len(set(runs)) <= len(places) / 1.5


def _apart_if_repeated(points: list[Point]) -> list[list[Point]]:
    is_repeated = len({point.place for point in points}) < len(set(points))
    return [[point] for point in points] if is_repeated else [points]


def _runs_on(journey: list[Point], point: Point) -> bool:
    """Whether a row with the next day's date continues the same journey after midnight."""
    if len(journey) > _LONGEST_RUN or any(earlier.place == point.place for earlier in journey):
        return False
    first, last = (_first_time(map(_roughly, way)) for way in (journey, journey[::-1]))
    now = _roughly(point)
    if isinstance(first, str) or isinstance(last, str) or isinstance(now, str):
        return False
    return now < first and (now - last) % DAY < LONGEST


def _first_time(times: Iterable[Time]) -> Time:
    return next((time for time in times if isinstance(time, int)), "missing")


def _roughly(point: Point) -> Time:
    return _either(_either(point.reached, point.left), _either(point.planned_in, point.planned_out))


def texts(table: Table, column: Column | None) -> list[str]:
    """A column's cells. Those that differ only in letter case take the first spelling.

    A dash or N/A is read as empty.
    """
    if column is None:
        return [""] * len(table.rows)
    spellings = dict.fromkeys(NOTHING, "")
    cells = (row.cells[column.index] for row in table.rows)
    return [spellings.setdefault(cell.casefold(), cell) for cell in cells]


def _all_times(table: Table, columns: list[Column | None], found: Collected) -> list[list[Time]]:
    """The times in columns that are written in the same form."""
    written = {row.cells[one.index] for one in columns if one for row in table.rows}
    restored = restore_times({cell for cell in written if cell.lower() not in NOTHING})
    if restored:
        cell = min(restored)
        found.warnings.append(
            f"Numbers are read as clock times: {cell} is {restored[cell]}, and the rest likewise."
        )
    return [_times(table, column, restored, found) for column in columns]


def _times(
    table: Table, column: Column | None, restored: Mapping[str, str], found: Collected
) -> list[Time]:
    if column is None:
        return ["missing"] * len(table.rows)
    known: dict[str, Time] = {}
    for row in table.rows:
        if (cell := row.cells[column.index]) not in known:
            try:
                is_blank = cell.lower() in NOTHING
                known[cell] = "missing" if is_blank else read_time_of_day(restored.get(cell, cell))
            except Refused as error:
                known[cell] = "unreadable"
                found.unreadable.append(f"Row {row.number}, column {column.letter}: {error}")
    return [known[row.cells[column.index]] for row in table.rows]


def _point(place: str, *times: Time) -> Point:
    arrival, departure, passed, due_in, due_out, due_past = times
    has_in, has_out = arrival != "missing", departure != "missing"
    due = (due_in, due_out) if due_past == "missing" else (due_past, due_past)
    if has_in and has_out and not (due_past != "missing" and arrival == departure):
        return Point(place, "stop", arrival, departure, *due)
    if passed != "missing" or due_past != "missing":
        # Some systems record a booked pass as a departure.
        time = passed if passed != "missing" else departure
        return Point(place, "pass", time, time, *due)
    stops = has_in or has_out or due != ("missing", "missing")
    return Point(place, "stop" * stops, arrival, departure, *due)


def _split(points: list[Point]) -> Iterator[list[Point]]:
    """Start a new journey wherever a train returns to a place, as it would on another day."""
    journey: dict[str, Point] = {}
    for point in points:
        if point.place in journey:
            if journey[point.place] == point and next(reversed(journey)) == point.place:
                continue  # the same row twice
            yield list(journey.values())
            journey = {}
        journey[point.place] = point
    yield list(journey.values())


def _usually_backwards(journeys: list[list[Point]]) -> set[tuple[str, str]]:
    """Pairs of places that are listed against the clock too often for it to be a wrong time."""
    listed: Counter[tuple[str, str]] = Counter()
    backwards: Counter[tuple[str, str]] = Counter()
    for points in journeys:
        if all(isinstance(p.planned_in, int) or isinstance(p.planned_out, int) for p in points):
            continue
        times = [(point.place, _either(point.reached, point.left)) for point in points]
        for (before, start), (after, end) in pairwise(times):
            if isinstance(taken := elapsed(start, end), int):
                listed[before, after] += 1
                backwards[before, after] += taken < 0
    usual = {pair for pair, count in backwards.items() if count > 1 and 3 * count >= listed[pair]}
    # One train is enough where its places are in alphabetical order.
    return usual | {(a, b) for (a, b), n in backwards.items() if n == listed[a, b] and a < b}


def _in_order(
    points: list[Point], reversed_steps: set[tuple[str, str]], *, is_by_place: bool
) -> list[Point]:
    """By planned times if every point has one. Otherwise as listed, since one wild actual time
    would move its point and invent two links, unless the rows are plainly in some other order.
    """
    planned = _since_first([_either(point.planned_in, point.planned_out) for point in points])
    if len(planned) == len(points):
        return [points[at] for at in sorted(planned, key=planned.__getitem__)]
    actual = _since_first([_either(point.reached, point.left) for point in points])
    backwards = [
        (points[before].place, points[after].place)
        for before, after in pairwise(actual)
        if actual[after] < actual[before]
    ]
    is_usual = not reversed_steps.isdisjoint(backwards)
    if is_by_place or is_usual or len(backwards) > max(1, len(actual) / 3):
        return [points[at] for at in sorted(actual, key=actual.__getitem__)] or points[:1]
    return points


def _either(first: Time, second: Time) -> Time:
    return first if isinstance(first, int) else second


def _since_first(times: list[Time]) -> dict[int, int]:
    first = _first_time(times)
    since = (elapsed(first, time) for time in times)
    return {at: time for at, time in enumerate(since) if isinstance(time, int)}
