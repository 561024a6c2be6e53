"""The observations of one dwell or link, and their statistics."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from statistics import median, stdev
from typing import NamedTuple, TypedDict

from proposals.methodology.rounding import whole
from tprflow.files import table

LONGEST = 2 * 3600
SMALL_SAMPLE = 20
REASONS = {
    "missing": "A time was not recorded",
    "unreadable": "A time could not be read",
    "backwards": "It ends before it starts",
    "too_long": "It lasts 2 hours or more",
    "early": "The train arrived early",
    "wild": "It is far from the rest",
    "gap": "A timing point is missing or out of order",
}
NOTHING = tuple(sorted(table.NOTHING))  # cells that say there is no value

# 3.5 standard deviations, estimated as 1.4826 times the median absolute deviation.
_DEVIATIONS = 3.5 * 1.4826
_MOST_BINS = 20
_BIN_WIDTHS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600)


class Key(NamedTuple):
    """A dwell has no `to`. `type` is a key of `LINK_TYPES`, or empty if it is not known."""

    place: str
    to: str = ""
    type: str = ""


@dataclass
class Observations:
    times: list[int] = field(default_factory=list)
    planned: list[int] = field(default_factory=list)
    excluded: Counter[str] = field(default_factory=Counter)

    def add(self, time: int | str) -> None:
        """A time in seconds, or the reason that there is none."""
        if isinstance(time, str):
            self.excluded[time] += 1
        elif not 0 <= time < LONGEST:
            self.excluded["backwards" if time < 0 else "too_long"] += 1
        else:
            self.times.append(time)


class Path(NamedTuple):
    """The places that trains took in turn, and the type of the link after each but the last."""

    places: tuple[str, ...]
    types: tuple[str, ...]

    @property
    def calls(self) -> list[str]:
        """`stop` or `pass` at each place; empty where it is not known."""
        last = self.types[-1][-4:] if self.types else "stop"
        return [*(kind[:4] for kind in self.types), last]

    @property
    def links(self) -> list[Key]:
        steps = zip(pairwise(self.places), self.types, strict=True)
        return [Key(place, to, kind) for (place, to), kind in steps]

    @property
    def dwells(self) -> list[Key]:
        """The stops between the two ends."""
        stops = zip(self.places[1:-1], self.calls[1:-1], strict=True)
        return [Key(place) for place, call in stops if call == "stop"]


@dataclass
class Collected:
    """All that was found in a table. `left_out` counts what belongs to no dwell or link."""

    samples: dict[Key, Observations] = field(default_factory=lambda: defaultdict(Observations))
    paths: Counter[Path] = field(default_factory=Counter)
    left_out: Counter[str] = field(default_factory=Counter)
    unreadable: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    trains: int = 0
    whole_minutes: bool = True


class Bin(TypedDict):
    """From `from_s` up to but not including `to_s`."""

    from_s: int
    to_s: int
    count: int


class Sample(TypedDict):
    """`size` and the figures are of the observations kept; `spread_s` is their standard deviation.

    One observation is both the lowest and the highest, so it has no `mean_s` (1.4.13).
    """

    place: str
    to: str
    type: str
    size: int
    small: bool
    mean_s: int | None
    spread_s: float | None
    median_s: float | None
    lowest_s: int | None
    highest_s: int | None
    planned_s: float | None
    kept_between_s: list[int] | None
    excluded: dict[str, int]
    histogram: list[Bin]


def describe(key: Key, found: Observations, *, whole_minutes: bool) -> Sample:
    bounds = _bounds(found.times, whole_minutes=whole_minutes)
    kept = [time for time in found.times if not bounds or bounds[0] <= time <= bounds[1]]
    excluded = found.excluded + Counter(wild=len(found.times) - len(kept))
    return Sample(
        place=key.place,
        to=key.to,
        type=key.type,
        size=len(kept),
        small=len(kept) < SMALL_SAMPLE,
        mean_s=whole(Fraction(sum(kept), len(kept))) if len(kept) > 1 else None,
        spread_s=round(stdev(kept), 1) if len(kept) > 1 else None,
        median_s=median(kept) if kept else None,
        lowest_s=min(kept, default=None),
        highest_s=max(kept, default=None),
        planned_s=median(found.planned) if found.planned else None,
        kept_between_s=bounds,
        excluded={reason: excluded[reason] for reason in REASONS if excluded[reason]},
        histogram=_histogram(kept, finest=60 if whole_minutes else 1),
    )


def _bounds(times: list[int], *, whole_minutes: bool) -> list[int] | None:
    """Find the limits for outliers. They have a minimum width, as the deviation can be zero."""
    if len(times) < 3:
        return None
    middle = median(times)
    deviation = median(abs(time - middle) for time in times)
    reach = max(_DEVIATIONS * deviation, 120 if whole_minutes else 60)
    return [max(0, -int((reach - middle) // 1)), int(middle + reach)]


def _histogram(times: list[int], *, finest: int) -> list[Bin]:
    if not times:
        return []
    low, high = min(times), max(times)
    width = next(w for w in _BIN_WIDTHS if w >= finest and high // w - low // w < _MOST_BINS)
    counts = Counter(time // width for time in times)
    return [
        Bin(from_s=at * width, to_s=(at + 1) * width, count=counts[at])
        for at in range(low // width, high // width + 1)
    ]
