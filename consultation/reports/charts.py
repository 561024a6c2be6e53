"""Stacked bars. Positions are per cent of the width, so that text keeps its size on a phone."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

_LANE = 52  # pixels for a label and its bar


@dataclass(frozen=True)
class Segment:
    series: int
    title: str
    x: str
    width: str


@dataclass(frozen=True)
class Bar:
    label: str
    y: int
    segments: list[Segment]


@dataclass(frozen=True)
class Chart:
    series: Sequence[str]
    bars: list[Bar]

    @property
    def height(self) -> int:
        return len(self.bars) * _LANE


def draw(
    series: Sequence[str], rows: Sequence[tuple[str, Sequence[int]]], *, as_shares: bool = False
) -> Chart:
    """Each row has a label and a count for each series. As shares, every bar is full width."""
    longest = max((sum(counts) for _, counts in rows), default=0)
    bars = []
    for lane, (label, counts) in enumerate(rows):
        scale = 100 / ((sum(counts) if as_shares else longest) or 1)
        starts = accumulate(counts, initial=0)
        segments = [
            Segment(at + 1, f"{series[at]}: {n}", f"{start * scale:.2f}%", f"{n * scale:.2f}%")
            for at, (n, start) in enumerate(zip(counts, starts, strict=False))
            if n
        ]
        bars.append(Bar(label, lane * _LANE, segments))
    return Chart(series, bars)
