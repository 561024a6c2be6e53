"""A schedule's times, read from its CIF records. No Django."""

import re
from dataclasses import dataclass
from typing import NamedTuple

DAY = 24 * 3600
_SMALL_DROP = 4 * 3600  # a time may be a little before the last without its being tomorrow
_HOUR = re.compile(r"\nL[OIT].{8}(?: {10})?(..)")
_FOR_PASSENGERS = {"T", "D", "U", "R"}


class Traction(NamedTuple):
    """As CIF describes a timing load."""

    power: str
    load: str
    speed: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))


@dataclass(frozen=True)
class Timing:
    """Times are seconds from the midnight before the train starts, and equal for a pass.

    The line, the allowances and the traction are those of the section that follows.
    """

    place: str
    arrives: int
    leaves: int
    movement: str
    is_call: bool  # a stop on the way, and not one that is marked as only for operating reasons
    line: str
    allowances: int
    traction: Traction


def read(points: str, traction: Traction) -> list[Timing]:
    timings: list[Timing] = []
    for record in points.split("\n"):
        record = record.ljust(60)
        if record.startswith("CR"):
            traction = Traction(*(record[a:b].strip() for a, b in ((30, 33), (33, 37), (37, 40))))
        else:
            timings.append(_timing(record, timings[-1].leaves if timings else None, traction))
    return timings


def is_overnight(points: str) -> bool:
    """Whether the train may run past midnight. This is far quicker than reading its times."""
    hours = _HOUR.findall("\n" + points)
    return hours != sorted(hours)


def clock_time(seconds: int) -> str:
    """`20:33½`"""
    hours, rest = divmod(seconds % DAY, 3600)
    return f"{hours:02}:{rest // 60:02}{'½' * bool(rest % 60)}"


def _timing(record: str, previous: int | None, traction: Traction) -> Timing:
    first = second = record[10:15]
    movement, is_call, line, allowances = "stop", False, "", ""
    if record.startswith("LO"):
        line, allowances = record[22:25], record[25:29] + record[41:43]
    elif record.startswith("LI"):
        line, allowances = record[36:39], record[54:60]
        if first.isspace():
            movement, first, second = "pass", record[20:25], record[20:25]
        else:
            second = record[15:20]
            activities = {record[at : at + 2].strip() for at in range(42, 54, 2)} - {""}
            is_call = not activities or bool(activities & _FOR_PASSENGERS)
    arrives = _after(previous, first)
    allowed = sum(_allowance(allowances[at : at + 2]) for at in (0, 2, 4))
    leaves = _after(arrives, second)
    place = record[2:9].partition(" ")[0]
    return Timing(place, arrives, leaves, movement, is_call, line.strip(), allowed, traction)


def _after(previous: int | None, text: str) -> int:
    seconds = int(text[:2]) * 3600 + int(text[2:4]) * 60 + 30 * (text[4] == "H")
    if previous is None:
        return seconds
    return previous + (seconds - previous + _SMALL_DROP) % DAY - _SMALL_DROP


def _allowance(text: str) -> int:
    minutes = text.replace("H", "").strip()
    return (int(minutes) * 60 if minutes.isdecimal() else 0) + 30 * ("H" in text)
