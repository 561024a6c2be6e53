"""The overlapping cycles as bars on one axis. Positions are per cent of its width."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from consultation.cases.models import Cycle

PHASES = (
    ("D-64", "D-59", "Consultation"),
    ("D-59", "D-54", "Representations"),
    ("D-54", "D-44", "Consideration"),
    ("D-44", "D-41", "Appeals"),
    ("D-41", "change", "Timetable preparation"),
)


@dataclass(frozen=True)
class Bar:
    label: str
    x: str
    width: str


@dataclass(frozen=True)
class Chart:
    lanes: list[tuple[Cycle, list[Bar]]]
    ticks: list[tuple[str, date]]
    today: str


def draw(cycles: Sequence[Cycle], today: date) -> Chart:
    dates = {
        cycle: {one.key: one.day for one in cycle.milestones.all()} | {"change": cycle.change_date}
        for cycle in cycles
    }
    first = min([today, *(known["D-64"] for known in dates.values())])
    last = max([today, *(cycle.change_date for cycle in cycles)])
    span = (last - first).days + 30

    def x(day: date) -> float:
        return ((day - first).days + 15) / span * 100

    def bar(label: str, start: date, end: date) -> Bar:
        return Bar(label, f"{x(start):.2f}%", f"{x(end) - x(start):.2f}%")

    months = range(1, 13, 3 if span < 1100 else 12)
    ticks = (date(year, month, 1) for year in range(first.year, last.year + 1) for month in months)
    return Chart(
        [
            (cycle, [bar(label, at[a], at[b]) for a, b, label in PHASES])
            for cycle, at in dates.items()
        ],
        [(f"{x(day):.2f}%", day) for day in ticks if first <= day and x(day) < 92],
        f"{x(today):.2f}%",
    )
