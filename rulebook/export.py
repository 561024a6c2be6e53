"""An edition as a spreadsheet that `read_book` reads back."""

from rulebook import editions
from rulebook.models import Edition
from rulebook.readers import sheet
from rulebook.readers.book import Book, Header
from tprflow.files.table import write_csv, write_xlsx


def as_xlsx(edition: Edition) -> bytes:
    book = _book(edition)
    return write_xlsx(sheet.headings(book), sheet.rows(book), sheet="Rules")


def as_csv(edition: Edition) -> bytes:
    book = _book(edition)
    return write_csv(sheet.headings(book), sheet.rows(book))


def _book(edition: Edition) -> Book:
    year = edition.timetable.year
    header = Header(edition.route.name, year, edition.version, edition.published_on)
    return Book(header, [version.content for version in editions.versions_in(edition)])
