"""A table once it is read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from tprflow.errors import Refused

# Cells as they stand in the source, blank rows included, so that row 1 is at index 0.
Grid = list[list[str]]

_UNIT = re.compile(
    r"(?:^|[\W_])(?:in[\W_])?(?:(s|secs?|seconds?)|(m|mins?|minutes?))\W*$", re.IGNORECASE
)
_ASIDE = re.compile(r"\s*[(\[][^(\[]*[)\]]\W*$")
_LONGEST_HEADING = 100


class Ambiguous(Refused):
    """Only the person can say. Call again with a key of `options` as the argument `field`."""

    def __init__(self, message: str, *, field: str, options: Mapping[str, str]) -> None:
        super().__init__(message, field=field)
        self.options = dict(options)

    def at(self, row: int, column: str) -> "Ambiguous":
        """The same question, saying which cell raised it."""
        message = f"Row {row}, column {column}: {self}"
        return Ambiguous(message, field=self.field or "", options=self.options)


@dataclass(frozen=True)
class Heading:
    """A column that the caller expects. Earlier synonyms are preferred."""

    key: str
    label: str
    synonyms: tuple[str, ...] = ()
    required: bool = False

    @cached_property
    def _names(self) -> list[str]:
        return [_spellings(name)[0] for name in (self.label, self.key, *self.synonyms)]

    def rank(self, text: str) -> int | None:
        """0 for the best name, more for a synonym, None if the text is not this heading."""
        spellings = _spellings(text[:_LONGEST_HEADING])
        ranks = (self._names.index(name) for name in spellings if name in self._names)
        return next(ranks, None)


@lru_cache(maxsize=1024)  # each cell is tried against every heading
def _spellings(text: str) -> tuple[str, ...]:
    """The heading's letters and digits: whole, then without a unit or words in brackets."""
    forms = (text, _UNIT.sub("", text), _ASIDE.sub("", text))
    return tuple(re.sub(r"[\W_]", "", form.casefold()) for form in forms)


@dataclass(frozen=True)
class Column:
    """`index` is its place in each row's cells; `letter` is its place in the source."""

    index: int
    letter: str
    heading: str

    @property
    def unit(self) -> str:
        """`seconds` or `minutes`, where the heading says."""
        found = _UNIT.search(self.heading[:_LONGEST_HEADING])
        return "" if not found else "seconds" if found[1] else "minutes"


class Row(NamedTuple):
    """`overflows` if a line of text has more cells than the header, as after a stray comma."""

    number: int
    cells: tuple[str, ...]
    overflows: bool = False


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    header_row: int
    sheet: str = ""

    def find(self, heading: Heading) -> list[Column]:
        """The columns under this heading, best match first."""
        ranks = ((heading.rank(column.heading), column.index) for column in self.columns)
        found = sorted((rank, index) for rank, index in ranks if rank is not None)
        return [self.columns[index] for _, index in found]
