"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table.header import SEARCHED, matches
from tprflow.files.table.shape import Grid, Heading

# On a tie the earlier wins: a comma may be a decimal one, and the others are never in a number.
_SEPARATORS = "\t;,|"
# What stops a spreadsheet from reading a cell as a formula or a number.
_GUARDED = re.compile(r"^'(?=[=+\-@])|^=\"([^\"]*)\"$")


def read_delimited(text: str, headings: Sequence[Heading]) -> Grid:
    if declared := re.match(r'"?sep=([^\w"\n])"?[;,\t ]*(?=\n)', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        head = text.lstrip("\n")[:100_000]
        separator = max(_SEPARATORS, key=lambda tried: _fit(head, tried, headings))
    if text.count(separator) > limits.TABLE_CELLS:
        raise limits.table_too_large()
    grid = _split(text.rstrip("\n"), separator)
    if "'" in text or '="' in text:
        return [[_GUARDED.sub(r"\1", cell) for cell in row] for row in grid]
    return grid


def _fit(head: str, separator: str, headings: Sequence[Heading]) -> tuple[int, int]:
    """How many expected headings this separator reveals, and how many rows it makes alike."""
    rows: Grid = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)
        rows.extend(islice(filter(None, reader), SEARCHED))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    found = max((matches(row, headings) for row in rows), default=0)
    return found, max(widths.values(), default=0)


def _split(text: str, separator: str) -> Grid:
    grid: Grid = []
    # An open quote swallows every later line, and this one with them.
    end = "\0"
    lines = io.StringIO(f"{text}\n{end}")
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=separator != " "):
            if len(grid) > limits.TABLE_ROWS or any(row[limits.TABLE_COLUMNS :]):
                raise limits.table_too_large()
            grid.append(row[: limits.TABLE_COLUMNS])
    except csv.Error:
        raise Refused(
            f"Row {len(grid) + 1} has a cell too long to read. Look for an unclosed quotation mark."
        ) from None
    if grid.pop() != [end]:
        raise Refused(f"Row {len(grid) + 1} opens a quotation mark that is never closed.")
    return grid
