"""A rule-book file to its entries."""

from rulebook.readers.book import Book, Header
from rulebook.readers.layout.flow import read_pieces
from rulebook.readers.layout.pages import read_pages
from rulebook.readers.recogniser import recognise
from tprflow.errors import Refused
from tprflow.files.text import decode


def read_book(data: bytes) -> Book:
    """Read a whole route book, or any run of its pages, saved as layout text."""
    text = decode(data)
    if not text.strip():
        raise Refused("The file is empty.")
    header, pages = read_pages(text)
    entries, doubts = recognise(read_pieces(pages))
    if header is None and not any(entry.section or entry.line_of_route for entry in entries):
        raise Refused(
            "This does not look like a rule book: it has no running header, section, "
            "line of route or table of rules."
        )
    if not entries:
        raise Refused("The file holds no rules, only a cover note, contents or page headers.")
    return Book(header or Header(), entries, doubts)
