"""Making rows of equal width from rows with merged cells or stacked values."""

from collections.abc import Iterator, Sequence

from rulebook.readers.pieces import Row
from rulebook.readers.ruled.blocks import Block
from rulebook.readers.values import is_bare_value, opens_with_value

_SAME_EDGE = 8  # points
_STACKED = "Its values are stacked in one cell, so their words may be divided wrongly."


def fits(rows: Sequence[Block], model: Block) -> bool:
    """Whether rows with no headings of their own could stand under an earlier table's."""
    widest = max(rows, key=lambda row: len(row.cells))
    if len(widest.cells) >= len(model.cells):
        return len(widest.cells) == len(model.cells)
    return all(any(abs(a - b) < _SAME_EDGE for b in model.lefts) for a in widest.lefts)


def squared(rows: Sequence[Block], model: Block) -> Iterator[Row]:
    for row in rows:
        yield from _unstacked(placed(row, model), row)


def placed(row: Block, model: Block) -> tuple[str, ...]:
    """A merged cell's words go to the first column that it covers."""
    cells = dict(zip(_columns(row, model), row.cells, strict=True))
    return tuple(cells.get(at, "") for at in range(len(model.cells)))


def _columns(row: Block, model: Block) -> list[int]:
    width, count = len(model.cells), len(row.cells)
    if count == width or not (row.lefts and model.lefts):
        return list(range(count))
    found: list[int] = []
    for left in row.lefts:
        free = range(found[-1] + 1 if found else 0, width - count + len(found) + 1)
        found.append(min((abs(model.lefts[at] - left), at) for at in free)[1])
    return found


def _unstacked(cells: Sequence[str], row: Block) -> Iterator[Row]:
    """Give each stacked value its own row, since 2 above ½ would otherwise be read as 2½."""
    parts = [cell.split("\n") for cell in cells]
    height = next((len(lines) for lines in parts[1:] if is_stack(lines)), 1)
    is_even = height == 1 or any(len(lines) == height and not is_stack(lines) for lines in parts)
    split = [lines if len(lines) == height else [" ".join(lines)] for lines in parts]
    for at in range(height):
        source = row.source("" if is_even or at else _STACKED)
        yield Row(tuple(lines[at] if at < len(lines) else "" for lines in split), source)


def is_stack(lines: Sequence[str]) -> bool:
    if len(lines) < 2 or lines[0].startswith("(") or not is_bare_value(lines[0]):
        return False
    return all(opens_with_value(line) and line[0] not in "(-–" for line in lines)
