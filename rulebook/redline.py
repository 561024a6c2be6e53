"""Old beside new, with the differences by word. No Django."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest

from rulebook.content import Content

Piece = tuple[str, bool]  # text, and whether it differs


@dataclass(frozen=True)
class Redline:
    """Each side is a list of cells, and each cell a list of pieces. A missing side is empty."""

    columns: tuple[str, ...]
    old: list[list[Piece]]
    new: list[list[Piece]]
    width: int


def compare(old: Content | None, new: Content | None) -> Redline:
    either = new or old
    assert either
    sides = zip_longest(old.cells if old else (), new.cells if new else (), fillvalue="")
    cells = [_by_word(before, after) for before, after in sides]
    return Redline(
        either.columns,
        [before for before, _ in cells] if old else [],
        [after for _, after in cells] if new else [],
        len(cells),
    )


def _by_word(old: str, new: str) -> tuple[list[Piece], list[Piece]]:
    before, after = re.findall(r"\S+\s*", old), re.findall(r"\S+\s*", new)
    words = SequenceMatcher(None, old.split(), new.split(), autojunk=False)
    steps = [(tag != "equal", span) for tag, *span in words.get_opcodes()]
    return (
        [("".join(before[a:b]), differs) for differs, (a, b, _, _) in steps if b > a],
        [("".join(after[c:d]), differs) for differs, (_, _, c, d) in steps if d > c],
    )
