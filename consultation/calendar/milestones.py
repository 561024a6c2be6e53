"""The dates that lead up to a timetable change (National Rules, Appendix A)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from tprflow.errors import Refused

PRINCIPAL, SUBSIDIARY = "principal", "subsidiary"
SATURDAY, SUNDAY = 5, 6
WEEK = timedelta(weeks=1)

Which = tuple[int, str]  # a timetable's year and period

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


# The standing milestones. The Priority Date, and the two after D-26, are assumptions.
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
    _d(45, "Prior Working Timetable provided"),
    _d(44, "Final Rules issued"),
    _d(41, "Appeals against the Final Rules close"),
    _d(40, "Priority Date; timetable preparation starts"),
    _d(38, "Train plan risks assessed"),
    _d(33, "Risk evaluation panel"),
    _d(30, "Risk assurance panel"),
    _d(26, "New Working Timetable published; variation requests open"),
    _d(24, "Responses to the New Working Timetable due"),
    _d(22, "Appeals against the New Working Timetable close"),
    _d(15, "Timetable briefing complete"),
    _d(14, "CIF data available"),
    _d(8, "Corresponding-day dates proposed"),
    _d(4, "National timetable data sent to publishers"),
)


# Appendix A gives 2023, a one-off year, these milestones in place of the standing ones.
_IN_2023 = {
    "D-45": (
        _d(45, "Prior Working Timetable provided", PRINCIPAL),
        Offset("prior-timetable", "Prior Working Timetable provided", 38, only=SUBSIDIARY),
    ),
    "D-40": (_d(34, "Priority Date; timetable preparation starts"),),
    # The text publishes the timetable at D-26 (2.7.2), and the appendix at D-23.
    "D-26": (
        _d(26, "New Working Timetable published under the Code; variation requests open"),
        _d(23, "New Working Timetable published"),
    ),
    "D-24": (_d(21, "Responses to the New Working Timetable due"),),
    "D-22": (_d(19, "Appeals against the New Working Timetable close"),),
}
# An admin's edit that is stored under a 2023 key applies to the standing milestone of that meaning.
_SAME_MEANING = {"prior-timetable": "D-45", "D-34": "D-40", "D-21": "D-24", "D-19": "D-22"}


def require_sunday(change: date, *, field: str = "change_date") -> None:
    if change.weekday() != SUNDAY:
        raise Refused(
            f"A timetable changes on a Sunday, and {change.isoformat()} is a {change:%A}.",
            field=field,
        )


def timetable_of(change: date) -> Which:
    """The timetable that usually starts on such a date, for when nobody has said which it is."""
    require_sunday(change)
    return (change.year + 1, PRINCIPAL) if change.month >= 10 else (change.year, SUBSIDIARY)


def offsets(
    period: str, edited: Mapping[str, tuple[int, int]], year: int | None = None
) -> list[Offset]:
    """One kind of timetable's offsets, earliest first. `edited` gives weeks and days by key."""
    if year == 2023:
        usual = [each for one in STANDARD for each in _IN_2023.get(one.key, (one,))]
    else:
        usual = list(STANDARD)
        carried = {new: edited[old] for old, new in _SAME_MEANING.items() if old in edited}
        edited = {**carried, **edited}
    own = [
        Offset(one.key, one.label, *edited.get(one.key, (one.weeks, one.days)))
        for one in usual
        if one.only in ("", period)
    ]
    return sorted(own, key=lambda one: -(one.weeks * 7 + one.days))


def usual_change_date(year: int, period: str) -> date:
    """The third Sunday of May, or the day after the second Saturday of the December before."""
    if period == SUBSIDIARY:
        return _nth(date(year, 5, 1), SUNDAY, 3)
    return _nth(date(year - 1, 12, 1), SATURDAY, 2) + timedelta(days=1)


def shifted(which: Which, by: int) -> Which:
    """The timetable that many after this one, or before it if negative."""
    year, half = divmod(_serial(which) + by, 2)
    return year, (PRINCIPAL, SUBSIDIARY)[half]


def out_of_order(which: Which, change: date, entered: Mapping[Which, date]) -> Which | None:
    """An entered timetable that this date would not keep in order, with a week for each."""
    for other, day in entered.items():
        apart = _serial(which) - _serial(other)
        gap = change - day if apart > 0 else day - change
        if apart and gap < WEEK * abs(apart):
            return other
    return None


def change_date(which: Which, entered: Mapping[Which, date]) -> date:
    """The day that a timetable starts: as entered, or else its usual date.

    Where the entered dates rule out the usual one, it is spaced evenly between its neighbours.
    """
    if known := _known(which, entered):
        return known
    back, first = _nearest_known(which, entered, -1)
    ahead, last = _nearest_known(which, entered, 1)
    return first + WEEK * ((last - first) // WEEK * back // (back + ahead))


def _known(which: Which, entered: Mapping[Which, date]) -> date | None:
    if which in entered:
        return entered[which]
    usual = usual_change_date(*which)
    return None if out_of_order(which, usual, entered) else usual


def _nearest_known(which: Which, entered: Mapping[Which, date], step: int) -> tuple[int, date]:
    distance = 1
    while not (day := _known(shifted(which, step * distance), entered)):
        distance += 1
    return distance, day


def _serial(which: Which) -> int:
    return 2 * which[0] + (which[1] == SUBSIDIARY)


def _nth(first: date, weekday: int, n: int) -> date:
    return first + timedelta(days=(weekday - first.weekday()) % 7, weeks=n - 1)
