"""Column widths from what a table holds. The renderer's own way is far slower. No Django."""

from collections.abc import Sequence
from dataclasses import dataclass

# These agree with book.css. Lengths are in points.
_UPRIGHT, _SIDEWAYS = 493.0, 740.0
_PADDING = 0.8  # of a cell, both sides together, in ems
# The first that fits is used: room across the page, and size of type.
_SETTINGS = ((_UPRIGHT, 9), (_UPRIGHT, 8), (_UPRIGHT, 7), *((_SIDEWAYS, pt) for pt in (8, 7, 6, 5)))
_LONGEST_WORD = 14.0  # ems; a longer one, such as a web address, may be broken
_FIGURES = 7.0  # ems; a column no wider than this holds values, and takes no spare room
_BOLD = 1.08

# Arial's letters, in ems, rounded up into a few classes.
_EMS = {
    letter: ems
    for letters, ems in (
        (" !',./:;I[]fijlt‘’|", 0.28),
        ('"()*-r{}“”', 0.39),
        ("0123456789#$?JL_abcdeghknopqsuvxyz£–†‡", 0.56),
        ("&ABEFKPSTVXYZ+<=>", 0.67),
        ("CDGHNOQRUw", 0.78),
        ("Mm½", 0.84),
    )
    for letter in letters
}


@dataclass(frozen=True)
class Fit:
    widths: list[float]
    type_size: int
    is_sideways: bool


def fit(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Fit:
    """No word is broken if that can be helped, and a column of prose gets the most room."""
    columns = list(zip(*rows, strict=True))
    needs = [_needs(*pair) for pair in zip(headings or [""] * len(columns), columns, strict=True)]
    least, wanted = [low for low, _ in needs], [high for _, high in needs]
    fitting = ((room, size) for room, size in _SETTINGS if sum(least) * size <= room)
    room, size = next(fitting, _SETTINGS[-1])
    widths = _share(room / size, least, wanted)
    return Fit([round(ems * size, 1) for ems in widths], size, room == _SIDEWAYS)


def _needs(heading: str, cells: Sequence[str]) -> tuple[float, float]:
    """The width of the longest word, and a width at which few cells wrap."""
    longest = max((_ems(word) for cell in set(cells) for word in cell.split()), default=1.0)
    longest = max([longest, *(_ems(word) * _BOLD for word in heading.split())])
    lengths = sorted(_ems(cell) for cell in cells if cell) or [0.0]
    usual = max(lengths[len(lengths) * 9 // 10], min(_ems(heading) * _BOLD, _LONGEST_WORD))
    least = min(longest, _LONGEST_WORD)
    return least + _PADDING, max(least, usual) + _PADDING


def _share(room: float, least: list[float], wanted: list[float]) -> list[float]:
    if sum(least) >= room:
        return _grown(least, least, room)
    if sum(wanted) <= room:
        # Even columns of words, and values of one width, make a page of tables line up.
        even = [max(want, _FIGURES) for want in wanted]
        if sum(even) > room:
            return _grown(wanted, wanted, room)
        wordy = [at for at, want in enumerate(wanted) if want > _FIGURES] or [0]
        return _levelled(even, wordy, room)
    # The square root keeps one long note from squeezing every other column.
    widths = least
    while room - sum(widths) > 0.01:
        short = [max(want - has, 0) ** 0.5 for want, has in zip(wanted, widths, strict=True)]
        widths = list(map(min, wanted, _grown(widths, short, room)))
    return widths


def _grown(widths: list[float], weights: list[float], room: float) -> list[float]:
    each = (room - sum(widths)) / sum(weights)
    return [width + each * weight for width, weight in zip(widths, weights, strict=True)]


def _levelled(widths: list[float], growing: list[int], room: float) -> list[float]:
    """Fill the room by bringing the narrowest of the growing columns up to one width."""
    level = (room - sum(w for at, w in enumerate(widths) if at not in growing)) / len(growing)
    below = [at for at in growing if widths[at] <= level]
    if below and below != growing:
        return _levelled(widths, below, room)
    return [level if at in below else width for at, width in enumerate(widths)]


def _ems(text: str) -> float:
    return sum(_EMS.get(letter, 1.02) for letter in text)
