"""Entries as the run of headings, tables and paragraphs that a printed book holds. No database."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from textwrap import shorten

from consultation.books import widths
from consultation.books.marking import Overlay, Words
from rulebook import layout
from rulebook.content import Content, Kind

_LONGEST_PLACE = 45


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
    fit: widths.Fit
    form = "table"

    @property
    def is_changed(self) -> bool:
        return any(row.is_changed for row in (self.headings, *self.rows))


Element = Heading | Paragraph | Table


@dataclass(frozen=True)
class Run:
    """What is printed on pages that lie the same way."""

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
    fit = widths.fit([one.text for one in headings], [[c.text for c in r.cells] for r in rows])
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
    """An entry that has moved to another place has the bar, though none of its words differ."""
    cells, (old, new) = overlay.cells(item), overlay.sides(item)
    has_moved = not (old and new and old.place == new.place)
    return Row(cells, has_moved or any(cell.is_changed for cell in cells))


def _brief(*headings: str) -> str:
    """Short enough for the book's reader to know the whole line as a footer."""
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
