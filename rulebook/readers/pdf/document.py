"""Reading a PDF as paragraphs and tables.

The words outside its ruled tables are set out as layout text, with one line standing for each
table, so that headers, front matter and tables with no rules are found as they are there.
"""

import io
import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfplumber.page import Page

from rulebook.readers.book import Header, Progress
from rulebook.readers.layout import flow as layout
from rulebook.readers.layout.extent import opens_table
from rulebook.readers.layout.lines import Line
from rulebook.readers.layout.pages import read_pages
from rulebook.readers.pdf.page import Ruled, read_page
from rulebook.readers.pdf.text import TextLine, paragraphs
from rulebook.readers.pieces import Piece
from rulebook.readers.ruled import flow as ruled
from rulebook.readers.ruled.blocks import GAP, Block, tidy
from tprflow.errors import Refused
from tprflow.files import limits

_SAMPLED = 7
_FEWEST_LETTERS = 20
_NARROWEST_PAGE = 500  # points to the right margin, where no line on the page reaches it
_OUR_BOOK = re.compile(r"WeasyPrint.*: .+ Timetable Planning Rules \d{4}, version ")
_TABLE = "\ufffc"

Item = Ruled | TextLine

# Its warnings are about fonts and colours, and would follow a command's own one line.
logging.getLogger("pdfminer").setLevel(logging.CRITICAL)


def read_pieces(data: bytes, progress: Progress) -> tuple[Header | None, list[Piece]]:
    printed: list[str] = []
    origins: dict[int, tuple[int, Item]] = {}
    is_ours, drawn = _read_pages(data, progress)
    for number, items in enumerate(drawn, 1):
        margin = min((one.words[0]["x0"] for one in items if isinstance(one, TextLine)), default=0)
        printed.append("\f")
        for above, item in zip([None, *items], items, strict=False):
            printed += [""] * _is_spaced(above, item)
            printed.append(_TABLE if isinstance(item, Ruled) else item.laid_out(margin))
            origins[len(printed)] = (number, item)
    header, pages = read_pages("\n".join(printed))
    blocks = (one for page in pages for one in _blocks(page, origins, is_ours=is_ours))
    return header, ruled.read_pieces(blocks)


def _read_pages(data: bytes, progress: Progress) -> tuple[bool, list[list[Item]]]:
    """Return whether this is a book that we printed, and what is on each of its pages."""
    pages = []
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            _check(pdf.pages)
            for page in pdf.pages:
                pages.append(read_page(page))
                page.close()
                progress(100 * page.page_number // len(pdf.pages))
            made = f"{pdf.metadata.get('Producer')}: {pdf.metadata.get('Title')}"
            return bool(_OUR_BOOK.match(made)), pages
    except (Refused, MemoryError):
        raise
    except Exception as error:  # a damaged file can make the parser raise anything
        if any(isinstance(cause, MemoryError) for cause in error.args):
            raise MemoryError from None
        if any(isinstance(cause, PDFEncryptionError) for cause in error.args):
            raise Refused("The PDF is locked with a password. Save a copy without one.") from None
        raise Refused("The PDF is damaged or cut short. Download it again.") from error


def _check(pages: Sequence[Page]) -> None:
    limits.require("The PDF", len(pages), "pages", limits.BOOK_PAGES)
    sample = pages[:: len(pages) // _SAMPLED + 1]
    bare = [page for page in sample if len(page.chars) < _FEWEST_LETTERS]
    if len(bare) * 2 > len(sample) and any(page.images for page in bare):
        raise Refused(
            "This PDF is a scan: its pages are pictures, with no text to read. "
            "Use the PDF that was saved from Word, or the Word document."
        )


def _is_spaced(above: Item | None, item: Item) -> bool:
    if isinstance(above, TextLine) and isinstance(item, TextLine):
        return item.is_spaced_from(above)
    return above is not None and item.top - above.bottom > 9


def _blocks(
    page: list[Line], origins: dict[int, tuple[int, Item]], *, is_ours: bool
) -> Iterator[Block | Piece]:
    number = origins[page[0].number][0]
    items = [origins[line.number][1] for line in page]
    right = max((one.right for one in items if isinstance(one, TextLine)), default=0)
    yield Block(opens_page=True)
    for lines in _stretches(page):
        yield from [GAP] * lines[0].spaced
        here = [origins[line.number][1] for line in lines]
        text = [one for one in here if isinstance(one, TextLine)]
        if not text:
            yield from (row for one in here if isinstance(one, Ruled) for row in one.rows)
        elif is_ours:
            for role, run in groupby(text, key=lambda line: line.role_in_our_book):
                found = paragraphs(list(run), max(right, _NARROWEST_PAGE))
                yield from (Block((tidy(paragraph),), number, role=role) for paragraph in found)
        elif sum(opens_table(lines, at) for at in range(len(lines))) > 1:
            yield from layout.read_part([replace(line, number=number) for line in lines])
        else:
            found = paragraphs(text, max(right, _NARROWEST_PAGE))
            yield from (Block((tidy(paragraph),), number) for paragraph in found)


def _stretches(page: list[Line]) -> Iterator[list[Line]]:
    """Divide a page into its ruled tables and its runs of lines with no space between them."""
    lines = page[:1]
    for above, line in pairwise(page):
        if line.spaced or _TABLE in (line.words, above.words):
            yield lines
            lines = []
        lines.append(line)
    yield lines
