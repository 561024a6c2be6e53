"""A book as a spreadsheet, one row an entry, which holds all that is needed to read it back."""

from collections.abc import Iterator
from itertools import chain, zip_longest

from rulebook.readers.book import Book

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


def headings(book: Book) -> list[str]:
    width = max((max(len(one.cells), len(one.columns)) for one in book.entries), default=1)
    pairs = ((f"Heading {number}", f"Cell {number}") for number in range(1, width + 1))
    return [*_BOOK, *_PLACE.values(), *_SHAPE, *chain.from_iterable(pairs)]


def rows(book: Book) -> Iterator[list[str | int | None]]:
    header = book.header
    about = (header.route, header.year, header.version, str(header.dated or ""))
    for entry in book.entries:
        place = (getattr(entry, name) for name in _PLACE)
        shape = (entry.kind.value, entry.seconds, len(entry.columns), len(entry.cells))
        pairs = zip_longest(entry.columns, entry.cells, fillvalue="")
        yield [*about, *place, *shape, *chain.from_iterable(pairs)]
