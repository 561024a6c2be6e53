"""A printed line, and the runs of words on it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rulebook.readers.pieces import Source

MOST_COLUMNS = 45  # a line with more runs than this is no table's

_RUN = re.compile(r"\S+(?: \S+)*")


class Run(NamedTuple):
    """Words with single spaces between them, and the position of the first."""

    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass(frozen=True, slots=True)
class Line:
    """A line that is not blank. `gap` counts the blank ones above it."""

    number: int
    printed: str
    runs: tuple[Run, ...]
    words: str
    gap: int

    @classmethod
    def of(cls, number: int, printed: str, *, gap: int) -> "Line":
        runs = tuple(Run(found.start(), found[0]) for found in _RUN.finditer(printed))
        return cls(number, printed, runs, " ".join(run.text for run in runs), gap)

    @property
    def spaced(self) -> bool:
        return self.gap > 0

    @property
    def start(self) -> int:
        return self.runs[0].start


def source_of(lines: Sequence[Line], doubt: str = "") -> Source:
    return Source(lines[0].number, tuple(line.printed for line in lines), doubt)
