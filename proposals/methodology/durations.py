"""A sheet's column of durations, in the unit that the sheet or its kind gives."""

import re
from collections.abc import Iterator
from fractions import Fraction

from proposals.methodology.rounding import whole
from rulebook.notation import Unit, in_words, parse_time
from tprflow.errors import Refused
from tprflow.files.table import Column, Durations, Table

_NUMBER = re.compile(r"(?![1-9]\d{0,2},\d{3}$)-?\d{1,6}(?:[.,]\d{1,20})?")
_WITH_UNIT = re.compile(r"(\S+?) ?(s|secs?|seconds?|m|mins?|minutes?)", re.IGNORECASE)
# The tenths in 3:13.4 or 3m 13.4s.
_TENTHS = re.compile(r"(.*\d ?(?::|'|m[a-z]*) ?\d\d?)[.,](\d{1,20})( ?(?:\"|s[a-z]*)?)")


class DurationColumn:
    """Reads the cells of one column as whole seconds. `under` and `clock` are as for `Durations`.

    A column that `is_measured` comes from a stopwatch or a model, so it may have fractions of a
    second, which are rounded.
    """

    def __init__(
        self,
        table: Table,
        column: Column,
        unit: str,
        *,
        under: int,
        clock: str | None,
        is_measured: bool,
    ) -> None:
        cells = {row.cells[column.index] for row in table.rows}
        numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
        self._column, self._unit = column, Unit(column.unit or unit)
        self._is_measured, self._has_numbers = is_measured, bool(numbers)
        self._decimal_commas = any("," in cell for cell in cells)
        # Under a heading in minutes, 0.625 is a measurement and not a fraction of a day.
        self._is_decimal = is_measured and column.unit == Unit.MINUTES
        self._durations = Durations(cells, self._parse, under=under, clock=clock)
        self._rounded: dict[str, int] = {}

    def read(self, cell: str) -> int:
        if self._is_decimal and _NUMBER.fullmatch(cell):
            return self._parse(cell)
        return self._durations.read(cell)

    def notes(self) -> Iterator[str]:
        """How the cells read so far were understood, where the sheet itself does not say."""
        heading = f"“{self._column.heading[:60]}”"
        if self._has_numbers and not self._column.unit:
            yield f"A bare number under {heading} is read as {self._unit}."
        if example := next(iter(self._durations.restored.items()), None):
            yield (
                f"The spreadsheet turned times under {heading} into times of day. "
                f"{example[0]} is read as {in_words(example[1])}, and the rest likewise."
            )
        if example := next(iter(self._rounded.items()), None):
            yield (
                f"Times under {heading} are rounded to the nearest second: "
                f"{example[0]} is read as {in_words(example[1])}."
            )

    def _parse(self, cell: str) -> int:
        if not self._is_measured:
            return parse_time(cell, self._unit)
        time = self._exactly(cell)
        if 0 < time < 1:
            raise Refused(f"“{cell}” is less than a second. Say the unit in the heading.")
        if time.denominator != 1:
            self._rounded[cell] = whole(time)
        return whole(time)

    def _exactly(self, cell: str) -> Fraction:
        unit = self._unit
        if len(cell) < 60 and (found := _TENTHS.fullmatch(cell)):
            return parse_time(found[1] + found[3], unit) + Fraction(f"0.{found[2]}")
        if (found := _WITH_UNIT.fullmatch(cell)) and _NUMBER.fullmatch(found[1]):
            cell, unit = found[1], Unit.SECONDS if found[2][0] in "sS" else Unit.MINUTES
        if not _NUMBER.fullmatch(cell):
            return Fraction(parse_time(cell, unit))
        if self._decimal_commas and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
            raise Refused(f"“{cell}” could be {cell.replace('.', '')} or {cell.replace('.', ',')}.")
        return Fraction(cell.replace(",", ".")) * (60 if unit is Unit.MINUTES else 1)
