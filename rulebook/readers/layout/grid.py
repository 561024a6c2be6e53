"""A table's columns, and which of them each run of words belongs to."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from rulebook.content import Kind
from rulebook.readers import phrases
from rulebook.readers.layout.lines import MOST_COLUMNS, Line, Run
from rulebook.readers.values import (
    is_bare_value,
    is_remark_heading,
    kind_of_table,
    opens_with_value,
    value_columns,
)

_SLACK = 2
_DRIFT = 8  # how far a cell is pulled from its column when it follows a full one
_VALUE = re.compile(r"Margin|Value|Allowance")
_FIGURE = re.compile(r"\d*[\d½]")
_COUNTED = re.compile(r"(?:\b(?i:platforms?|class|or|and|to|no|line|road|siding|of|by)|[,&–-])$")


@dataclass(frozen=True)
class Grid:
    """`spans` are the headings, or the cells of the fullest row, that mark the columns out.

    `slots` says where each stands in a row, which is wider if a column is empty on this page.
    `known` is what each column holds where it is clear of its neighbours.
    """

    spans: tuple[Run, ...]
    edges: frozenset[int]
    slots: tuple[int, ...]
    width: int
    known: tuple[frozenset[str], ...]
    headings: tuple[str, ...] = ()

    @classmethod
    def of(cls, lines: Sequence[Line], heading_height: int) -> "Grid":
        seed = lines[0] if heading_height else max(lines, key=lambda line: len(line.runs))
        spans = list(seed.runs)
        leftmost = min((line.runs[0] for line in lines), key=lambda run: run.start)
        if leftmost.start < spans[0].start - _SLACK * 3 and leftmost.end < spans[0].start:
            spans.insert(0, leftmost)
        elif spans[0].start > 20:
            spans.insert(0, Run(0, " "))
        while len(spans) < MOST_COLUMNS and (missed := _missed_column(spans, lines)):
            spans = sorted([*spans, missed])
        edges = frozenset(run.start for line in lines for run in line.runs)
        heads = tuple(span.text if span in seed.runs else "" for span in spans)
        spans = _realigned(spans, lines[heading_height:]) if heading_height else spans
        slots = tuple(range(len(spans)))
        runs = [run for line in lines for run in line.runs]
        known = tuple(
            frozenset(run.text for run in runs if abs(run.start - span.start) <= _SLACK)
            for span in spans
        )
        return cls(tuple(spans), edges, slots, len(spans), known, heads if heading_height else ())

    def within(self, other: "Grid", *, overleaf: bool) -> "Grid | None":
        """Fit this grid to the table above it, if it can be. Each page has its own scale."""
        if self.width == other.width:
            return replace(self, headings=other.headings)
        if self.width > other.width:
            return None
        starts = [span.start for span in other.spans]
        fits = []
        for scale in (1, 0.95, 1.05, 0.9, 1.1, 0.85, 1.15) if overleaf else (1,):
            gaps = [
                min((abs(start * scale - span.start), at) for at, start in enumerate(starts))
                for span in self.spans
            ]
            slots = tuple(at for _, at in gaps)
            if len(set(slots)) == len(slots):
                fits.append((max(gap for gap, _ in gaps) + abs(1 - scale) * 20, slots))
        if not fits or min(fits)[0] > (12 if overleaf else 6):
            return None
        return replace(self, slots=min(fits)[1], width=other.width, headings=other.headings)

    @cached_property
    def kind(self) -> Kind:
        return kind_of_table("", self.headings)

    @cached_property
    def valued(self) -> list[int]:
        return value_columns(self.headings, self.width)

    @cached_property
    def lists_places(self) -> bool:
        """Whether this is planning geography, where each row is a timing point."""
        return self.kind is Kind.ROW and "".join(self.headings[:1]).lower() == "timing point"

    def room(self, slot: int) -> int:
        """How many characters the column could hold."""
        at = self.slots.index(slot)
        start = self.spans[at].start
        return self.spans[at + 1].start - start if at + 1 < len(self.spans) else max(115 - start, 8)

    def cells(self, line: Line) -> tuple[list[str], bool]:
        """The line's words by column, and whether two runs had to share one."""
        places = _places(self.spans, line.runs)
        cells = [""] * self.width
        for run, place, stop in zip(line.runs, places, [*places[1:], len(self.spans)], strict=True):
            for at in range(place + 1, stop):
                cut = self._cut(run, at, opens_row=line.words[0].isupper() and places[0] == 0)
                if cut is None:
                    break
                cells[self.slots[place]] += " " + run.text[: cut - 1]
                run, place = Run(run.start + cut, run.text[cut:]), at
            cells[self.slots[place]] += " " + run.text
        return [cell[1:] for cell in cells], len(set(places)) < len(places)

    def _cut(self, run: Run, column: int, *, opens_row: bool) -> int | None:
        """Where the next cell starts, if a full one has left only one space before it."""
        edge = self.spans[column].start
        if run.end < edge - _DRIFT or self._spans_both_ways(run, column):
            return None
        near = range(
            max(edge - _DRIFT - run.start, 2), min(edge + _DRIFT - run.start, len(run.text))
        )
        cuts = [cut for cut in near if run.text[cut - 1] == " "]
        scored = [(self._sureness(run, cut, column, opens_row=opens_row), cut) for cut in cuts]
        sureness, cut = max(scored, key=lambda pair: pair[0], default=(0, 0))
        return cut if sureness else None

    def _spans_both_ways(self, run: Run, column: int) -> bool:
        """`One train working` is written once, across the Down and Up columns."""
        is_up = self.kind is Kind.HEADWAY and self.slots[column] == 2
        return is_up and run.start > self.spans[0].end and not opens_with_value(run.text)

    def _sureness(self, run: Run, cut: int, column: int, *, opens_row: bool) -> int:
        before, rest = run.text[: cut - 1], run.text[cut:]
        off = abs(run.start + cut - self.spans[column].start)
        crosses = run.end > self.spans[column].start
        if self.lists_places and rest[0].isdigit():
            return 0
        if (crosses or len(rest) < 3) and rest in self.known[column] and not is_bare_value(rest):
            return 5
        is_long = run.end > self.spans[column].start + _DRIFT
        if opens_row and is_long and phrases.opens_movement(rest) and self.headings:
            is_lead_whole = not phrases.is_unfinished(before) and not rest.startswith("Cross")
            if is_lead_whole and not before.startswith("Between"):
                return 4
        if off <= _SLACK and (run.start + cut in self.edges or is_bare_value(rest)):
            return 3
        if opens_row and (rest[0] == "{" or is_bare_value(rest)) and rest not in "-–":
            is_valued = self.slots[column] in self.valued
            return 2 * (is_valued and bool(self.headings) and not _COUNTED.search(before))
        if crosses and off <= _SLACK + 1 and rest[0].isupper():
            return 1 + (off < 2)
        return 0


