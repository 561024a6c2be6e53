"""The columns that a kind of sheet declares, a table once it is read, and its faults."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

from tprflow import wording
from tprflow.errors import Refused

# Cells as they stand in the source, blank rows included, so that row 1 is at index 0.
Grid = list[list[str]]

# Cells that say there is no value, in lower case.
NOTHING = frozenset(
    {"", "-", "--", "---", "–", "—", "−", "n/a", "n.a.", "n.a", "n\\a", "#n/a", "na", "nan"}
    | {"null", "none", "not applicable", "(blank)", "\\n"}
)
# A heading's rank is at least this if it matches only once its words in brackets are ignored.
LOOSE = 1000

_UNIT = re.compile(
    r"(?:^|[\W_])(?:in[\W_])?(?:(s|secs?|seconds?)|(m|mins?|minutes?))\W*$", re.IGNORECASE
)
_UNIT_WITHIN = re.compile(r"\b(?:(secs|seconds)|(mins|minutes))\b", re.IGNORECASE)
_CLOCK_FORM = re.compile(
    r"\W*\b(?:(?:hh?:)?(?:mm?|mins?|minutes) ?(?::|/|and) ?(?:ss?|secs?|seconds)|hh?:?mm)\W*$",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"\s*[(\[][^(\[]*[)\]]\W*$")
_LONGEST_HEADING = 100
_MOST_NAMED = 10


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
class CellFault:
    """`column` is the letter in the source; it is empty for a column that is missing."""

    row: int
    column: str
    heading: str
    message: str

    def __str__(self) -> str:
        where = f", column {self.column} ({self.heading[:60]})" if self.column else ""
        return f"Row {self.row}{where}: {self.message}"


class BadSheet(Refused):
    """The sheet cannot be used. `faults` holds every reason, in order of row and column."""

    def __init__(self, faults: Sequence[CellFault]) -> None:
        self.faults = tuple(sorted(faults, key=lambda at: (at.row, len(at.column), at.column)))
        more = [f"And {len(faults) - _MOST_NAMED} more."] * (len(faults) > _MOST_NAMED)
        super().__init__(" ".join(" ".join([*map(str, self.faults[:_MOST_NAMED]), *more]).split()))


class AsAbove(Enum):
    """When a blank cell in a column may stand for the cell above it."""

    NEVER = auto()
    ANYWHERE = auto()
    LEADING = auto()  # only at the start of a row, where it names a group of rows


@dataclass(frozen=True)
class Heading:
    """A column that a kind of sheet expects. Earlier synonyms are preferred.

    A required column can be absent if the column with the key `unless` is there instead. A column
    of durations has a `unit`, `seconds` or `minutes`, which is assumed where the sheet names none.
    A column that `is_prose` keeps its line breaks.
    """

    key: str
    label: str
    synonyms: tuple[str, ...] = ()
    required: bool = False
    unless: str = ""
    unit: str = ""
    is_time_of_day: bool = False
    is_prose: bool = False
    as_above: AsAbove = AsAbove.NEVER

    @property
    def name(self) -> str:
        """The label without its words in brackets."""
        return _ASIDE.sub("", self.label)

    @property
    def is_time(self) -> bool:
        return bool(self.unit) or self.is_time_of_day

    @cached_property
    def spellings(self) -> list[str]:
        return [letters_of(name) for name in (self.label, self.name, self.key, *self.synonyms)]

    def rank(self, text: str) -> int | None:
        """0 for the best name, more for a synonym, None if the text is not this heading."""
        for spelling, penalty in _readings(text[:_LONGEST_HEADING]):
            if spelling in self.spellings:
                return penalty + self.spellings.index(spelling)
        return None


def letters_of(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


@lru_cache(maxsize=1024)  # each cell is tried against every heading
def _readings(text: str) -> tuple[tuple[str, int], ...]:
    """The heading's letters and digits: whole, without a unit, and without words in brackets."""
    bare = _UNIT.sub("", _CLOCK_FORM.sub("", text))
    forms = ((text, 0), (bare, 0), (_ASIDE.sub("", text), LOOSE), (_ASIDE.sub("", bare), LOOSE))
    return tuple((letters_of(form), penalty) for form, penalty in forms)


def unit_in(heading: str) -> str:
    """`seconds` or `minutes` if the heading names one of them, and otherwise nothing."""
    text = _CLOCK_FORM.sub("", heading[:_LONGEST_HEADING])
    found = _UNIT.search(text) or _UNIT_WITHIN.search(text)
    return "" if not found else "seconds" if found[1] else "minutes"


@dataclass(frozen=True)
class Column:
    """`index` is its place in each row's cells; `letter` is its place in the source.

    `unit` is `seconds` or `minutes` where the sheet or the person says so.
    """

    index: int
    letter: str
    heading: str
    unit: str = ""
    is_hidden: bool = False

    def __str__(self) -> str:
        return f"{self.letter} (“{self.heading[:60]}”)" if self.heading else self.letter


class Row(NamedTuple):
    """`overflows` if a line of text has more cells than the header, as after a stray comma."""

    number: int
    cells: tuple[str, ...]
    overflows: bool = False


@dataclass(frozen=True)
class Table:
    """The rows under a header. `notes` say what was guessed, skipped or not used.

    `sheets` names every sheet that could have been read. `withheld` holds the hidden and
    struck-through rows. `paragraphs` holds the cells that have line breaks, by row number and
    column index. `taken` gives the column for each heading's key, once `take_columns` has run.
    """

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    header_row: int
    sheet: str = ""
    sheets: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    withheld: tuple[Row, ...] = ()
    has_hidden: bool = False
    paragraphs: Mapping[tuple[int, int], str] = field(default_factory=dict)
    taken: Mapping[str, Column] = field(default_factory=dict)

    @property
    def letters(self) -> dict[str, str]:
        return {key: column.letter for key, column in self.taken.items()}

    def find(self, heading: Heading) -> list[Column]:
        """The columns under this heading, best match first."""
        ranks = ((heading.rank(column.heading), column.index) for column in self.columns)
        found = sorted((rank, index) for rank, index in ranks if rank is not None)
        return [self.columns[index] for _, index in found]

    def written(self, row: Row, key: str) -> str:
        """The row's cell in the column taken for this key, or nothing if there is no column."""
        return row.cells[self.taken[key].index] if key in self.taken else ""

    def cell(self, row: Row, key: str) -> str:
        """As `written`, but a dash or N/A is read as empty."""
        cell = self.written(row, key)
        return "" if cell.lower() in NOTHING else cell

    def prose(self, row: Row, key: str) -> str:
        """As `cell`, with its line breaks."""
        cell = self.cell(row, key)
        return cell and self.paragraphs.get((row.number, self.taken[key].index), cell)

    def fault(self, row: int, key: str | None, message: str) -> CellFault:
        column = self.taken.get(key or "")
        return CellFault(row, *((column.letter, column.heading) if column else ("", "")), message)


def some_of(noun: str, items: Sequence[object]) -> str:
    """`row 4`, `rows 4 and 7`, or the first few and a count of the rest."""
    more = [f"{len(items) - _MOST_NAMED:,} more"] * (len(items) > _MOST_NAMED)
    return f"{noun}{'s' * (len(items) > 1)} {wording.listing([*items[:_MOST_NAMED], *more])}"
