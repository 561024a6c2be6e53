"""Dwells and links from trains' actual times."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise

from proposals.methodology.observed.journeys import Point, Time, elapsed, read_journeys
from proposals.methodology.observed.samples import Collected, Key, Observations, Path
from tprflow.files.table import Column, Table

_EARLY = 60

_Pair = tuple[str, str]


def collect_running(table: Table, columns: Mapping[str, Column], *, drop_early: bool) -> Collected:
    found = Collected()
    journeys = _with_calls(read_journeys(table, columns, found))
    orders = [tuple(point.place for point in journey) for journey in journeys]
    false_links = _false_links(Counter(orders))
    for journey, places in zip(journeys, orders, strict=True):
        _add_dwells(journey, found, drop_early=drop_early)
        types = tuple(f"{before.call}_{after.call}" for before, after in pairwise(journey))
        for at, (before, after) in enumerate(pairwise(journey)):
            if at in false_links[places]:
                found.left_out["gap"] += 1
                continue
            link = found.samples[Key(before.place, after.place, types[at])]
            link.add(elapsed(before.left, after.reached))
            _add_planned(link, elapsed(before.planned_out, after.planned_in))
        if types:
            found.paths[Path(places, types)] += 1
    if "train" in columns and not {"pass", "planned_pass"} & columns.keys():
        found.warnings.append("No column gives passing times, so every time counts as a stop.")
    return found


def _add_dwells(journey: list[Point], found: Collected, *, drop_early: bool) -> None:
    for point in journey:
        dwell = elapsed(point.reached, point.left)
        at_an_end = len(journey) > 1 and (point is journey[0] or point is journey[-1])
        if point.call != "stop" or (at_an_end and dwell == "missing"):
            continue
        ahead = elapsed(point.reached, point.planned_in)
        early = drop_early and isinstance(ahead, int) and ahead >= _EARLY
        sample = found.samples[Key(point.place)]
        sample.add("early" if early and isinstance(dwell, int) else dwell)
        _add_planned(sample, elapsed(point.planned_in, point.planned_out))


def _add_planned(sample: Observations, time: Time) -> None:
    if isinstance(time, int):
        sample.planned.append(time)


def _with_calls(journeys: list[list[Point]]) -> list[list[Point]]:
    """A row with no times gives no observation. It is counted against the usual call there."""
    stops: Counter[str] = Counter()
    for journey in journeys:
        for point in journey:
            stops[point.place] += (point.call == "stop") - (point.call == "pass")
    return [
        [
            p if p.call else p._replace(call="stop" if stops[p.place] > 0 else "pass")
            for p in journey
        ]
        for journey in journeys
    ]


def _false_links(orders: Counter[tuple[str, ...]]) -> dict[tuple[str, ...], set[int]]:
    """For each order of places, which neighbours are not really joined by a link.

    Two places are not joined if at least a third of the trains between them are timed somewhere
    on the way. Nor are two that lie between such gaps and usually come the other way round.
    """
    direct: Counter[_Pair] = Counter()
    onward: dict[str, set[str]] = defaultdict(set)
    for places, trains in orders.items():
        for before, after in pairwise(places):
            direct[before, after] += trains
            onward[before].add(after)
    indirect: Counter[_Pair] = Counter()
    for places, trains in orders.items():
        where = {place: at for at, place in enumerate(places)}
        for place, at in where.items():
            for later in onward[place] & where.keys():
                indirect[place, later] += trains * (where[later] > at + 1)
    false_links = {}
    for places in orders:
        pairs = list(pairwise(places))
        gaps = {at for at, pair in enumerate(pairs) if 2 * indirect[pair] >= direct[pair]}
        false_links[places] = gaps | {
            at
            for at, (before, after) in enumerate(pairs)
            if {at - 1, at + 1} <= gaps and direct[after, before] > direct[before, after]
        }
    return false_links
