"""Detecting the format of a rule book's file, and passing it to the right reader."""

import io
from dataclasses import replace

from rulebook.readers import markdown, phrases, sheet, tabula
from rulebook.readers.book import Book, Header, Progress
from rulebook.readers.layout import flow as layout
from rulebook.readers.layout.pages import read_pages
from rulebook.readers.pieces import Piece
from rulebook.readers.recogniser import recognise
from rulebook.readers.ruled import flow as ruled
from rulebook.readers.ruled.blocks import Block
from rulebook.readers.ruled.front import without_front_matter
from tprflow.errors import Refused
from tprflow.files import archive, confined, limits
from tprflow.files.table.reader import is_workbook
from tprflow.files.text import decode

_QUICK_BYTES = 200_000
_OLD_WORD = "WordDocument".encode("utf-16-le")


def is_quick(size: int, start: bytes) -> bool:
    """Whether a file is plain text that can be read while someone waits."""
    return size <= _QUICK_BYTES and not start.startswith((b"%PDF", b"PK", b"\x1f\x8b", b"\xd0\xcf"))


def read_book(data: bytes, progress: Progress = lambda percent: None) -> Book:
    """Read a whole book, or any run of its pages. What is in the file decides how, not its name."""
    book = _read(archive.opened(io.BytesIO(data), limit_mb=limits.BOOK_MB).read(), progress)
    if not book.entries:
        raise Refused("The file holds no rules, only a cover note, contents or page headers.")
    return book


def _read(data: bytes, progress: Progress) -> Book:
    if data[:1024].lstrip().startswith(b"%PDF"):
        return confined.run(from_pdf, data, seconds=limits.PDF_SECONDS, progress=progress)
    if is_workbook(data) and b"word/document" in data:
        return confined.run(from_word, data, seconds=limits.BOOK_SECONDS)
    if is_workbook(data):
        if _OLD_WORD in data or b"opendocument.text" in data[:100]:
            raise Refused("This is a .doc or .odt document. Open it and save it as .docx.")
        return sheet.from_workbook(data)
    text = decode(data)
    if len(text) > limits.BOOK_TEXT_MB << 20:
        raise Refused(
            f"This is too long to be a rule book. The limit is {limits.BOOK_TEXT_MB} MB of text."
        )
    if len(text) <= _QUICK_BYTES:
        return _from_text(text)
    return confined.run(_from_text, text, seconds=limits.BOOK_SECONDS)


def from_pdf(data: bytes, progress: Progress) -> Book:
    # The PDF and Word libraries take a third of a second to load, which every command would pay.
    from rulebook.readers.pdf.document import read_pieces

    return _recognised(*read_pieces(data, progress), unit="page")


def from_word(data: bytes) -> Book:
    from rulebook.readers.word.document import read_blocks

    return _from_blocks(*read_blocks(data))


def _from_text(text: str) -> Book:
    if not text.strip():
        raise Refused("The file is empty.")
    limits.require("The file", text.count("\n"), "lines", limits.BOOK_LINES)
    if sheet.is_export(text):
        return sheet.from_text(text)
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > limits.BOOK_LINE_LENGTH:
            limits.require(f"Line {number}", len(line), "characters", limits.BOOK_LINE_LENGTH)
    text = phrases.plain(text)
    if markdown.is_markdown(text):
        return _from_blocks(None, markdown.read_blocks(text))
    if separator := tabula.separator(text):
        title, blocks = without_front_matter(tabula.read_blocks(text, separator))
        return _recognised(title, ruled.read_pieces(blocks), unit="row", tables_only=True)
    header, pages = read_pages(text)
    book = _recognised(header, layout.read_pieces(pages))
    return replace(book, doubts=layout.with_surroundings(book.doubts, pages))


def _from_blocks(header: Header | None, blocks: list[Block]) -> Book:
    title, body = without_front_matter(blocks)
    if header and title:
        header = replace(title, **{name: value for name, value in vars(header).items() if value})
    return _recognised(header or title, ruled.read_pieces(body))


def _recognised(
    header: Header | None, pieces: list[Piece], *, unit: str = "line", tables_only: bool = False
) -> Book:
    entries, doubts = recognise(pieces, tables_only=tables_only)
    if header is None and not any(entry.section or entry.line_of_route for entry in entries):
        raise Refused(
            "This does not look like a rule book: it has no running header, section, "
            "line of route or table of rules."
        )
    return Book(header or Header(), entries, doubts, unit)