def _places(spans: Sequence[Run], runs: Sequence[Run]) -> list[int]:
    """Each run's column. Of two that fall in one, the nearer to an empty column moves there."""
    places = [_column(spans, run) for run in runs]
    if len(set(places)) < len(places) == len(spans):
        return list(range(len(runs)))
    # A figure that ends the line is the value, however far a full cell has pulled it left.
    is_pulled = len(runs) > 1 and places[-1] == len(spans) - 2 and is_bare_value(runs[-1].text)
    if is_pulled and spans[-1].start - runs[-1].start <= _DRIFT and _VALUE.match(spans[-1].text):
        places[-1] += 1
    for at in range(1, len(places)):
        place = places[at]
        if place != places[at - 1]:
            continue
        moves = []
        if place + 1 < len(spans) and place + 1 not in places:
            moves.append((spans[place + 1].start - runs[at].start, at, place + 1))
        if place > 0 and place - 1 not in places and runs[at - 1].start < spans[place].start:
            moves.append((spans[place].start - runs[at - 1].start, at - 1, place - 1))
        if moves and min(moves)[0] <= _DRIFT * 2:
            _, moved, places_to = min(moves)
            places[moved] = places_to
    return places


def _column(spans: Sequence[Run], run: Run) -> int:
    at = max(bisect_right(spans, run.start + 1, key=lambda span: span.start) - 1, 0)
    if at + 1 == len(spans):
        return at
    here, after = spans[at], spans[at + 1]
    if run.start < here.end and run.start - here.start <= after.start - run.start:
        return at
    # Centred and right-aligned cells start to the left of their heading.
    if run.end > after.start:
        return at + (after.start - run.start < run.start - here.start)
    is_near = after.start - run.end < min(run.start - here.end, _SLACK * 2)
    return at + (is_near and not is_remark_heading(after.text))


def _realigned(spans: list[Run], body: Sequence[Line]) -> list[Run]:
    """Headings moved left to where their cells start, if they are centred over them."""
    runs = [run for line in body for run in line.runs]
    moved = spans[:1]
    for before, span in pairwise(spans):
        starts = Counter(
            run.start for run in runs if before.start + _SLACK < run.start <= span.start < run.end
        )
        start, count = max(starts.items(), key=lambda pair: pair[::-1], default=(0, 0))
        is_centred = count > 1 and start < span.start - _SLACK
        moved.append(Run(start, span.text.ljust(span.end - start)) if is_centred else span)
    return moved


def _missed_column(spans: list[Run], lines: Sequence[Line]) -> Run | None:
    """A column with no heading of its own shows as two runs under one, line after line."""
    seconds: list[Run] = []
    filled: Counter[int] = Counter()
    for line in lines:
        places = [_column(spans, run) for run in line.runs]
        filled.update(set(places))
        places = _places(spans, line.runs) if len(places) <= len(spans) - places[0] else places
        seconds += [
            line.runs[at]
            for at in range(1, len(places))
            if places[at] == places[at - 1] and line.runs[at].start - line.runs[at - 1].end > 2
        ]
        for (one, other), (here, there) in zip(pairwise(line.runs), pairwise(places), strict=True):
            # Two figures never share a cell, so once is enough.
            are_figures = (
                here == there and _FIGURE.fullmatch(one.text) and _FIGURE.fullmatch(other.text)
            )
            if are_figures and all(other.start != span.start for span in spans):
                return other
    starts = Counter(run.start for run in seconds)
    for run in seconds:
        count = sum(starts[run.start + by] for by in range(-_SLACK, _SLACK + 1))
        is_new = all(abs(run.start - span.start) > _SLACK for span in spans)
        under = filled[_column(spans, run)]
        if is_new and (count >= 2 or under == 2) and count * 4 >= under:
            return run
    return None
