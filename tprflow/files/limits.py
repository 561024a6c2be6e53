"""How much a file may hold, and how forms say so. No Django.

docs/imports.md has these in a table, beside the size of real files. The size of an upload is a
setting, in `tprflow/settings.py`.
"""

from dataclasses import dataclass

from tprflow.errors import Refused

FILES = 20  # in one form
READER_MEMORY_MB = 2048  # for a reader in a process of its own

BOOK_MB = 200  # here and below, once unpacked
BOOK_TEXT_MB = 20
BOOK_LINES = 500_000
BOOK_LINE_LENGTH = 20_000
BOOK_PAGES = 1500
BOOK_COLUMNS = 200
BOOK_SECONDS = 240
PDF_SECONDS = 1800
WORD_MB = 150

TABLE_MB = 200
TABLE_ROWS = 500_000
TABLE_COLUMNS = 500
TABLE_CELLS = 12_000_000
WORKBOOK_SECONDS = 60
RESPONSE_ROWS = 10_000
OBSERVED_SAMPLES = 20_000  # different dwells and links

RECORD_LENGTH = 2000
SCHEDULE_RECORDS = 2000
CIF_PLACES = 200_000

JSON_MB = 20


@dataclass(frozen=True)
class Records:
    """A file of one record to a line, which is never held whole."""

    mb: int
    lines: int

    @property
    def hint(self) -> str:
        return f"Unpacked, it can have {self.mb:,} MB and {self.lines:,} lines."


BPLAN = Records(mb=1000, lines=10_000_000)
CIF = Records(mb=4000, lines=50_000_000)

BOOK_HINT = (
    f"It can have {BOOK_PAGES:,} pages or {BOOK_TEXT_MB} MB of text, in {BOOK_MB} MB unpacked."
)


def table_hint(rows: int = TABLE_ROWS) -> str:
    return f"It can have {rows:,} rows, in {TABLE_MB} MB unpacked."


def require(subject: str, count: int, things: str, most: int) -> None:
    """`The PDF has 2,000 pages. The limit is 1,500.`"""
    if count > most:
        raise Refused(f"{subject} has {count:,} {things}. The limit is {most:,}.")


def table_too_large() -> Refused:
    return Refused(
        f"The table is too large. The limits are {TABLE_ROWS:,} rows, {TABLE_COLUMNS} columns, "
        f"{TABLE_CELLS:,} cells and {TABLE_MB} MB unpacked. Split it, or clear any stray cells."
    )
