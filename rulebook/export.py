"""An edition as a spreadsheet that `read_book` reads back."""

from rulebook import editions
from rulebook.models import Edition
from rulebook.readers import sheet
from rulebook.readers.book import Book, Header
from tprflow.files.table import write_xlsx


def as_xlsx(edition: Edition) -> bytes:
    year = edition.timetable.year
    header = Header(edition.route.name, year, edition.version, edition.published_on)
    book = Book(header, [version.content for version in editions.versions_in(edition)])
    return write_xlsx(sheet.headings(book), sheet.rows(book), sheet="Rules")
