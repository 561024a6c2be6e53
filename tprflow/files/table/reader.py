"""From a file's bytes, or pasted text, to a table."""

import io
from collections.abc import Sequence
from dataclasses import replace

from tprflow.errors import Refused
from tprflow.files import archive, confined, limits
from tprflow.files.table.columns import match_columns
from tprflow.files.table.delimited import read_delimited
from tprflow.files.table.header import tabulate
from tprflow.files.table.shape import NOTHING, Ambiguous, Grid, Heading, Table, some_of
from tprflow.files.table.sheets import Worksheet, read_sheets
from tprflow.files.text import decode


def read_table(
    source: bytes | str,
    headings: Sequence[Heading] = (),
    *,
    sheet: str | None = None,
    hidden_too: bool = False,
) -> Table:
    """Read CSV, TSV, XLSX, XLS or ODS, gzipped or not, or pasted text.

    `headings` help to find the header and the sheet; `take_columns` then gives their columns.
    Hidden and struck-through rows are left out, unless `hidden_too`. Raises `Ambiguous`, asking
    for `sheet`, where more than one sheet could be meant.
    """
    data = source.encode("utf-8", "replace") if isinstance(source, str) else source
    if not is_workbook(data):
        data = archive.opened(io.BytesIO(data), limit_mb=limits.TABLE_MB).read()
    if is_workbook(data):
        sheets = _worksheets(data)
    else:
        sheet, sheets = None, [Worksheet(read_delimited(decode(data), headings))]
    tables = [table for one in sheets if (table := tabulate(one, headings, hidden_too=hidden_too))]
    if not tables:
        raise Refused("There is nothing in the table. It needs a row of headings, then the rows.")
    table = _choose(tables, headings, sheet)
    if others := [f"“{one.sheet}”" for one in tables if one is not table]:
        note = f"The sheet “{table.sheet}” is read, and not {some_of('the sheet', others)}."
        names = tuple(one.sheet for one in tables)
        return replace(table, sheets=names, notes=(note, *table.notes))
    return table


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes) -> dict[str, Grid]:
    """The cells of the visible sheets, by name."""
    return {sheet.name: sheet.grid for sheet in _worksheets(data)}


def _worksheets(data: bytes) -> list[Worksheet]:
    """Open a workbook in a process of its own.

    The library sets aside memory for the whole rectangle of a sheet, so one stray cell in a far
    corner could otherwise take gigabytes from the server.
    """
    try:
        return confined.run(read_sheets, data, seconds=limits.WORKBOOK_SECONDS)
    except confined.OutOfBounds:
        raise limits.table_too_large() from None


def _choose(tables: list[Table], headings: Sequence[Heading], sheet: str | None) -> Table:
    if sheet:
        for table in tables:
            if table.sheet.strip().casefold() == sheet.strip().casefold():
                return table
        message = f"The workbook has no sheet “{sheet}” with anything in it."
    else:
        if len(tables) > 1:
            fits = [_fit(table, headings) for table in tables]
            tables = [table for table, fit in zip(tables, fits, strict=True) if fit == max(fits)]
        if all((one.columns, one.rows) == (tables[0].columns, tables[0].rows) for one in tables):
            return tables[0]
        message = "More than one sheet could hold the table."
    names = [table.sheet for table in tables]
    options = dict(zip(names, names, strict=True))
    raise Ambiguous(f"{message} Choose from: {', '.join(names)}.", field="sheet", options=options)


def _fit(table: Table, headings: Sequence[Heading]) -> tuple[int, int, bool, bool]:
    """Rank a sheet by its headings, and then by whether it is filled in.

    Optional headings count only up to two, so a fuller sheet does not hide a plainer one.
    """
    indexes = {column.letter: column.index for column in table.columns}
    found = {key: indexes[letter] for key, letter in match_columns(table, headings).items()}
    required = [one for one in headings if one.required]
    needed = [found[one.key] for one in required if one.key in found]
    times = [found[one.key] for one in headings if one.is_time and one.key in found]

    def has(cells: tuple[str, ...], at: int) -> bool:
        return cells[at].lower() not in NOTHING

    is_filled = any(
        all(has(cells, at) for at in needed) if needed else any(has(cells, at) for at in times)
        for _, cells, _ in table.rows
    )
    present = sum(one.key in found or one.unless in found for one in required)
    return present, min(len(found), 2), is_filled, bool(table.rows)
