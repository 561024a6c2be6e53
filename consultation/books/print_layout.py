"""Entries as the headings, tables and paragraphs of a printed book.

Column widths are worked out here, because the PDF renderer's own way is far slower.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from textwrap import shorten

from consultation.books.annotations import Overlay, Words
from rulebook import layout
from rulebook.content import Content, Kind

# These agree with book.css. Lengths are in points.
_UPRIGHT, _SIDEWAYS = 493.0, 740.0
_PADDING = 0.8  # of a cell, both sides together, in ems
# The first that fits is used: room across the page, and size of type.
_SETTINGS = ((_UPRIGHT, 9), (_UPRIGHT, 8), (_UPRIGHT, 7), *((_SIDEWAYS, pt) for pt in (8, 7, 6, 5)))
_LONGEST_WORD = 14.0  # ems; a longer one, such as a web address, may be broken
_FIGURES = 7.0  # ems; a column no wider than this holds values, and takes no spare room
_BOLD = 1.08
_LONGEST_PLACE = 45  # characters, in a page's footer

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


def fit_columns(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Fit:
    """No word is broken if that can be helped, and a column of prose gets the most room."""
    columns = list(zip(*rows, strict=True))
    needs = [_needs(*pair) for pair in zip(headings or [""] * len(columns), columns, strict=True)]
    least, wanted = [low for low, _ in needs], [high for _, high in needs]
    fitting = ((room, size) for room, size in _SETTINGS if sum(least) * size <= room)
    room, size = next(fitting, _SETTINGS[-1])
    widths = _share(room / size, least, wanted)
    return Fit([round(ems * size, 1) for ems in widths], size, room == _SIDEWAYS)


def _needs(heading: str, cells: Sequence[str]) -> tuple[float, float]:
    """Return the width of a column's longest word, and a width at which few cells wrap."""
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


@dataclass(frozen=True)
class Heading:
    role: str  # section, line or location
    level: int
    words: Words
    place: str  # for the foot of each page that begins under this heading
    anchor: str = ""  # only a heading that is listed in the contents has one
    form = "heading"


@dataclass(frozen=True)
class Paragraph:
    role: str  # title, text or footnote
    cells: list[Words]
    is_changed: bool
    form = "paragraph"


@dataclass(frozen=True)
class Row:
    cells: list[Words]
    is_changed: bool


@dataclass(frozen=True)
class Table:
    headings: Row
    rows: list[Row]
    fit: Fit
    form = "table"

    @property
    def is_changed(self) -> bool:
        return any(row.is_changed for row in (self.headings, *self.rows))


Element = Heading | Paragraph | Table


@dataclass(frozen=True)
class Run:
    """Consecutive elements whose pages are all upright or all sideways."""

    is_sideways: bool
    elements: list[Element]


def runs(overlay: Overlay) -> list[Run]:
    """A table too wide for the page turns it, and takes its headings and footnotes along."""
    elements = list(_elements(overlay))
    turned = [isinstance(one, Table) and one.fit.is_sideways for one in elements]
    for at, one in enumerate(elements[1:], start=1):
        turned[at] |= turned[at - 1] and isinstance(one, Paragraph) and one.role == "footnote"
    for at, one in reversed(list(enumerate(elements[:-1]))):
        leads_in = isinstance(one, Heading) or (isinstance(one, Paragraph) and one.role == "title")
        turned[at] |= turned[at + 1] and leads_in
    grouped = groupby(zip(turned, elements, strict=True), key=lambda pair: pair[0])
    return [Run(is_sideways, [one for _, one in run]) for is_sideways, run in grouped]


def table(headings: Sequence[Words], rows: list[Row]) -> Table:
    fit = fit_columns([one.text for one in headings], [[c.text for c in r.cells] for r in rows])
    return Table(Row(list(headings), any(one.is_changed for one in headings)), rows, fit)


def _elements(overlay: Overlay) -> Iterator[Element]:
    level = 0
    above: list[str] = []  # part of a book may hold 5.3 without 5, and no level may be skipped
    for at, place in enumerate(layout.arrange(overlay.items())):
        content = place.first.content
        if place.section:
            above = [one for one in above if content.section.startswith(f"{one}.")]
            above.append(content.section)
            level = min(len(above), 4)
            words = overlay.heading(place.first, _section)
            yield Heading("section", level, words, _brief(*_section(content)), f"place-{at}")
        if place.line:
            words = overlay.heading(place.first, _line)
            yield Heading("line", level + 1, words, _brief(*_line(content)))
        if place.location:
            below = level + 1 + bool(_line(content)[-1])
            words = overlay.heading(place.first, _location)
            yield Heading("location", below, words, _brief(*_location(content)))
        for block in place.blocks:
            yield from _block(overlay, block)


def _block(overlay: Overlay, block: layout.Block) -> Iterator[Element]:
    if block.title:
        title = overlay.heading(block.parts[0].items[0], _title)
        yield Paragraph("title", [title], title.is_changed)
    for part in block.parts:
        rows = [_row(overlay, item) for item in part.items]
        if part.is_table:
            yield table(overlay.columns(part), rows)
            continue
        for item, row in zip(part.items, rows, strict=True):
            role = "footnote" if item.content.kind is Kind.FOOTNOTE else "text"
            yield Paragraph(role, row.cells, row.is_changed)


def _row(overlay: Overlay, item: layout.Item) -> Row:
    """An entry that has moved is marked as changed, although none of its words differ."""
    cells, (old, new) = overlay.cells(item), overlay.sides(item)
    has_moved = not (old and new and old.place == new.place)
    return Row(cells, has_moved or any(cell.is_changed for cell in cells))


def _brief(*headings: str) -> str:
    """Shorten the headings, so that our own importer still recognises the line as a footer."""
    place = shorten(", ".join(filter(None, headings)), _LONGEST_PLACE, placeholder="…")
    return place and f"Top of page: {place}"


def _section(content: Content) -> tuple[str, ...]:
    return (f"{content.section} {content.section_title}".strip(),)


def _line(content: Content) -> tuple[str, ...]:
    return (content.section, f"{content.line_of_route} {content.line_name}".strip())


def _location(content: Content) -> tuple[str, ...]:
    return content.place


def _title(content: Content) -> tuple[str, ...]:
    return (*content.place, content.table)
