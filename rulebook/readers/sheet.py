"""A book as a spreadsheet, one row an entry, which holds all that is needed to read it back."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import chain, count, takewhile, zip_longest

from rulebook.content import Content, Kind
from rulebook.readers.book import Book, Header
from rulebook.readers.values import read_row
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table import Heading
from tprflow.files.table.delimited import read_delimited
from tprflow.files.table.header import SEARCHED
from tprflow.files.table.reader import read_workbook
from tprflow.files.table.shape import Grid

_BOOK = ("Route", "Timetable year", "Version", "Date")
_PLACE = {
    "section": "Section",
    "section_title": "Section title",
    "line_of_route": "Line of route",
    "line_name": "Line name",
    "location": "Location",
    "table": "Table",
}
# Blank cells at the end of a row leave no trace, so the counts are written down.
_SHAPE = ("Kind", "Seconds", "Headings", "Cells")
_FIXED = (*_BOOK, *_PLACE.values(), *_SHAPE)


def headings(book: Book) -> list[str]:
    width = max((max(len(one.cells), len(one.columns)) for one in book.entries), default=1)
    pairs = ((f"Heading {number}", f"Cell {number}") for number in range(1, width + 1))
    return [*_FIXED, *chain.from_iterable(pairs)]


def rows(book: Book) -> Iterator[list[str | int | None]]:
    header = book.header
    about = (header.route, header.year, header.version, str(header.dated or ""))
    for entry in book.entries:
        place = (getattr(entry, name) for name in _PLACE)
        shape = (entry.kind.value, entry.seconds, len(entry.columns), len(entry.cells))
        pairs = zip_longest(entry.columns, entry.cells, fillvalue="")
        yield [*about, *place, *shape, *chain.from_iterable(pairs)]


def is_export(text: str) -> bool:
    lines = text[:20_000].casefold().split("\n")[:SEARCHED]
    return any("section title" in line and "cell 1" in line for line in lines)


def from_text(text: str) -> Book:
    return _read([read_delimited(text, [Heading(name, name) for name in _FIXED])])


def from_workbook(data: bytes) -> Book:
    return _read(list(read_workbook(data).values()))


def _read(grids: list[Grid]) -> Book:
    """Cells are taken as they stand, since the usual table reader tidies their spaces."""
    for grid in grids:
        for at, row in enumerate(grid[:SEARCHED]):
            names = [" ".join(cell.split()).capitalize() for cell in row]
            if "Cell 1" in names:
                return _book(names, list(enumerate(grid[at + 1 :], at + 2)))
    raise Refused("This spreadsheet is not an export of a rule book: it has no column “Cell 1”.")


def _book(names: list[str], body: list[tuple[int, list[str]]]) -> Book:
    if missing := [name for name in _FIXED if name not in names]:
        raise Refused(f"The spreadsheet has lost its column “{missing[0]}”.")
    entries, header = [], None
    for number, cells in body:
        if any(map(str.strip, cells)) and cells != names:
            row = dict(zip_longest(names, map(str.strip, cells[: len(names)]), fillvalue=""))
            try:
                entries.append(_entry(row))
            except Refused as refusal:
                raise Refused(f"Row {number}: {refusal}") from None
            header = header or _header(row)
    return Book(header or Header(), entries, unit="row")


def _header(row: dict[str, str]) -> Header:
    route, year, version, written = (row[name] for name in _BOOK)
    dated = None
    with suppress(ValueError):
        dated = date.fromisoformat(written[:10])
    known = int(year[:4]) if re.fullmatch(r"\d{4}(?:[.,]0+)?", year) else None
    return Header(route or None, known, version.replace(",", ".") or None, dated)


def _entry(row: dict[str, str]) -> Content:
    if (name := row["Kind"].lower()) not in list(Kind):
        raise Refused(f"“{row['Kind'][:40]}” is not a kind. Use one of: {', '.join(Kind)}.")
    kind, cells, columns = Kind(name), _series(row, "Cell"), _series(row, "Heading")
    if not any(cells):
        raise Refused("it has nothing in its cells.")
    if not kind.is_row and len(cells) != (wanted := 1 + (kind is Kind.FOOTNOTE)):
        raise Refused(f"every {kind.label} has {'two cells' if wanted == 2 else 'one cell'}.")
    if len(columns) not in (0, len(cells)):
        raise Refused("it needs as many headings as cells, or none.")
    place = {field: row[heading] for field, heading in _PLACE.items()}
    seconds = _number(row, "Seconds") if row["Seconds"] else None
    entry = Content(kind, cells, columns=columns, seconds=seconds, **place)
    # Someone who edits a cell in the spreadsheet seldom edits its seconds too.
    read = read_row(kind, columns, cells)[1] if kind.is_row else None
    is_stale = None not in (read, seconds) and all(
        value.seconds != seconds for value in entry.values.values()
    )
    return replace(entry, seconds=read) if is_stale else entry


def _series(row: dict[str, str], name: str) -> tuple[str, ...]:
    """Read a row's numbered columns: as many as its count says, or more if more are filled."""
    found = list(takewhile(lambda one: one is not None, (row.get(f"{name} {n}") for n in count(1))))
    filled = max((at + 1 for at, one in enumerate(found) if one), default=0)
    stated = _number(row, f"{name}s") if row[f"{name}s"] else 0
    if not 0 <= stated <= limits.TABLE_COLUMNS:
        raise Refused(f"“{name}s” must be between 0 and {limits.TABLE_COLUMNS}.")
    return tuple(row.get(f"{name} {at + 1}", "") for at in range(max(stated, filled)))


def _number(row: dict[str, str], name: str) -> int:
    if not (found := re.fullmatch(r"(-?\d{1,6})(?:[.,]0{1,2})?", row[name])):
        raise Refused(f"“{name}” holds “{row[name][:40]}”, which is not a whole number.")
    return int(found[1])
