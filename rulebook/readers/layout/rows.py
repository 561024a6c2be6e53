"""A table's lines to its rows: which lines are wrapped cells, and which start a row."""

from collections.abc import Sequence

from rulebook.readers import headings, wording
from rulebook.readers.layout.extent import is_head
from rulebook.readers.layout.grid import Grid
from rulebook.readers.layout.lines import Line, source_of
from rulebook.readers.pieces import Row
from rulebook.readers.values import is_bare_value, opens_with_value, value_columns

_SHORT_HEADING = 14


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
    if line.spaced or any(map(opens_with_value, texts)):
        return False
    if line.start < head.runs[0].end:
        return len(texts) > 1 and all(map(headings.is_column_heading, texts))
    return all(len(text) <= _SHORT_HEADING or wording.cannot_open(text) for text in texts)


def read_rows(lines: Sequence[Line], grid: Grid) -> tuple[Row, ...]:
    height = heading_height(lines)
    valued = value_columns(grid.headings, grid.width)
    rows: list[_Row] = []
    for at, line in enumerate(lines):
        cells, shared = grid.cells(line)
        if at in (0, height) or (at > height and rows[-1].ends_before(line, cells)):
            rows.append(_Row(grid, valued))
        rows[-1].add(line, cells, shared=shared)
    return tuple(row.finished() for row in rows)


class _Row:
    def __init__(self, grid: Grid, valued: list[int]) -> None:
        self.grid = grid
        self.valued = valued
        self.lines: list[Line] = []
        self.parts: list[list[str]] = [[] for _ in range(grid.width)]
        self.above = [""] * grid.width
        self.doubt = ""

    def add(self, line: Line, cells: list[str], *, shared: bool) -> None:
        self.lines.append(line)
        self.above = cells
        for parts, cell in zip(self.parts, cells, strict=True):
            if cell:
                parts.append(cell)
        if shared:
            self.doubt = "Its words do not line up with the table's columns."

    def finished(self) -> Row:
        cells = tuple(" ".join(parts) for parts in self.parts)
        return Row(cells, source_of(self.lines, self.doubt))

    def ends_before(self, line: Line, cells: list[str]) -> bool:
        again = [at for at in self.valued if self._is_another_value(at, cells[at])]
        if cells[0]:
            return line.spaced or self._ends_before_lead(cells, again)
        if any(is_bare_value(self.parts[at][-1]) and len(self.parts[at]) == 1 for at in again):
            return True
        # Under a merged first cell, a new row shows as fresh words beside a second value.
        return (
            bool(again)
            and any(
                cells[at]
                and not wording.cannot_open(cells[at])
                and not self._runs_on(at, cells[at])
                for at in range(1, again[0])
            )
            or any(is_bare_value(cells[at]) and any(cells[1:at]) for at in again)
        )

    def _ends_before_lead(self, cells: list[str], again: list[int]) -> bool:
        lead = cells[0]
        if any(is_bare_value(cells[at]) and is_bare_value(self.parts[at][-1]) for at in again):
            return True
        if not self.parts[0]:
            return bool(again)
        if not self.above[0]:
            # A value centred on its row stands between the two lines of the first cell.
            is_centred = len(self.lines) > 1 and not any(cells[1:]) and self._opened_alone()
            return not (is_centred or (wording.cannot_open(lead) and not again))
        if any(is_bare_value(cells[at]) for at in again):
            return not (lead[0].islower() or wording.is_unfinished(self.above[0]))
        if self._runs_on(0, lead):
            return False
        if again or (self._has_value() and self._fills_a_gap(cells)):
            return True
        others = [at for at, cell in enumerate(cells) if at and cell]
        if any(self.above[at] and self._runs_on(at, cells[at]) for at in others):
            return False
        if self._awaits_no_value(cells):
            return False
        if not self._wraps(0, lead):
            return True
        return any(not self.above[at] or not self._wraps(at, cells[at]) for at in others) and (
            any(self.parts[1:]) or not wording.is_unfinished(self.above[0])
        )

    def _awaits_no_value(self, cells: list[str]) -> bool:
        """Where every row has a value, a line with none is more of the row above."""
        is_named = bool(self.grid.headings) and len(self.valued) == 1
        return is_named and self._has_value() and not cells[self.valued[0]] and self.grid.width > 2

    def _opened_alone(self) -> bool:
        return not any(self.grid.cells(self.lines[0])[0][at] for at in self.valued)

    def _has_value(self) -> bool:
        return any(self.parts[at] and opens_with_value(self.parts[at][0]) for at in self.valued)

    def _fills_a_gap(self, cells: list[str]) -> bool:
        return any(cell and not above for cell, above in zip(cells, self.above, strict=True))

    def _is_another_value(self, at: int, cell: str) -> bool:
        if not cell or not self.parts[at] or not opens_with_value(cell):
            return False
        last = self.parts[at][-1]
        if is_bare_value(last):
            return True
        if self.above[at] and wording.is_unfinished(last):
            return False
        return opens_with_value(self.parts[at][0]) or len(self.valued) == 1

    def _runs_on(self, at: int, cell: str) -> bool:
        above = self.above[at]
        if not above or is_bare_value(above):
            return False
        return wording.cannot_open(cell) or wording.is_unfinished(above)

    def _wraps(self, at: int, cell: str) -> bool:
        """Whether the cell's first word would not have fitted on the line above."""
        return len(self.above[at]) + 1 + len(cell.split()[0]) >= self.grid.room(at) * 0.75
