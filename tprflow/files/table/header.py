"""Finding the header under any title, and the table under the header."""

from collections.abc import Sequence
from itertools import islice, zip_longest
from unicodedata import normalize

from xlsxwriter.utility import xl_col_to_name

from tprflow.files import limits
from tprflow.files.table.shape import Column, Grid, Heading, Row, Table

SEARCHED = 30
# Invisible characters go, and full-width ones become ordinary. NFKC would also break up ½.
_PLAIN = dict.fromkeys([*range(9), *range(14, 28), 0x7F, 0xAD, 0x200B, 0x200E, 0x200F, 0xFEFF], "")
_PLAIN |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}


def matches(row: Sequence[str], headings: Sequence[Heading]) -> int:
    """How many of the expected headings are in the row."""
    words = [cell for cell in row if cell and not cell[0].isdigit()]
    return sum(any(heading.rank(cell) is not None for cell in words) for heading in headings)


def tabulate(grid: Grid, headings: Sequence[Heading], *, sheet: str = "") -> Table | None:
    """None if there is nothing in the grid."""
    tidied = ((number, _tidy(row)) for number, row in enumerate(grid, 1))
    filled = [(number, row) for number, row in tidied if any(row)]
    if not filled:
        return None
    at = _header_at([row for _, row in islice(filled, SEARCHED)], headings)
    header_row, header = filled[at]
    # A header printed again at the top of each page is not data.
    body = [(number, row) for number, row in filled[at + 1 :] if row != header]
    if len(body) * max((len(row) for _, row in filled), default=0) > limits.TABLE_CELLS:
        raise limits.table_too_large()
    by_column = zip_longest(header, *(row for _, row in body), fillvalue="")
    kept = [(index, cells) for index, cells in enumerate(by_column) if any(cells)]
    columns = (
        Column(to, xl_col_to_name(index), cells[0]) for to, (index, cells) in enumerate(kept)
    )
    squared = islice(zip(*(cells for _, cells in kept), strict=True), 1, None)
    rows = (
        Row(number, cells, any(row[len(header) :]))
        for (number, row), cells in zip(body, squared, strict=True)
    )
    return Table(tuple(columns), tuple(rows), header_row, sheet)


def _tidy(row: list[str]) -> list[str]:
    whole = "".join(row)
    if whole.isascii() and whole.isprintable() and " " not in whole:
        return row
    return [" ".join(normalize("NFC", cell.translate(_PLAIN)).split()) for cell in row]


def _header_at(rows: Grid, headings: Sequence[Heading]) -> int:
    found = [matches(row, headings) for row in rows]
    widths = [sum(map(bool, row)) for row in rows]
    # A title is narrower than the table, even if it happens to be one of the headings.
    wide = [at for at, width in enumerate(widths) if width > max(widths) / 2]
    if max(found) > 1:
        return found.index(max(found))
    return wide[0]
