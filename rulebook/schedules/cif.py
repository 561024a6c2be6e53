"""Reading a CIF file into headers, locations and schedules. No Django.

A schedule's timing points are checked here but kept as text, for `timings` to read when needed.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from tprflow.errors import Refused
from tprflow.files import limits

_TIME = r"(?:[01]\d|2[0-3])[0-5]\d"
_POINT = re.compile(
    rf"\nL(?:I(?=.{{8}}(?: {{10}}{_TIME}|{_TIME}[ H]{_TIME}))|[OT](?=.{{8}}{_TIME}))"
    r"([!-~]{7}|[!-~]{1,6}+(?= ))",
    re.ASCII,
)
RECORD = re.compile(
    r"HD.{44}[FU]|BS[NRD].{6}[0-9]{6}|T[IA][A-Z0-9 ]{7}[0-9 ]{8}|AA[NRD].{12}[0-9]{6}"
)
_NOT_TRAINS = ("B", "5", "S", "4")  # buses and ships
_COUNTED_ONLY = ("AA", "ZZ", "TN", "LN")


class Header(NamedTuple):
    reference: str
    follows: str
    is_update: bool
    extracted_on: date | None = None


class Location(NamedTuple):
    """TI inserts, TA amends and perhaps gives a `new_tiploc`, TD deletes."""

    kind: str
    tiploc: str
    name: str
    new_tiploc: str


class Train(NamedTuple):
    """One BS record and what follows it. Dates are ISO text. A bus or ship has no `places`."""

    uid: str
    starts_on: str
    stp: str
    ends_on: str
    days: str
    headcode: str
    operator: str
    power: str
    load: str
    speed: str
    places: str  # TIPLOCs, with a space between
    points: str  # the LO, LI, CR and LT records
    action: str


def header(line: str) -> Header | None:
    if not line.startswith("HD") or line[46:47] not in ("F", "U"):
        return None
    try:
        extracted_on = date.fromisoformat(_day(line[26:28] + line[24:26] + line[22:24]))
    except ValueError:
        extracted_on = None
    return Header(line[32:39].strip(), line[39:46].strip(), line[46] == "U", extracted_on)


class Reader:
    """Yields records in the order of the file. `strays` are those that were skipped."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = lines
        self.counts: Counter[str] = Counter()
        self.strays = 0
        self.first_stray = 0

    def __iter__(self) -> Iterator[Header | Location | Train]:
        basic, extra, began = "", "", 0
        points: list[str] = []
        open_until = 0  # between an LO and its LT, the last line that the schedule may reach
        for number, line in enumerate(self._lines, start=1):
            kind = line[:2]
            if number <= open_until and kind in ("LI", "CR", "LT", "LO"):
                points.append(line)
                open_until = 0 if kind == "LT" else open_until
            elif kind == "BS":
                if basic:
                    yield self._train(basic, extra, points, began)
                basic, extra, began, points, open_until = line, "", number, [], 0
            elif kind == "LO" and basic and not points:
                points, open_until = [line], number + limits.SCHEDULE_RECORDS - 1
            elif kind == "BX" and basic and not extra:
                extra = line
            elif record := self._other(kind, line, number):
                yield record
        if basic:
            yield self._train(basic, extra, points, began)
        if not self.counts.keys() & {"HD", "BS", "TI", "TA", "TD"}:
            raise Refused("This is not a CIF file: it has no schedules and no header.")

    def _other(self, kind: str, line: str, number: int) -> Header | Location | None:
        record: Header | Location | None = header(line)
        if record:
            if self.counts:
                raise Refused(f"Line {number} is a header. Load each file by itself.")
        elif kind in ("TI", "TA", "TD") and (tiploc := line[2:9].strip()).isalnum():
            record = Location(kind, tiploc, line[18:44].strip(), line[72:79].strip())
        elif kind not in _COUNTED_ONLY:
            if line.strip(" \t\x1a") and not line.startswith("/!!"):  # which marks a comment
                self.strays += 1
                self.first_stray = self.first_stray or number
            return None
        self.counts[kind] += 1
        return record

    def _train(self, basic: str, extra: str, points: list[str], number: int) -> Train:
        uid, action, stp = basic[3:9], basic[2:3], basic[79:80]
        try:
            starts_on, ends_on, days = _validity(action, stp, basic[9:28])
            text, places = "", ""
            if points:
                text = "\n".join(points)
                places = self._places(text, points)
            elif action != "D" and stp != "C":
                raise ValueError("it has no timing points. The file may have been cut short")
        except ValueError as fault:
            raise Refused(f"Line {number}, schedule {uid.strip()}: {fault}.") from None
        self.counts["BS"] += 1
        if extra:
            self.counts["BX"] += 1
        if basic[29] in _NOT_TRAINS or stp == "C":
            text = places = ""
        return Train(
            uid,
            starts_on,
            stp,
            ends_on,
            days,
            basic[32:36].strip(),
            extra[11:13].strip(),
            basic[50:53].strip(),
            basic[53:57].strip(),
            basic[57:60].strip(),
            places,
            text,
            action,
        )

    def _places(self, text: str, points: list[str]) -> str:
        if not points[-1].startswith("LT"):
            if len(points) == limits.SCHEDULE_RECORDS:
                raise ValueError(f"it has more than {len(points):,} records, the limit")
            raise ValueError("it has no last timing point. The file may have been cut short")
        if "\nLO" in text:
            raise ValueError("it has two first timing points. Some lines may have been lost")
        found, changes = _POINT.findall("\n" + text), text.count("\nCR")
        if len(found) + changes != len(points):
            bad = next(one for one in points if one[:2] != "CR" and not _POINT.match("\n" + one))
            raise ValueError(f"the place or time in “{bad[:25].strip()}” cannot be read")
        counts = self.counts
        counts["LO"] += 1
        counts["LI"] += len(found) - 2
        counts["LT"] += 1
        if changes:
            counts["CR"] += changes
        return " ".join(found)


@lru_cache(maxsize=2**14)
def _validity(action: str, stp: str, text: str) -> tuple[str, str, str]:
    if action not in ("N", "R", "D"):
        raise ValueError(f"its transaction is “{action}”, not N, R or D")
    if stp not in ("C", "N", "O", "P"):
        raise ValueError("column 80 does not hold C, N, O or P")
    if action == "D":
        return _day(text[:6]), "", ""
    if not re.fullmatch("[01]{7}", text[12:]):
        raise ValueError(f"its days “{text[12:]}” are not seven ones and noughts")
    return _day(text[:6]), _day(text[6:12]), text[12:]


def _day(text: str) -> str:
    if text == "999999":  # no end
        return date.max.isoformat()
    if re.fullmatch("[0-9]{6}", text):
        with suppress(ValueError):
            return date.fromisoformat(("20" if text < "60" else "19") + text).isoformat()
    raise ValueError(f"“{text}” is not a date written YYMMDD")
