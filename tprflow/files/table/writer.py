"""Templates and exports in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

import xlsxwriter

from tprflow.files.table.long_cells import LONG_CELLS, shorten

Cells = Sequence[str | int | float | None]

_FORMULA = re.compile(r"\s*[=+\-@]")
_WIDEST = 60


def write_csv(header: Sequence[str], rows: Iterable[Cells]) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that would run as a formula gains a `'`."""
    out = io.StringIO()
    csv.writer(out).writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in (header, *rows)
    )
    return out.getvalue().encode("utf-8-sig")


def write_xlsx(header: Sequence[str], rows: Iterable[Cells], *, sheet: str = "Table") -> bytes:
    """One sheet. Its columns are formatted as text, so 3:12 typed in later is left alone.

    Text that is too long for a cell continues on a second sheet, and the cell says so.
    """
    out, continued = io.BytesIO(), list[list[str]]()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        page = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", sheet)[:31].strip() or "Table")
        text, number = book.add_format({"num_format": "@"}), book.add_format()
        bold = book.add_format({"num_format": "@", "bold": True})
        widths: dict[int, int] = {}
        for down, row in enumerate((header, *rows)):
            for across, cell in enumerate(row):
                widths[across] = max(widths.get(across, 8), len(str(cell)))
                if isinstance(cell, int | float):
                    page.write_number(down, across, cell, number)
                elif cell:
                    shown = shorten(cell, continued)
                    page.write_string(down, across, shown, text if down else bold)
        for across, width in widths.items():
            page.set_column(across, across, min(width, _WIDEST) + 2, text)
        page.freeze_panes(1, 0)
        if continued:
            rest = book.add_worksheet(LONG_CELLS)
            for down, pieces in enumerate(continued):
                for across, piece in enumerate(pieces):
                    rest.write_string(down, across, piece, text)
    return out.getvalue()
