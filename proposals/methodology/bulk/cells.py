"""From the cells of a sheet to SRT rows, noting every fault on the way."""

from collections.abc import Callable
from functools import partial
from typing import Any

from proposals.methodology.bulk.columns import HEADINGS
from proposals.methodology.bulk.rows import CellFault, SrtRow
from proposals.methodology.durations import DurationColumn
from proposals.methodology.link_types import read_end, read_link_type
from rulebook.notation import HALF_MINUTE, in_words
from tprflow.errors import Refused
from tprflow.files.table import Ambiguous, Row, Table, take_columns

_LONGEST_SRT = 2 * 3600
_LONGEST_NAME = 60
_LONGEST_REASON = 2000
_LABELS = {heading.key: heading.label for heading in HEADINGS}
_ACTIONS = {
    **dict.fromkeys(("add", "added", "new"), "add"),
    **dict.fromkeys(("amend", "amended", "change", "changed", "update"), "amend"),
    **dict.fromkeys(("delete", "deleted", "remove", "removed"), "delete"),
}


class SheetReader:
    def __init__(self, table: Table, clock: str | None) -> None:
        self.faults: list[CellFault] = []
        self._table = table = take_columns(table, HEADINGS)
        self._columns = table.taken
        self._durations = {
            one.key: DurationColumn(
                table,
                table.taken[one.key],
                one.unit,
                under=_LONGEST_SRT,
                clock=clock,
                is_measured=one.key == "technical_s",
            )
            for one in HEADINGS
            if one.unit and one.key in table.taken
        }
        self._last_column = table.columns[-1]
        self._seen: dict[tuple[str, ...], int] = {}

    def read(self, row: Row) -> SrtRow | None:
        """Read one row. If it has a fault, note the fault and return None."""
        before = len(self.faults)
        if row.overflows:
            message = "There are more cells than headings. Put quotes round any cell with a comma."
            self.faults.append(CellFault(row.number, self._last_column.letter, "none", message))
            return None
        link = self._link(row)
        action = self._read(row, "action", _action)
        technical = self._time(row, "technical_s", required=action != "delete")
        planning, current = self._time(row, "planning_s"), self._time(row, "current_s")
        reason = self._read(row, "reason", partial(_text, most=_LONGEST_REASON))
        if action == "add" and current is not None:
            self.fault(row.number, "current_s", "A new SRT has no current value. Is it amended?")
        if action == "delete" and planning is not None:
            self.fault(row.number, "planning_s", "A deleted SRT has no planning value.")
        if len(self.faults) > before:
            return None
        return SrtRow(
            row.number,
            **link,
            technical_s=None if action == "delete" else technical,
            planning_s=planning,
            current_s=current,
            action=action or ("" if current is None else "amend"),
            reason=reason or "",
        )

    def fault(self, row: int, key: str, message: str) -> None:
        self.faults.append(self._table.fault(row, key if key in self._columns else "from", message))

    def timing_load(self, row: Row) -> str:
        return self._table.cell(row, "timing_load").casefold().removesuffix(".0")

    def notes(self) -> list[str]:
        """How the cells were understood, where the sheet itself does not say."""
        return [note for column in self._durations.values() for note in column.notes()]

    def _link(self, row: Row) -> dict[str, Any]:
        link = {
            "from_place": self._read(row, "from", _text, required=True),
            "to_place": self._read(row, "to", _text, required=True),
            "line": self._read(row, "line", _text) or "",
            "timing_load": self._read(row, "timing_load", _load, required=True),
        }
        if "start" in self._columns and "end" in self._columns:
            link |= {key: self._read(row, key, read_end, required=True) for key in ("start", "end")}
        else:
            both = self._read(row, "type", read_link_type, required=True)
            link["start"], link["end"] = both.split("_") if both else (None, None)
        if None not in link.values():
            key = tuple(part.casefold() for part in link.values())
            if key[0] == key[1]:
                self.fault(row.number, "to", "A link cannot end where it starts.")
            elif (first := self._seen.setdefault(key, row.number)) != row.number:
                self.fault(row.number, "from", f"This is the same SRT as row {first}.")
        return link

    def _time(self, row: Row, key: str, *, required: bool = False) -> Any:
        def read(cell: str) -> int:
            time = self._durations[key].read(_text(cell))
            if not 0 <= time < _LONGEST_SRT:
                raise Refused(f"“{cell}” is {in_words(time)}. An SRT is from 0 to under 2 hours.")
            if key != "technical_s" and time % HALF_MINUTE:
                raise Refused(f"“{cell}” is {in_words(time)}, which is not whole half minutes.")
            return time

        return self._read(row, key, read, required=required)

    def _read(
        self, row: Row, key: str, read: Callable[[str], Any], *, required: bool = False
    ) -> Any:
        cell = (self._table.prose if key == "reason" else self._table.cell)(row, key)
        try:
            if cell:
                return read(cell)
            if required:
                raise Refused(f"Fill in “{_LABELS[key]}”.")
        except Ambiguous as question:
            raise question.at(row.number, self._columns[key].letter) from None
        except Refused as error:
            self.fault(row.number, key, str(error))
        return None


def _text(cell: str, most: int = _LONGEST_NAME) -> str:
    if len(cell) > most:
        raise Refused(f"Use {most:,} characters or fewer.")
    return cell


def _load(cell: str) -> str:
    # Some exports write the class 158 as the number 158.0.
    return _text(cell).removesuffix(".0")


def _action(cell: str) -> str:
    if cell.lower() not in _ACTIONS:
        raise Refused(f"“{cell[:40]}” is not add, amend or delete.")
    return _ACTIONS[cell.lower()]
