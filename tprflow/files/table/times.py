"""Times of day, as running data and spreadsheets write them."""

import re
from collections.abc import Collection

from tprflow.errors import Refused

DAY = 24 * 3600

_CLOCK = re.compile(
    r"(?:[^:]{6,30}?[ T])??(\d{1,2})(?::|\.(?=\d\d\.))([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]\d+)?|(½|H))?"
    r" ?(?:([AP])\.?M\.?)? ?(?:Z|UTC|GMT|([+-](?:0\d|1[0-4])):?([0-5]\d)?)?"
)
# The working timetable's own form: 0903, or 0903½ and 0903H for the half minute.
_WORKING = re.compile(r"([01]?\d|2[0-3]) ?([0-5]\d)(½|H)?")
_DAYS = re.compile(r"0|(?:0|\d{5})[.,]\d{1,20}|\d[.,]\d{1,20}E-0?\d")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_DOTTED = re.compile(r"([01]?\d|2[0-4])(?:[.,]([0-5]\d?))?")
_UNPADDED = re.compile(r"(\d{1,4})(?:([.,]5|½|H)|[.,]0+)?")


def restore_times(cells: Collection[str]) -> dict[str, str]:
    """Give the clock time that was typed, for each cell that a spreadsheet has made a number.

    A spreadsheet keeps 0004 as 4, and 14.10 as 14.1. One such cell could mean anything, so the
    form is decided from all the times in the table.
    """
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    dotted = [found for cell in numbers if (found := _DOTTED.fullmatch(cell))]
    if len(dotted) == len(numbers) and any(found[2] for found in dotted):
        return {one[0]: f"{one[1]:0>2}:{one[2] or '':0<2}" for one in dotted}
    whole = [cell for cell in numbers if cell.isdecimal()]
    if sum(len(cell) in (5, 6) for cell in whole) > len(cells) / 2:
        padded = {cell: cell.zfill(6) for cell in whole if len(cell) <= 6}
        return {cell: f"{time[:2]}:{time[2:4]}:{time[4:]}" for cell, time in padded.items()}
    unpadded = [found for cell in cells if (found := _UNPADDED.fullmatch(cell))]
    has_long = any(len(found[1]) > 2 for found in unpadded)
    if has_long or (len(whole) == len(numbers) and not any(":" in cell for cell in cells)):
        return {
            one[0]: f"{one[1]:0>4}{'½' * bool(one[2])}"
            for one in unpadded
            if not _WORKING.fullmatch(one[0])
        }
    return {}


def read_time_of_day(cell: str) -> int:
    """Seconds after midnight from `09:03`, `9:03:30 AM`, `0903½`, or a fraction of a day.

    A date in front is passed over.
    """
    text = cell.strip().upper()
    if found := _CLOCK.fullmatch(text):
        hours, seconds = hours_of(found[1], found[5]), int(found[3] or 0) + 30 * bool(found[4])
        zone = int(found[6] or 0) * 3600 + int(f"{(found[6] or '+')[0]}{found[7] or 0}") * 60
        # Some systems count on past 24:00 for a train that runs over midnight.
        if hours is not None and hours < 48:
            return (hours * 3600 + int(found[2]) * 60 + seconds - zone) % DAY
    elif found := _WORKING.fullmatch(text):
        return int(found[1]) * 3600 + int(found[2]) * 60 + 30 * bool(found[3])
    elif _DAYS.fullmatch(text):
        return round(float(text.replace(",", ".")) * DAY) % DAY
    raise Refused(f"“{cell[:40]}” cannot be read as a time of day. Write it like 09:03:30.")


def hours_of(written: str, half: str | None) -> int | None:
    """The hours since midnight, where `half` is `A`, `P` or absent. None if they contradict it."""
    hours = int(written)
    if not half:
        return hours
    return hours % 12 + 12 * (half == "P") if hours <= (23 if half == "P" else 12) else None
