"""Tracking the current headings while a book is read, and collecting the entries under them."""

from dataclasses import replace
from enum import IntEnum
from typing import Any

from rulebook.content import Content, Kind
from rulebook.readers.book import Doubt
from rulebook.readers.pieces import Source


class Level(IntEnum):
    SECTION = 0
    LINE = 1
    LOCATION = 2
    TABLE = 3


_FIELDS = (("section", "section_title"), ("line_of_route", "line_name"), ("location",), ("table",))


class Outline:
    """Headings are stored on their entries, so one with no entries becomes an entry itself."""

    def __init__(self) -> None:
        self.entries: list[Content] = []
        self.doubts: list[Doubt] = []
        self.here = Content(Kind.TEXT, ())
        self._unused: list[tuple[Level, str]] = []

    def enter(self, level: Level, *values: str, printed: str = "") -> None:
        """Start a heading, ending those at its level and below."""
        self.close(level)
        fields: dict[str, Any] = {name: "" for names in _FIELDS[level:] for name in names}
        fields.update(zip(_FIELDS[level], values, strict=True))
        is_repeat = all(getattr(self.here, name) == fields[name] for name in _FIELDS[level])
        self.here = replace(self.here, **fields)
        if printed and is_repeat:
            # Printed back, it would merge with the same heading above.
            self.add(Kind.TEXT, (printed,))
        elif printed:
            self._unused.append((level, printed))

    def close(self, level: Level) -> None:
        if self._unused and self._unused[-1][0] >= level:
            self.here = replace(self.here, table="")
            self.add(Kind.TEXT, (self._unused[-1][1],))

    def is_empty(self, level: Level) -> bool:
        """Whether the current heading at this level has nothing under it yet."""
        return any(unused is level for unused, _ in self._unused)

    def add(
        self,
        kind: Kind,
        cells: tuple[str, ...],
        columns: tuple[str, ...] = (),
        seconds: int | None = None,
    ) -> None:
        self._unused.clear()
        self.entries.append(
            replace(self.here, kind=kind, cells=cells, columns=columns, seconds=seconds)
        )

    def doubt(self, source: Source, reason: str) -> None:
        """Ask for the latest entry to be checked."""
        index = len(self.entries) - 1
        if not self.doubts or self.doubts[-1].index != index:
            self.doubts.append(Doubt(index, reason, source.line, source.text))
