"""Grouping a table's lines into rows, by telling wrapped cells from the starts of rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rulebook.readers import headings, phrases
from rulebook.readers.layout.breaks import RowSoFar
from rulebook.readers.layout.centred import centred_rows
from rulebook.readers.layout.extent import is_head
from rulebook.readers.layout.grid import Grid
from rulebook.readers.layout.lines import Line, source_of
from rulebook.readers.pieces import Row
from rulebook.readers.values import opens_with_value

_SHORT_HEADING = 14
_WIDEST_PLAIN_TABLE = 7
_WIDEST_LIST = 5
_PROSE = 60  # characters in a cell
_MATRIX = "The rows of this matrix may be divided wrongly."
_PROSE_TABLE = "This table of prose may be divided wrongly."


def heading_height(lines: Sequence[Line]) -> int:
    """How many lines the column headings take; none if the table has no known headings."""
    if not is_head(lines[0]):
        return 0
    height = 1
    while height < len(lines) and _is_more_heading(lines[height], lines[0]):
        height += 1
    return height


def _is_more_heading(line: Line, head: Line) -> bool:
    texts = [run.text for run in line.runs]
    if line.spaced or any(opens_with_value(text) or text.split()[0].isdigit() for text in texts):
        return False
    if line.start < head.runs[0].end:
        return len(texts) > 1 and all(map(headings.is_column_heading, texts))
    return all(len(text) <= _SHORT_HEADING or phrases.cannot_open(text) for text in texts)


def read_rows(lines: Sequence[Line], grid: Grid, *, headed: bool) -> tuple[Row, ...]:
    """`headed` means that known column headings, here or above, gave the grid."""
    height = heading_height(lines)
    placed = [grid.cells(line) for line in lines]
    rows = _Rows(grid)
    centred = centred_rows([cells for cells, _ in placed[height:]], grid.valued)
    whole = {first + height: end + height for first, end in centred.items()}
    end = height
    for at, (line, (cells, shared)) in enumerate(zip(lines, placed, strict=True)):
        if at in (0, height) or at in whole or (at == end and cells[0]):
            rows.open(line, cells)
            end = max(end, whole.get(at, 0))
        elif at < end:
            rows.extend(line, cells)
        else:
            rows.place(line, cells)
        if shared:
            rows.found[-1].doubt = "Its words do not line up with the table's columns."
    return tuple(row.finished(headed) for row in rows.found if any(row.parts))


@dataclass
class _Row:
    parts: list[list[str]]
    lines: list[Line] = field(default_factory=list)
    doubt: str = ""

    def finished(self, headed: bool) -> Row:
        cells = tuple(" ".join(parts) for parts in self.parts)
        return Row(cells, source_of(self.lines, self.doubt or self._risk(cells, headed)))

    def _risk(self, cells: tuple[str, ...], headed: bool) -> str:
        """The shapes of row that most often differ from the ruled tables of real books."""
        width, height = len(cells), len(self.lines)
        is_sparse = sum(map(bool, cells)) * 2 <= width
        if width > _WIDEST_PLAIN_TABLE and height > 2:
            return _MATRIX
        if not headed and width > _WIDEST_LIST and (height > 1 or is_sparse):
            return _MATRIX
        if any(map(opens_with_value, cells)):
            return ""
        is_prose = sum(len(parts) > 2 and len(" ".join(parts)) > _PROSE for parts in self.parts) > 1
        return _PROSE_TABLE if is_prose or (not headed and width > 3 and height > 1) else ""


class _Rows:
    """A merged cell can wrap beside several rows. Its words all go to the first, its owner."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.found: list[_Row] = []
        self.above = [""] * grid.width
        self.owners: list[_Row] = []

    def open(self, line: Line, cells: list[str], merged: Sequence[int] = ()) -> None:
        row = _Row([[] for _ in cells])
        self.found.append(row)
        self.owners = [self.owners[at] if at in merged else row for at in range(len(cells))]
        self.extend(line, cells)

    def extend(self, line: Line, cells: list[str]) -> None:
        self.found[-1].lines.append(line)
        for at, cell in enumerate(cells):
            if cell:
                self.owners[at].parts[at].append(cell)
            else:
                self.owners[at] = self.found[-1]
        self.above = cells

    def place(self, line: Line, cells: list[str]) -> None:
        row = RowSoFar(self.grid, self.found[-1].parts, self.owners[0].parts[0], self.above)
        if cells[0] and (line.spaced or row.ends_at_lead(cells)):
            self.open(line, cells)
        elif row.ends_at_value(cells):
            self.open(line, cells, row.merged_columns(cells))
        else:
            self.extend(line, cells)
