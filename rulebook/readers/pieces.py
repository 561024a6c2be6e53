"""The paragraphs and tables that every reader produces, and that the recogniser takes in."""

from dataclasses import dataclass
from enum import Enum, auto

# A page can repeat its line of route and its location before a table goes on.
REPEATED_AT_TOP = 2


@dataclass(frozen=True)
class Source:
    """The line, row or page that a piece came from, and what its reader was unsure of."""

    line: int = 0
    text: tuple[str, ...] = ()
    doubt: str = ""


class Role(Enum):
    """What a paragraph is, where its file says so. Otherwise its wording and spacing decide."""

    UNKNOWN = auto()
    HEADING = auto()
    LOCATION = auto()
    TITLE = auto()
    PROSE = auto()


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
    role: Role = Role.UNKNOWN


@dataclass(frozen=True)
class Row:
    cells: tuple[str, ...]
    source: Source = Source()


@dataclass(frozen=True)
class Table:
    """One or more rows of equal width, on one page. The first may be the column headings, and
    `headed` means that the file says it is.
    """

    rows: tuple[Row, ...]
    spaced: bool = False
    opens_page: bool = False
    headed: bool = False


Piece = Paragraph | Table
