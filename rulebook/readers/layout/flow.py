"""Reading pages of layout text as paragraphs and tables, in order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rulebook.readers import headings
from rulebook.readers.book import Doubt
from rulebook.readers.layout.extent import opens_table, table_end
from rulebook.readers.layout.grid import Grid
from rulebook.readers.layout.lines import Line, source_of
from rulebook.readers.layout.prose import paragraph_end
from rulebook.readers.layout.rows import heading_height, read_rows
from rulebook.readers.pieces import REPEATED_AT_TOP, Paragraph, Piece, Table

_FAR_IN = 30
_SURROUNDING = 3


def read_pieces(pages: Sequence[Sequence[Line]]) -> list[Piece]:
    reader = _Reader()
    return [piece for page in pages for piece in reader.read(page)]


def with_surroundings(doubts: Sequence[Doubt], pages: Sequence[Sequence[Line]]) -> list[Doubt]:
    """Add the nearby lines to each doubt, as they show which column a stray word is in."""
    lines = [line for page in pages for line in page]
    spots = {line.number: at for at, line in enumerate(lines)}
    found = []
    for doubt in doubts:
        start = spots[doubt.line]
        end = start + len(doubt.source)
        sides = lines[max(start - _SURROUNDING, 0) : start], lines[end : end + _SURROUNDING]
        above, below = (tuple(line.printed for line in side) for side in sides)
        found.append(replace(doubt, above=above, below=below))
    return found


def read_part(lines: Sequence[Line]) -> list[Piece]:
    """Some lines from the middle of a page."""
    return list(_Reader().read(lines, overleaf=False))


def _paragraph(lines: Sequence[Line], *, opens_page: bool) -> Paragraph:
    first = lines[0]
    is_stray = first.start > _FAR_IN or len(first.runs) > 3
    source = source_of(lines, "This may be part of a table." if is_stray else "")
    text = " ".join(line.words for line in lines)
    return Paragraph(text, source, first.spaced, opens_page, set_apart=first.gap > 1)


class _Reader:
    """Remembers the last table with headings, since it may go on below a note or overleaf."""

    def __init__(self) -> None:
        self.open: Grid | None = None

    def read(self, page: Sequence[Line], *, overleaf: bool = True) -> Iterator[Piece]:
        at = count = 0
        while at < len(page):
            line = page[at]
            overleaf = overleaf and count <= REPEATED_AT_TOP
            if opens_table(page, at):
                end = table_end(page, at)
                lines = page[at:end]
                grid = self._grid(lines, overleaf=overleaf)
                rows = read_rows(lines, grid, headed=self.open is not None)
                yield Table(rows, line.spaced, opens_page=overleaf)
                overleaf = False
            else:
                end = paragraph_end(page, at)
                paragraph = _paragraph(page[at:end], opens_page=overleaf)
                if headings.is_rule_title(paragraph.text) or headings.section(paragraph.text):
                    self.open = None
                yield paragraph
            at, count = end, count + 1

    def _grid(self, lines: Sequence[Line], *, overleaf: bool) -> Grid:
        height = heading_height(lines)
        grid = Grid.of(lines, height)
        if height:
            self.open = grid
        elif self.open and not headings.is_rule_title(lines[0].words):
            if widened := grid.within(self.open, overleaf=overleaf):
                return widened
            self.open = None
        return grid
