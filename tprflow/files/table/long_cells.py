"""Text that is too long for a workbook's cell, which continues on a sheet of its own."""

import re

from tprflow.files.table.shape import Grid

LONG_CELLS = "Long cells"

_LONGEST = 32_767  # in UTF-16, where some characters count twice
_PIECE = 16_000
_POINTER = " […] This is too long for a cell. It continues in row {} of the sheet “Long cells”."
_POINTED = re.compile(re.escape(_POINTER).replace(r"\{\}", r"(\d{1,7})") + "$")


def shorten(text: str, continued: Grid) -> str:
    """The text if it fits, or else its start and which new row of `continued` has the rest."""
    if len(text) <= _PIECE or len(text.encode("utf-16-le", "replace")) <= 2 * _LONGEST:
        return text
    continued.append([text[at : at + _PIECE] for at in range(_PIECE, len(text), _PIECE)])
    return text[:_PIECE] + _POINTER.format(len(continued))


def rejoin(grid: Grid, continued: Grid) -> None:
    """Make whole each cell of the grid that `shorten` cut. A continuation is used only once."""
    rest = {str(number): row for number, row in enumerate(continued, 1)}
    for row in grid:
        for across, cell in enumerate(row):
            if cell.endswith("”.") and (found := _POINTED.search(cell)) and found[1] in rest:
                row[across] = cell[: found.start()] + "".join(rest.pop(found[1]))
