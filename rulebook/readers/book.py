"""What reading a rule book gives."""

from dataclasses import dataclass
from datetime import date

from rulebook.content import Content


@dataclass(frozen=True)
class Header:
    """What the running header says. `version` is as printed: `4` or `4.2`."""

    route: str | None = None
    year: int | None = None
    version: str | None = None
    dated: date | None = None


@dataclass(frozen=True)
class Book:
    header: Header
    entries: list[Content]
