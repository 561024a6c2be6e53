"""From a file's bytes, or pasted text, to a table."""

import io
from collections.abc import Sequence

from tprflow.errors import Refused
from tprflow.files import archive, confined, limits
from tprflow.files.table.delimited import read_delimited
from tprflow.files.table.header import matches, tabulate
from tprflow.files.table.shape import Ambiguous, Grid, Heading, Table
from tprflow.files.table.sheets import read_sheets
from tprflow.files.text import decode

# XLSX, XLS and ODS workbooks.
#
# They are opened in a process of their own. The library sets aside memory for the whole rectangle
# of a sheet, so one stray cell in a far corner could otherwise take gigabytes from the server.


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes) -> dict[str, Grid]:
    """The visible sheets, by name."""
    try:
        return confined.run(read_sheets, data, seconds=limits.WORKBOOK_SECONDS)
    except confined.OutOfBounds:
        raise limits.table_too_large() from None


# From a file's bytes, or pasted text, to a table.


def read_table(
    source: bytes | str, headings: Sequence[Heading] = (), *, sheet: str | None = None
) -> Table:
    """Read CSV, TSV, XLSX, XLS or ODS, gzipped or not, or pasted text.

    `headings` help to find the header and the sheet; `Table.find` then gives their columns.
    Raises `Ambiguous`, asking for `sheet`, where more than one sheet could be meant.
    """
    data = source.encode("utf-8", "replace") if isinstance(source, str) else source
    if not is_workbook(data):
        data = archive.opened(io.BytesIO(data), limit_mb=limits.TABLE_MB).read()
    if is_workbook(data):
        sheets = read_workbook(data).items()
        found = [tabulate(grid, headings, sheet=name) for name, grid in sheets]
    else:
        sheet, found = None, [tabulate(read_delimited(decode(data), headings), headings)]
    tables = [table for table in found if table]
    if not tables:
        raise Refused("There is nothing in the table. It needs a row of headings, then the rows.")
    return _choose(tables, headings, sheet)


def _choose(tables: list[Table], headings: Sequence[Heading], sheet: str | None) -> Table:
    if sheet:
        for table in tables:
            if table.sheet.strip().casefold() == sheet.strip().casefold():
                return table
        message = f"The workbook has no sheet “{sheet}” with anything in it."
    else:
        fits = [_fit(table, headings) for table in tables]
        tables = [table for table, fit in zip(tables, fits, strict=True) if fit == max(fits)]
        if len(tables) == 1:
            return tables[0]
        message = "More than one sheet could hold the table."
    names = [table.sheet for table in tables]
    options = dict(zip(names, names, strict=True))
    raise Ambiguous(f"{message} Choose from: {', '.join(names)}.", field="sheet", options=options)


def _fit(table: Table, headings: Sequence[Heading]) -> tuple[int, int, bool]:
    """Optional headings count only up to two, so a fuller sheet does not hide a plainer one."""
    header = [column.heading for column in table.columns]
    required = [heading for heading in headings if heading.required]
    return matches(header, required), min(matches(header, headings), 2), bool(table.rows)
