"""Rows whose cells are centred from top to bottom, so that a value is not on the first line."""

from collections.abc import Sequence

from rulebook.readers import phrases

_TALLEST_HALF = 8

Shape = frozenset[int]


def centred_rows(lines: Sequence[Sequence[str]], valued: Sequence[int]) -> dict[int, int]:
    """The first line of each centred row, and the line after its last."""
    shapes = [frozenset(at for at, cell in enumerate(cells) if cell) for cells in lines]
    values = frozenset(valued)
    found: dict[int, int] = {}
    free = 0
    for middle in range(1, len(lines) - 1):
        if middle <= free or not _may_be_middle(lines, shapes, middle, values, proven=bool(found)):
            continue
        reach = 1
        while (
            reach < _TALLEST_HALF
            and free < middle - reach
            and middle + reach + 1 < len(lines)
            and _mirror(shapes[middle - reach - 1], shapes[middle + reach + 1], values)
            and not shapes[middle + reach + 1] & shapes[middle] & values
        ):
            reach += 1
        filled = frozenset().union(*shapes[middle - reach : middle + reach + 1])
        if 0 in filled and filled & values:
            free = found[middle - reach] = middle + reach + 1
    return found


def _may_be_middle(
    lines: Sequence[Sequence[str]], shapes: list[Shape], at: int, values: Shape, *, proven: bool
) -> bool:
    above, here, below = shapes[at - 1 : at + 2]
    if not _mirror(above, below, values) or not here - below or above & here & values:
        return False
    # A cell of two lines straddles a cell of one, which no top-aligned table does.
    if (above & below) - here:
        return True
    # With three lines the shape proves nothing: the last line of the row above looks the same.
    if not proven or 0 not in above or phrases.cannot_open(lines[at - 1][0]):
        return False
    return phrases.cannot_open(lines[at][0]) or phrases.is_unfinished(lines[at - 1][0])


def _mirror(above: Shape, below: Shape, values: Shape) -> bool:
    """Notes to the right of the values are often set at the top of a centred row."""
    last = max(values, default=0)
    if 0 in above and above & values:
        return False
    return {at for at in above if at <= last} == {at for at in below if at <= last}
