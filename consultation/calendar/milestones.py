"""The dates that lead up to a timetable change (National Rules, Appendix A)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from tprflow.errors import Refused

PRINCIPAL, SUBSIDIARY = "principal", "subsidiary"
SATURDAY, SUNDAY = 5, 6

# These drive the revision, and must stay in this order.
DRIVING = ("D-64", "D-60", "D-59", "D-54", "D-44", "D-41")


@dataclass(frozen=True)
class Offset:
    """So many weeks and days before the change. Two days before a Sunday is a Friday."""

    key: str
    label: str
    weeks: int
    days: int = 2
    only: str = ""  # the one kind of timetable that has it

    def date_for(self, change: date) -> date:
        return change - timedelta(weeks=self.weeks, days=self.days)


def _d(weeks: int, label: str, only: str = "") -> Offset:
    return Offset(f"D-{weeks}", label, weeks, only=only)


STANDARD = (
    _d(73, "Process dates notified", PRINCIPAL),
    _d(70, "Draft international freight notice", PRINCIPAL),
    _d(65, "Consultation on the international freight notice ends", PRINCIPAL),
    _d(64, "Consultation on changes to the rules opens"),
    Offset("draft-calendar", "Draft Calendar of Events", 64),
    Offset("draft-to-publications", "Draft Rules go to Planning Publications", 60, 4),
    _d(60, "Consultation on changes to the rules ends"),
    Offset("freight-notice", "Final international freight notice", 60, only=PRINCIPAL),
    _d(59, "Draft Rules issued"),
    _d(56, "Train plan hazards identified"),
    _d(55, "Strategic Capacity Statement; major changes notified; initial consultation opens"),
    _d(54, "Representations on the Draft Rules due"),
    Offset("final-calendar", "Final Calendar of Events", 54),
    _d(48, "Provisional international paths notified"),
    Offset("final-to-publications", "Final Rules go to Planning Publications", 45, 4),
    _d(45, "Prior Working Timetable provided", PRINCIPAL),
    _d(44, "Final Rules issued"),
    _d(41, "Appeals against the Final Rules close"),
    Offset("prior-timetable", "Prior Working Timetable provided", 38, only=SUBSIDIARY),
    _d(38, "Train plan risks assessed"),
    _d(34, "Priority Date; timetable preparation starts"),
    _d(33, "Risk evaluation panel"),
    _d(30, "Risk assurance panel"),
    # The text publishes the timetable at D-26 (2.7.2), and the appendix at D-23.
    _d(26, "New Working Timetable published under the Code; variation requests open"),
    _d(23, "New Working Timetable published"),
    _d(21, "Responses to the New Working Timetable due"),
    _d(19, "Appeals against the New Working Timetable close"),
    _d(15, "Timetable briefing complete"),
    _d(14, "CIF data available"),
    _d(8, "Corresponding-day dates proposed"),
    _d(4, "National timetable data sent to publishers"),
)


def timetable_of(change: date) -> tuple[int, str]:
    """A change late in the year opens the next year's Principal timetable."""
    if change.weekday() != SUNDAY:
        raise Refused(
            f"A timetable changes on a Sunday, and {change.isoformat()} is a {change:%A}.",
            field="change_date",
        )
    return (change.year + 1, PRINCIPAL) if change.month >= 10 else (change.year, SUBSIDIARY)


def offsets(period: str, edited: Mapping[str, tuple[int, int]]) -> list[Offset]:
    """One kind of timetable's offsets, earliest first. `edited` gives weeks and days by key."""
    own = [
        Offset(one.key, one.label, *edited.get(one.key, (one.weeks, one.days)))
        for one in STANDARD
        if one.only in ("", period)
    ]
    return sorted(own, key=lambda one: -(one.weeks * 7 + one.days))


def usual_change_date(year: int, period: str) -> date:
    """The third Sunday of May, or the day after the second Saturday of the December before."""
    if period == SUBSIDIARY:
        return _nth(date(year, 5, 1), SUNDAY, 3)
    return _nth(date(year - 1, 12, 1), SATURDAY, 2) + timedelta(days=1)


def _nth(first: date, weekday: int, n: int) -> date:
    return first + timedelta(days=(weekday - first.weekday()) % 7, weeks=n - 1)
