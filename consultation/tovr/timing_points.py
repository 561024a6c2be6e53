"""Reading a train's timing points, as they are typed or pasted."""

import re

from rulebook.network import places
from rulebook.network.journeys import TimingPoint
from tprflow.errors import Refused

MOST_POINTS = 500
MOST_FAULTS = 10
LONGEST_LINE = 200

_GAP = r"[\s,;|]+"
_POINT = re.compile(
    rf"(?P<place>.+?){_GAP}(?P<movement>stops?|pass(?:es)?|s|p)(?:{_GAP}(?P<line>\w{{1,20}}))?",
    re.IGNORECASE,
)
_HEADING = re.compile(rf"(place|location|timing point|tiploc)s?({_GAP}.*)?", re.IGNORECASE)


def read_timing_points(text: str) -> list[tuple[int, TimingPoint]]:
    """Each with its line number. A train stops at its first and last unless they say otherwise."""
    tidied = (line.replace('"', "").strip(" \t\xa0\ufeff,;|") for line in text.splitlines())
    rows = [(number, line) for number, line in enumerate(tidied, 1) if line]
    if long := [number for number, line in rows if len(line) > LONGEST_LINE]:
        raise points_refusal(
            [f"Line {number}: use {LONGEST_LINE} characters or fewer." for number in long]
        )
    if rows and _HEADING.fullmatch(rows[0][1]):
        del rows[0]
    if not 2 <= len(rows) <= MOST_POINTS:
        raise points_refusal([f"Give from 2 to {MOST_POINTS} timing points, one to a line."])
    typed = {
        number: _split(line, is_end=number in (rows[0][0], rows[-1][0])) for number, line in rows
    }
    tiplocs = places.resolve_all(one.place for one in typed.values() if one)
    found: list[tuple[int, TimingPoint]] = []
    faults = []
    for number, point in typed.items():
        if point is None:
            faults.append(f"Line {number}: give the place, then stop or pass.")
        elif isinstance(tiploc := tiplocs[point.place], Refused):
            faults.append(f"Line {number}: {tiploc}")
        elif not 0 < len(tiploc) <= 80:
            faults.append(f"Line {number}: a place's name has from 1 to 80 characters.")
        elif found and found[-1][1].place == tiploc:
            faults.append(f"Line {number}: it is the same place as the one before.")
        else:
            found.append((number, TimingPoint(tiploc, point.movement, point.line)))
    if faults:
        raise points_refusal(faults)
    return found


def points_refusal(faults: list[str]) -> Refused:
    more = [f"There are {len(faults) - MOST_FAULTS} more."] * (len(faults) > MOST_FAULTS)
    return Refused(" ".join([*faults[:MOST_FAULTS], *more]), field="points")


def _split(line: str, *, is_end: bool) -> TimingPoint | None:
    if found := _POINT.fullmatch(line):
        movement = "stop" if found["movement"][0] in "sS" else "pass"
        return TimingPoint(found["place"], movement, (found["line"] or "").upper())
    return TimingPoint(line, "stop") if is_end else None
