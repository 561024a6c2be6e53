"""A file's paragraphs and table rows, before anything is known of what they mean."""

from dataclasses import dataclass

from rulebook.readers.phrases import plain
from rulebook.readers.pieces import Role, Source
from tprflow.files import limits


@dataclass(frozen=True)
class Block:
    """A table row. One cell alone is a paragraph or a row that spans its table; none is a gap.

    Paragraphs within a cell are parted by line feeds. `lefts` holds each cell's left edge in
    points, where the file gives it.
    """

    cells: tuple[str, ...] = ()
    number: int = 0
    lefts: tuple[float, ...] = ()
    role: Role = Role.UNKNOWN
    opens_page: bool = False

    def __post_init__(self) -> None:
        # Every row of a table is filled out to the width of its widest.
        limits.require("A row of a table", len(self.cells), "cells", limits.BOOK_COLUMNS)

    @property
    def flat(self) -> tuple[str, ...]:
        return tuple(cell.replace("\n", " ") for cell in self.cells)

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.flat))

    def source(self, doubt: str = "") -> Source:
        return Source(self.number, (" | ".join(self.flat),), doubt)


GAP = Block()


def tidy(text: str) -> str:
    """A cell's paragraphs, with single spaces and no blank lines."""
    return "\n".join(filter(None, (" ".join(line.split()) for line in plain(text).split("\n"))))
