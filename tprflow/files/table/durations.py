"""Durations that a spreadsheet has rewritten.

Someone types 3:12 for 3 min 12 s, and the spreadsheet stores 3 hours 12 minutes. So 00:45:00 is
either 45 minutes, as written, or the 45 seconds that were typed.
"""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal

from tprflow.errors import Refused
from tprflow.files.table.shape import Ambiguous
from tprflow.files.table.times import DAY, hours_of

CLOCKS = {
    "minutes_seconds": "Minutes and seconds, changed by the spreadsheet: 00:45:00 is 45 s",
    "hours_minutes": "Hours, minutes and seconds, as written: 00:45:00 is 45 min",
}

_CLOCK = re.compile(
    r"(?:(?:1899-12-3[01]|3[01]/12/1899|00/01/1900)[ T])?"
    r"(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:[.,]0+)?)? ?(?:([AP])\.?M\.?)?"
)
_TENTHS = re.compile(r"(\d{1,2}:[0-5]\d)[.,]0+")
_FRACTION = re.compile(r"0[.,]\d{3,20}|\d[.,]\d{1,20}E-0?\d")
_EXPONENT = re.compile(r"\d(?:[.,]\d{1,20})?[Ee]\+?0?\d")
_SHORT_FRACTION = re.compile(r"0[.,]\d\d?")


class Durations:
    """Reads the cells of one column.

    `parse` reads whatever the spreadsheet has left as it was typed. A time of `under` seconds or
    more is impossible, which may leave a cell only one reading; such a cell shows how the rest of
    the column was written. `clock`, a key of `CLOCKS`, is the person's own answer and comes first.
    """

    def __init__(
        self,
        column: Iterable[str],
        parse: Callable[[str], int],
        *,
        under: int = DAY,
        clock: str | None = None,
    ) -> None:
        written = {cell: time for cell in set(column) if (time := _as_written(cell))}
        self._parse, self._under = parse, under
        self._fractions = any(":" not in cell for cell in written)
        self._clock = clock if clock in CLOCKS else self._proved(written.values())
        self.restored: dict[str, int] = {}
        """The cells read so far as minutes and seconds, for telling the person so."""

    def read(self, cell: str) -> int:
        """Seconds. Raises `Ambiguous`, asking for `clock`, if the cell has two readings."""
        written = _as_written(cell)
        if self._fractions and _SHORT_FRACTION.fullmatch(cell):
            written = self._short_fraction(cell)
        if written is None:
            return self._parse(_as_typed(cell))
        if written % 60 or not written:
            return written
        if written >= self._under or self._clock == "minutes_seconds":
            self.restored[cell] = written // 60
            return written // 60
        if self._clock == "hours_minutes":
            return written
        raise Ambiguous(
            f"“{cell[:40]}” could be {_in_words(written // 60)} or {_in_words(written)}, because "
            "spreadsheets read minutes and seconds as hours and minutes. Say which is meant.",
            field="clock",
            options=CLOCKS,
        )

    def _proved(self, times: Iterable[int]) -> str | None:
        """A cell that is impossible either way proves nothing."""
        proved = {
            "hours_minutes" if time % 60 else "minutes_seconds"
            for time in times
            if (time < self._under if time % 60 else time >= self._under)
        }
        return proved.pop() if len(proved) == 1 else None

    def _short_fraction(self, cell: str) -> int:
        """Among fractions of a day 0.25 is 6:00, unless it also makes sense as it stands."""
        written = round(float(cell.replace(",", ".")) * DAY)
        try:
            typed = self._parse(cell)
        except Refused:
            return written
        if typed != written:
            raise Refused(
                f"“{cell}” could be {_in_words(typed)} or, as a fraction of a day, "
                f"{_in_words(written // 60)}. Write it like 30s or 12 min."
            )
        return written


def _as_typed(cell: str) -> str:
    """Without the dress of a number format: `03:12.0`, `1.92E+02`."""
    if _EXPONENT.fullmatch(cell):
        return f"{Decimal(cell.replace(',', '.')).normalize():f}"
    tenths = _TENTHS.fullmatch(cell)
    return tenths[1] if tenths else cell


def _as_written(cell: str) -> int | None:
    """The seconds that the spreadsheet holds, if the cell is in one of its forms."""
    text = cell.strip().upper()
    if (found := _CLOCK.fullmatch(text)) and (found[3] or found[4]):
        if (hours := hours_of(found[1], found[4])) is None:
            return None
        return hours * 3600 + int(found[2]) * 60 + int(found[3] or 0)
    if _FRACTION.fullmatch(text) and not _SHORT_FRACTION.fullmatch(text.rstrip("0")):
        seconds = float(text.replace(",", ".")) * DAY
        if abs(seconds - round(seconds)) < 0.05:
            return round(seconds)
    return None


def _in_words(seconds: int) -> str:
    parts = ((seconds // 3600, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 s"
