"""Which running times a train's timing points need, and which of them exist."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from itertools import pairwise

from django.db.models import Q

from rulebook.network import register
from rulebook.network.models import Link, Srt
from rulebook.srt import SrtKey


@dataclass(frozen=True)
class TimingPoint:
    """`movement` is stop or pass. `line` is the one on which the train leaves."""

    place: str
    movement: str
    line: str = ""


class Status(StrEnum):
    FOUND = "found"
    MISSING = "missing"
    NO_LINK = "no_link"


@dataclass(frozen=True)
class Section:
    """`lines` are all those between the two points. `srt` is set only when one is found."""

    key: SrtKey
    status: Status
    srt: Srt | None
    lines: tuple[str, ...]


def check(points: Sequence[TimingPoint], timing_load: str, day: date) -> list[Section]:
    """One section for each pair of points, in three queries.

    Where no line is given, the unnamed line's time is taken, else the longest on any line.
    With no links loaded, no link is said not to exist.
    """
    keys = [
        SrtKey(a.place, b.place, a.line, timing_load, a.movement, b.movement)
        for a, b in pairwise(points)
    ]
    if not keys:
        return []
    ends = Q(origin__in={k.origin for k in keys}, destination__in={k.destination for k in keys})
    open_links = Link.railway().filter(ends, valid_from__lte=day).exclude(valid_to__lt=day)
    lines = defaultdict(set)
    for origin, destination, line in open_links.values_list("origin", "destination", "line"):
        lines[origin, destination].add(line)
    versions: dict[SrtKey, dict[str, list[Srt]]] = defaultdict(lambda: defaultdict(list))
    for row in Srt.current().filter(ends, timing_load=keys[0].timing_load).exclude(line="BUS"):
        versions[replace(row.key, line="")][row.line].append(row)
    has_links = Link.current().exists()
    return [
        _section(
            key, versions[replace(key, line="")], lines[key.origin, key.destination], day, has_links
        )
        for key in keys
    ]


def _section(
    key: SrtKey, versions: dict[str, list[Srt]], lines: set[str], day: date, has_links: bool
) -> Section:
    on_day = {line: register.in_force(rows, day) for line, rows in versions.items()}
    timed = {line: srt for line, srt in on_day.items() if srt and srt.seconds is not None}
    known = tuple(sorted({*lines, *timed}))
    srt = timed.get(key.line)
    if not srt and not key.line:
        srt = max(timed.values(), key=lambda one: (one.seconds, one.line), default=None)
    if not srt and key.line in lines and "" not in lines:
        srt = timed.get("")  # agreed without naming a line, so it holds for each of them
    if srt:
        return Section(srt.key, Status.FOUND, srt, known)
    if has_links and (key.line not in known if key.line else not known):
        return Section(key, Status.NO_LINK, None, known)
    only = known[0] if len(known) == 1 else ""
    return Section(replace(key, line=key.line or only), Status.MISSING, None, known)
