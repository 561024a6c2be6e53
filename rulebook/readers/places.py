"""Telling a location's name from a block's title, which layout text prints alike."""

import re
from collections.abc import Sequence

from rulebook.readers import headings
from rulebook.readers.pieces import Paragraph, Piece, Table

_PLACE_WORD = re.compile(
    r"\b(?:Junctions?|Jn|Jcn|Loops?|Sidings?|Yard|Depot|Station|Signal|Terminal|Road|Park|LC)\b"
    r"|\b(?:JUNCTIONS?|JN|JCN|LOOPS?|SIDINGS?|YARD|DEPOT)\b"
)


def same_place(one: str, other: str) -> bool:
    return _key(one) == _key(other)


def _key(name: str) -> str:
    name = re.sub(r"\([^()]*\)|\bcont(?:inued|d)?\b", "", name.lower().replace("&", "and"))
    return re.sub(r"\W", "", re.sub(r"\b(?:jn|jcn)\b", "junction", name))


class Places:
    """The names that the book itself lists, as timing points and as stations."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._listed = {
            _key(row.cells[0])
            for piece in pieces
            if isinstance(piece, Table)
            and piece.rows[0].cells[0].lower() in ("timing point", "station")
            for row in piece.rows[1:]
        } - {""}

    def lists(self, text: str) -> bool:
        return text[0].isupper() and _key(text) in self._listed and not headings.is_title(text)

    def names_one(self, paragraph: Paragraph, after: Piece | None, *, expected: bool) -> bool:
        """Whether it names a location. One is `expected` first, or under a line of route."""
        text = paragraph.text
        if len(text) > 100 or paragraph.source.doubt:
            return False
        if not (paragraph.spaced or expected):
            return False
        if self.lists(text):
            return True
        if not headings.could_be_place(text):
            return False
        if after is None or after.spaced or expected or paragraph.set_apart:
            return True
        if isinstance(after, Table):
            is_headed = headings.are_column_headings(after.rows[0].cells)
            return bool(_PLACE_WORD.search(text)) or (paragraph.opens_page and is_headed)
        is_block = headings.is_title(after.text) or after.text.startswith(
            ("See ", "Refer ", "Please ")
        )
        return is_block or paragraph.opens_page or bool(_PLACE_WORD.search(text))
