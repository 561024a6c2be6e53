"""A table's columns, and which of them each run of words belongs to."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rulebook.readers.layout.lines import Line, Run
from rulebook.readers.values import is_bare_value

_SLACK = 2
_MOST_COLUMNS = 40


@dataclass(frozen=True)
class Grid:
    """`spans` are the headings, or the cells of the fullest row, that mark the columns out.

    `slots` says where each stands in a row, which is wider if a column is empty on this page.
    """

    spans: tuple[Run, ...]
    edges: frozenset[int]
    slots: tuple[int, ...]
    width: int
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
        while len(spans) < _MOST_COLUMNS and (missed := _missed_column(spans, lines)):
            spans = sorted([*spans, missed])
        edges = frozenset(run.start for line in lines for run in line.runs)
        heads = tuple(span.text if span in seed.runs else "" for span in spans)
        slots = tuple(range(len(spans)))
        return cls(tuple(spans), edges, slots, len(spans), heads if heading_height else ())

    def within(self, other: "Grid", *, overleaf: bool) -> "Grid | None":
        """This grid as more of a table above it, if it can be. Each page has its own scale."""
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

    def room(self, slot: int) -> int:
        """How many characters the column could hold."""
        at = self.slots.index(slot)
        start = self.spans[at].start
        return self.spans[at + 1].start - start if at + 1 < len(self.spans) else max(115 - start, 8)

    def cells(self, line: Line) -> tuple[list[str], bool]:
        """The line's words by column, and whether two runs had to share one."""
        runs = list(line.runs)
        places = [_column(self.spans, run) for run in runs]
        if len(set(places)) < len(places) == len(self.spans):
            places = list(range(len(runs)))
        cells = [""] * self.width
        for run, place in zip(runs, places, strict=True):
            for at, text in self._parts(run, place, places):
                cells[self.slots[at]] = f"{cells[self.slots[at]]} {text}".lstrip()
        return cells, len(set(places)) < len(places)

    def _parts(self, run: Run, place: int, taken: list[int]) -> list[tuple[int, str]]:
        """A run cut where a full cell has only one space between it and the next."""
        parts = []
        for at in range(place + 1, len(self.spans)):
            if at in taken or run.end <= self.spans[at].start:
                break
            cut = self._cut(run, self.spans[at].start)
            if cut is None:
                break
            parts.append((place, run.text[: cut - 1]))
            run, place = Run(run.start + cut, run.text[cut:]), at
        return [*parts, (place, run.text)]

    def _cut(self, run: Run, edge: int) -> int | None:
        for at in (edge, edge + 1, edge - 1, edge + 2, edge - 2):
            cut = at - run.start
            if 1 < cut < len(run.text) and run.text[cut - 1] == " ":
                if at in self.edges or is_bare_value(run.text[cut:]):
                    return cut
                if abs(at - edge) == 1 and run.text[cut].isupper():
                    return cut
        return None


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
    return at + (after.start - run.end < min(run.start - here.end, _SLACK * 2))


def _missed_column(spans: list[Run], lines: Sequence[Line]) -> Run | None:
    """A column with no heading of its own shows as two runs under one, line after line."""
    seconds: list[Run] = []
    filled: Counter[int] = Counter()
    for line in lines:
        places = [_column(spans, run) for run in line.runs]
        filled.update(set(places))
        seconds += [
            line.runs[at]
            for at in range(1, len(places))
            if places[at] == places[at - 1] and line.runs[at].start - line.runs[at - 1].end > 2
        ]
    starts = Counter(run.start for run in seconds)
    for run in seconds:
        count = sum(starts[run.start + by] for by in range(-_SLACK, _SLACK + 1))
        is_new = all(abs(run.start - span.start) > _SLACK for span in spans)
        if is_new and count >= 2 and count * 4 >= filled[_column(spans, run)]:
            return run
    return None
