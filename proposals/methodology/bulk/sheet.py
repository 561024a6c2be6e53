"""A sheet of SRTs, checked and rounded."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from proposals.methodology.bulk.cells import SheetReader
from proposals.methodology.bulk.columns import HEADINGS
from proposals.methodology.bulk.rows import BadSheet, SrtRow
from proposals.methodology.bulk.runs import plan
from proposals.methodology.cumulative import METHODS
from rulebook.notation import half_minutes
from tprflow.errors import Refused
from tprflow.files.table import Table, take_columns

# Gives further faults in the rows that could be read: the row, the key of its column, and why.
Check = Callable[[Sequence[SrtRow]], Iterable[tuple[int, str, str]]]


@dataclass(frozen=True)
class SrtSheet:
    """`notes` say how cells were understood, for the preview."""

    rows: tuple[SrtRow, ...]
    method: str
    notes: tuple[str, ...]


def read_srts(
    table: Table,
    *,
    method: str = "nearest",
    clock: str | None = None,
    check: Check | None = None,
    needs_reasons: bool = True,
) -> SrtSheet:
    """The SRTs in a table that was read with `HEADINGS`. `method` is a key of `METHODS`.

    Unless `needs_reasons`, a departure from the rounding with no reason is a note and not a fault.
    Raises `Ambiguous`, asking for `clock`, or `BadSheet` with every fault.
    """
    if method not in METHODS:
        raise Refused(f"Choose the rounding from: {', '.join(METHODS)}.", field="method")
    table = take_columns(table, HEADINGS)
    reader = SheetReader(table, clock)
    if not table.rows:
        raise Refused("There are headings but no SRTs under them.")
    read = [(row, reader.read(row)) for row in table.rows]
    rows = plan([srt for _, srt in read if srt], method)
    # A faulty row breaks its run, so its neighbours' cumulative values are not yet known.
    unsure = {reader.timing_load(row) for row, srt in read if not srt and method != "nearest"}
    notes = [*table.notes, *reader.notes()]
    for srt in rows:
        if srt.departs and not srt.reason and srt.timing_load.casefold() not in unsure:
            message = (
                f"The rounding gives {half_minutes(srt.method_s or 0)}, not "
                f"{half_minutes(srt.planning_s or 0)}. Give a reason (1.4.10), or leave this blank."
            )
            if needs_reasons:
                reader.fault(srt.row, "planning_s", message)
            else:
                notes.append(f"Row {srt.row}: {message}")
    for fault in check(rows) if check else ():
        reader.fault(*fault)
    if reader.faults:
        raise BadSheet(reader.faults)
    return SrtSheet(tuple(rows), method, tuple(notes))
