"""Which paths cross a link, whether or not they name its ends.

A train is timed only at some points. It passes a place between two that it names if another train
names all three in that order, or if Bplan's distances add up that way.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from django.db.models import Exists, OuterRef, Q

from rulebook.network.models import Link
from rulebook.schedules.models import Hop, Path, Schedule

REACH = 8  # how many points in a row a train may leave out on either side
_SLACK, _SLACK_METRES = 0.1, 300  # Bplan's distances are rough

Pair = tuple[str, str]


@dataclass(frozen=True)
class Crossing:
    """The last point that a path names at or before the link, and the first at or after it."""

    first: int
    last: int


def crossings(origin: str, destination: str) -> dict[int, list[Crossing]]:
    """By the id of each path that runs from one to the other, in that direction."""
    paths = _paths(Q(origin__in=(origin, destination)))
    seen = {
        (tuple(places[max(0, one.first - REACH) : one.last + REACH + 1]), min(one.first, REACH))
        for places in paths.values()
        for one in _find(places, origin, destination, set(), set())
    }
    nearby = {origin, destination, *(place for stretch, _ in seen for place in stretch)}
    metres = _distances(nearby, origin)
    over_origin, over_destination = set(), set()
    for stretch, start in [*seen, *_in_bplan(metres, origin, destination)]:
        end = stretch.index(destination, start)
        over_origin |= set(_hops_over(stretch, start, metres))
        over_destination |= set(_hops_over(stretch, end, metres))
    if both := over_origin | over_destination:
        paths |= _paths(
            Q(origin__in={a for a, _ in both}, destination__in={b for _, b in both}), both
        )
    found = {
        pk: list(_find(places, origin, destination, over_origin, over_destination))
        for pk, places in paths.items()
    }
    return {pk: each for pk, each in found.items() if each}


def _paths(which: Q, only: set[Pair] | None = None) -> dict[int, list[str]]:
    hops = Hop.objects.filter(which)
    if only is None:
        paths = Path.objects.filter(pk__in=hops.values("path"))
    else:
        rows = hops.values_list("path", "origin", "destination")
        paths = Path.objects.filter(pk__in={pk for pk, a, b in rows if (a, b) in only})
    paths = paths.filter(Exists(Schedule.current().filter(path=OuterRef("pk"))))
    return {pk: places.split() for pk, places in paths.values_list("pk", "places")}


def _find(
    places: list[str], origin: str, destination: str, over_a: set[Pair], over_b: set[Pair]
) -> Iterator[Crossing]:
    entered = left_last = None
    for at, hop in enumerate(pairwise([*places, ""])):
        if hop[0] == destination:
            # Having just come the other way by a shorter road, it has gone round a circle.
            circled = (
                entered is not None
                and left_last is not None
                and (at - entered > entered - left_last + REACH)
            )
            if entered is not None and not circled:
                yield Crossing(entered, at)
            entered, left_last = None, at
        if hop[0] == origin or hop in over_a:
            entered = at
        if hop in over_b and entered is not None:
            yield Crossing(entered, at + 1)
            entered = None


def _distances(places: Iterable[str], origin: str) -> dict[Pair, int]:
    """For the links that leave these places, or any place with a link to the origin."""
    feeders = Link.railway().filter(destination=origin).values_list("origin", flat=True)
    links = Link.railway().filter(origin__in={*places, *feeders}, metres__gt=1)
    rows = links.order_by("-metres").values_list("origin", "destination", "metres")
    return {(a, b): metres for a, b, metres in rows if metres}


def _in_bplan(
    metres: dict[Pair, int], origin: str, destination: str
) -> Iterator[tuple[tuple[str, ...], int]]:
    """Stretches through the link whose ends also have a link of their own, of the same length."""
    if (origin, destination) not in metres:
        return
    befores = [(), *((a,) for a, b in metres if b == origin)]
    afters = [(), *((b,) for a, b in metres if a == destination)]
    for before, after in product(befores, afters):
        stretch = (*before, origin, destination, *after)
        if _adds_up(stretch, metres):
            yield stretch, len(before)


def _hops_over(stretch: tuple[str, ...], at: int, metres: dict[Pair, int]) -> Iterator[Pair]:
    for first in range(max(0, at - REACH), at):
        for last in range(at + 1, min(len(stretch), at + REACH + 1)):
            part = stretch[first : last + 1]
            if len(set(part)) == len(part) and _adds_up(part, metres) is not False:
                yield part[0], part[-1]


def _adds_up(stretch: tuple[str, ...], metres: dict[Pair, int]) -> bool | None:
    """Whether going straight is the same road as going by these points. None if it is not known."""
    direct = metres.get((stretch[0], stretch[-1]))
    if not direct:
        return None
    legs = [metres.get(leg, 0) for leg in pairwise(stretch)]
    return abs(sum(legs) - direct) <= direct * _SLACK + _SLACK_METRES if all(legs) else None
