"""The wording of an entry and the headings above it, as plain values with no database."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from itertools import groupby
from typing import Any

from rulebook.notation import MARKS, Value, parse_value, read_cell, split_marks


class Kind(StrEnum):
    JUNCTION_MARGIN = "junction_margin"
    ADJUSTMENT = "adjustment"
    HEADWAY = "headway"
    DWELL = "dwell"
    PLATFORM_REOCCUPATION = "platform_reoccupation"
    TURNROUND = "turnround"
    RUN_ROUND = "run_round"
    TERMINAL_TIME = "terminal_time"
    ENGINEERING_ALLOWANCE = "engineering_allowance"
    PLATFORM_LENGTH = "platform_length"
    ROW = "row"  # a table row of any other kind
    FOOTNOTE = "footnote"
    TEXT = "text"

    @property
    def label(self) -> str:
        return {"run_round": "run-round", "row": "table row", "text": "paragraph"}.get(
            self.value, self.value.replace("_", " ")
        )

    @property
    def is_row(self) -> bool:
        return self not in (Kind.TEXT, Kind.FOOTNOTE)


@dataclass(frozen=True)
class Content:
    """One table row, footnote or paragraph. What is not known is the empty string.

    A paragraph has one cell. A footnote has two: its mark and its text. A row has a cell for each
    column, blank ones included, and `columns` holds the headings if the table has any.
    """

    kind: Kind
    cells: tuple[str, ...]
    section: str = ""
    section_title: str = ""
    line_of_route: str = ""
    line_name: str = ""
    location: str = ""
    table: str = ""
    columns: tuple[str, ...] = ()
    seconds: int | None = None

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Content":
        typed = {key: tuple(data[key]) for key in ("cells", "columns")}
        return cls(**{**data, **typed, "kind": Kind(data["kind"])})

    def as_dict(self) -> dict[str, Any]:
        return {**asdict(self), "cells": list(self.cells), "columns": list(self.columns)}

    @property
    def place(self) -> tuple[str, str, str]:
        return (self.section, self.line_of_route, self.location)

    @property
    def place_name(self) -> str:
        line = f"{self.line_of_route} {self.line_name}".strip()
        section = f"{self.section} {self.section_title}".strip()
        return self.location or line or section or "General"

    @property
    def in_one_line(self) -> str:
        return " | ".join(filter(None, self.cells))

    @property
    def values(self) -> dict[int, Value]:
        """The cells that hold a planning value, by column."""
        if not self.kind.is_row or self.kind is Kind.PLATFORM_LENGTH:
            return {}
        read = {
            column: read_cell(cell, expects_time=column > 0 and self.kind is not Kind.ROW)
            for column, cell in enumerate(self.cells)
        }
        if self.kind is Kind.TERMINAL_TIME and re.fullmatch(r"[1-9]\d\d½?", self.cells[-1]):
            # It can run to hours. In any other rule, three digits are a class or a length.
            read[len(self.cells) - 1] = parse_value(self.cells[-1])
        return {at: value for at, value in read.items() if value and self.is_timed(at)}

    @property
    def directions(self) -> dict[int, str]:
        """The headings of its Down and Up columns, if it is a headway that has both."""
        if self.kind is not Kind.HEADWAY:
            return {}
        headings = enumerate(self.columns[: len(self.cells)])
        found = {at: head.capitalize() for at, head in headings if _DIRECTION.match(head)}
        return found if len(found) == 2 else {}

    def is_timed(self, column: int) -> bool:
        """Whether a column holds times. A bare 10 could also be cars, a platform or a class."""
        heading = self.columns[column] if column < len(self.columns) else ""
        if self.kind is not Kind.ROW:
            return True
        if _NOT_MINUTES.search(heading) or (column == 0 and len(self.cells) > 1):
            return False
        if _MINUTES.search(heading):
            return True
        if _LENGTHS.search(" ".join([self.section_title, self.table, *self.columns])):
            return False
        # Chapter 5 holds the running times, margins and allowances.
        return self.section[:1] in ("", "5") or bool(_MINUTES.search(self.table))

    def with_value(self, column: int, value: Value) -> "Content":
        """The same entry with one cell holding another value."""
        cells = (*self.cells[:column], str(value), *self.cells[column + 1 :])
        return replace(self, cells=cells).reread(self)

    def reread(self, before: "Content") -> "Content":
        """This entry with `seconds` read afresh, if its cells are no longer those of `before`."""
        was = next((at for at, v in before.values.items() if v.seconds == before.seconds), None)
        if self.cells == before.cells and self.seconds is not None:
            return self
        values = self.values
        value = values.get(max(values, default=0) if was is None else was)
        return replace(self, seconds=value.seconds if value else None)

    @property
    def marks(self) -> list[str]:
        """The footnote marks on this row, its column headings and its title, in order."""
        if not self.kind.is_row:
            return []
        texts = (*self.cells, *self.columns, self.table)
        runs = (run for text in texts for run in _MARK_RUN.findall(_NOT_A_MARK.sub(" ", text)))
        return list(dict.fromkeys(mark for run in runs for mark in split_marks(run)))


class Difference:
    """A mixin for anything with an `old` and a `new` content, one of which may be None."""

    old: Content | None
    new: Content | None

    @property
    def subject(self) -> Content:
        either = self.new or self.old
        assert either
        return either

    @property
    def action(self) -> str:
        return "amended" if self.old and self.new else "added" if self.new else "deleted"


_MARK_RUN = re.compile(rf"[{MARKS}]+")
# Signs that are not marks: `A & B`, `AB+2`, `1600t+`, `£5`, `~10`, `¹/₂`, an email address.
_NOT_A_MARK = re.compile(
    r"(?<= )& |(?<=[A-Za-z])&[A-Za-z]|[£€~](?=\d)|(?<=\w)@(?=\w)|¹[⁄/][2₂²]"
    r"|\+(?= ?[\w½{(])|(?<=[A-Za-z])\+|(?<=\d\d)\+"
)
_DIRECTION = re.compile(r"(?:down|up)\b", re.I)
_MINUTES = re.compile(r"margin|allowance|headway|\bmin(?:ute)?s\b|^value", re.I)
_NOT_MINUTES = re.compile(
    r"\b(?:secs|seconds|metres|slus?|length|tonnes|mph|date|frequency|tid|headcode|number)\b"
    r"|^(?:cars|plat(?:form)?s?|sidings?|dep|arr)\W*$",
    re.I,
)
_LENGTHS = re.compile(r"length|berthing|standage|\bslus?\b|metres", re.I)


def footnotes(entries: Sequence[Content]) -> list[list[Content]]:
    """For each entry, the footnotes that its marks refer to.

    Footnotes are entries of their own, so that one proposal can reword a note that many rows share.
    A mark means the next such note under its table, else one above it, else one at the same place.
    """
    found: list[list[Content]] = []
    for _, group in groupby(entries, key=lambda entry: entry.place):
        place = list(group)
        notes: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for at, entry in enumerate(place):
            if entry.kind is Kind.FOOTNOTE:
                notes[entry.cells[0], entry.table].append(at)
                notes[entry.cells[:1]].append(at)
        for at, entry in enumerate(place):
            marks = entry.marks if notes else []
            spots = (notes.get((mark, entry.table)) or notes.get((mark,)) for mark in marks)
            found.append([place[_next_or_last(among, at)] for among in spots if among])
    return found


def _next_or_last(spots: list[int], at: int) -> int:
    return spots[min(bisect(spots, at), len(spots) - 1)]
