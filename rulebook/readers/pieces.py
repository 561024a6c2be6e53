"""What every reader yields and the recogniser takes: paragraphs, and rows grouped in tables."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Source:
    """Where a piece came from, counting lines from 1, and what its reader was unsure of."""

    line: int = 0
    text: tuple[str, ...] = ()
    doubt: str = ""


@dataclass(frozen=True)
class Paragraph:
    """`spaced` means that white space or the edge of the page is above it, and `set_apart` that
    there is more than a line of it. `opens_page` holds for what follows repeated headings too.
    """

    text: str
    source: Source = Source()
    spaced: bool = False
    opens_page: bool = False
    set_apart: bool = False


@dataclass(frozen=True)
class Row:
    cells: tuple[str, ...]
    source: Source = Source()


@dataclass(frozen=True)
class Table:
    """One or more rows of equal width, on one page. The first may be the column headings."""

    rows: tuple[Row, ...]
    spaced: bool = False
    opens_page: bool = False


Piece = Paragraph | Table
