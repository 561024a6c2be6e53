"""Dividing one page of a PDF into its ruled tables and the lines of text around them."""

import re
from dataclasses import dataclass

from pdfplumber.page import Page
from pdfplumber.table import Table

from rulebook.readers.pdf import rules
from rulebook.readers.pdf.rules import Shape
from rulebook.readers.pdf.text import TextLine, cell_text, lines_of
from rulebook.readers.ruled.blocks import Block, tidy

Box = tuple[float, float, float, float]

_MOST_LINES = 4000  # more than this is a diagram
_WIDEST_PAGE = 5000  # points
_HEADER_DEPTH = 0.15


@dataclass(frozen=True)
class Ruled:
    top: float
    bottom: float
    rows: list[Block]


def read_page(page: Page) -> list[Ruled | TextLine]:
    """Return the tables and lines from top to bottom, leaving out struck-through text."""
    across, down = rules.drawn(page)
    on_page = [char for char in page.chars if abs(char["x0"]) < _WIDEST_PAGE]
    chars, gone, across = rules.struck(on_page, across)
    found: list[Ruled | TextLine] = []
    for table in _tables(page, across, down):
        inside, outside = _parted(chars, table.bbox)
        rows = _rows(table, inside, gone, page.page_number)
        is_header = table.bbox[3] < page.height * _HEADER_DEPTH and any(
            re.search(r"Planning Rules.*Version", row.text, re.I) for row in rows
        )
        if not is_header:
            found.append(Ruled(table.bbox[1], table.bbox[3], rows))
            chars = [*outside, *inside]
    return sorted([*found, *lines_of(chars)], key=lambda one: one.top)


def _tables(page: Page, across: list[Shape], down: list[Shape]) -> list[Table]:
    if min(len(across), len(down)) < 2 or len(across) + len(down) > _MOST_LINES:
        return []
    settings = {
        "vertical_strategy": "explicit",
        "horizontal_strategy": "explicit",
        "explicit_vertical_lines": down,
        "explicit_horizontal_lines": across,
    }
    # A table within a cell takes its words before the table around it does.
    return sorted(page.find_tables(settings), key=lambda table: table.bbox[3] - table.bbox[1])


def _holds(box: Box, char: Shape) -> bool:
    left, top, right, bottom = box
    return bool(
        top * 2 <= char["top"] + char["bottom"] < bottom * 2
        and left * 2 <= char["x0"] + char["x1"] < right * 2
    )


def _parted(chars: list[Shape], box: Box) -> tuple[list[Shape], list[Shape]]:
    inside: list[Shape] = []
    outside: list[Shape] = []
    for char in chars:
        (inside if _holds(box, char) else outside).append(char)
    return inside, outside


def _rows(table: Table, chars: list[Shape], gone: list[Shape], number: int) -> list[Block]:
    """Read a table's rows. The letters that fall in its cells are removed from `chars`."""
    rows = []
    for top in sorted({cell[1] for cell in table.cells}):
        # A cell merged from above is here too, and blank.
        boxes = sorted(cell for cell in table.cells if cell[1] <= top < cell[3])
        cells = []
        for box in boxes:
            inside, chars[:] = _parted(chars, box) if box[1] == top else ([], chars)
            cells.append(tidy(cell_text(inside, box[2])) if inside else "")
        if any(cells) or not any(_holds(box, char) for box in boxes for char in gone):
            rows.append(Block(tuple(cells), number, tuple(box[0] for box in boxes)))
    return rows
