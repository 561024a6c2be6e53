"""The result of reading a rule book: its header, its entries and the doubts about them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date

from rulebook.content import Content

Progress = Callable[[int], None]  # told the percentage done


@dataclass(frozen=True)
class Header:
    """What the running header says. `version` is as printed: `4` or `4.2`."""

    route: str | None = None
    year: int | None = None
    version: str | None = None
    dated: date | None = None


@dataclass(frozen=True)
class Doubt:
    """An entry that a person should check. `source` is its text in the file, from `line` on.

    `line` counts what the book's `unit` names, and is 0 in a file that has nothing to count.
    """

    index: int
    reason: str
    line: int
    source: tuple[str, ...]
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()


@dataclass(frozen=True)
class Book:
    header: Header
    entries: list[Content]
    doubts: list[Doubt] = field(default_factory=list)
    unit: str = "line"
