"""Grouping blocks into paragraphs and tables.

In a book made in Word one ruled table holds a location's name, its titles, its notes and several
tables of rules, so the rows are grouped afresh.
"""

from collections.abc import Iterable

from rulebook.readers import headings
from rulebook.readers.pieces import REPEATED_AT_TOP, Paragraph, Piece, Role, Table
from rulebook.readers.ruled import columns
from rulebook.readers.ruled.blocks import Block


def read_pieces(blocks: Iterable[Block | Piece]) -> list[Piece]:
    """Group blocks into paragraphs and tables. Any that are already pieces pass through."""
    flow = _Flow()
    for block in blocks:
        if isinstance(block, Block):
            flow.take(block)
        else:
            flow.end_table()
            flow.pieces.append(block)
            flow.at_top = 0
    flow.end_table()
    return flow.pieces


def _is_head(block: Block) -> bool:
    return block.role is Role.HEADING or headings.are_column_headings(block.flat)


class _Flow:
    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self.rows: list[Block] = []
        self.model: Block | None = None  # the widest row of the last table with headings
        self.gap = True
        self.at_top = 1

    def take(self, block: Block) -> None:
        if block.opens_page:
            self.end_table()
            self.gap, self.at_top = True, REPEATED_AT_TOP + 1
        if not block.text:
            if len(self.rows) != 1 or not _is_head(self.rows[0]):
                self.end_table()
                self.gap = True
        elif len(block.cells) == 1:
            self.end_table()
            self._add_paragraphs(block)
        else:
            if self.rows and self._opens_another(block):
                self.end_table()
            self.rows.append(block)

    def _opens_another(self, block: Block) -> bool:
        is_other_shape = len(block.cells) != len(self.rows[-1].cells)
        return _is_head(block) or (is_other_shape and headings.is_rule_title(block.flat[0] or " "))

    def _add_paragraphs(self, block: Block) -> None:
        for text in block.cells[0].split("\n"):
            if headings.is_rule_title(text) or headings.section(text):
                self.model = None
            at_top = self.at_top > 0
            self.pieces.append(Paragraph(text, block.source(), self.gap, at_top, role=block.role))
            self.gap, self.at_top = False, self.at_top - 1

    def end_table(self) -> None:
        rows, self.rows = self.rows, []
        if not rows:
            return
        model = max(rows, key=lambda row: len(row.cells))
        if _is_head(rows[0]):
            self.model = model
        elif self.model and not headings.is_rule_title(rows[0].flat[0] or " "):
            self.model = self.model if columns.fits(rows, self.model) else None
            model = self.model or model
        squared = tuple(columns.squared(rows, model))
        self.pieces.append(Table(squared, self.gap, self.at_top > 0, rows[0].role is Role.HEADING))
        self.gap, self.at_top = False, 0
