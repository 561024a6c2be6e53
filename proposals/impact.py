"""A first timetable impact assessment of a revision, against the loaded schedules (1.2.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from proposals import locations
from proposals.models import Change, Revision
from rulebook.content import Kind
from rulebook.schedules import impact
from rulebook.schedules.calendar import Period
from rulebook.schedules.impact import Report

TITLES = {
    "running-times": "Trains whose running time would fall short",
    "dwells": "Trains whose dwell would fall short",
    "headways": "Pairs of trains planned closer than the new headway",
    "margins": "Pairs of trains to examine at the junction",
}
_NEEDS_A_DAY = (Kind.HEADWAY, Kind.JUNCTION_MARGIN)


@dataclass(frozen=True)
class Impact:
    """`reports` is by a key of `TITLES`. `left_out` gives the changes not assessed, by reason."""

    reports: dict[str, Report]
    left_out: dict[str, list[int]]

    @property
    def has_examined_any(self) -> bool:
        return any(report.examined for report in self.reports.values())


def assess(revision: Revision, day: date | None) -> Impact:
    """Assess the revision on a day or, with no day, its running times and dwells on every day."""
    reports: dict[str, Report] = {}
    left_out: dict[str, list[int]] = {}
    located = locations.locate(revision.proposal.route, list(revision.changes.all()))
    for change, site in located.items():
        if reason := _why_not(change, site, day):
            left_out.setdefault(reason, []).append(change.number)
            continue
        for key, report in _reports(change, site, day):
            reports[key] = _joined(reports.get(key), change, report)
    return Impact(reports, left_out)


def _why_not(change: Change, site: locations.Site, day: date | None) -> str:
    kind = change.subject.kind
    if change.planning_s is None or not (change.key or kind in (Kind.DWELL, *_NEEDS_A_DAY)):
        return "only a new running time, dwell, headway or junction margin can be assessed"
    if site.unmatched:
        return "the location has not been matched to a TIPLOC"
    if not (site.links if change.key or kind is Kind.HEADWAY else site.places):
        return "the rule does not name the place, or the two ends of the section"
    return "choose a day, to compare pairs of trains" if kind in _NEEDS_A_DAY and not day else ""


def _reports(
    change: Change, site: locations.Site, day: date | None
) -> Iterator[tuple[str, Report]]:
    seconds, kind, period = change.planning_s or 0, change.subject.kind, Period.between(day, day)
    if change.key:
        yield "running-times", impact.of_srt(change.key, seconds, period)
    elif kind is Kind.DWELL:
        yield "dwells", impact.of_dwell(site.places, seconds, period)
    elif day and kind is Kind.HEADWAY:
        yield from (("headways", impact.of_headway(*link, seconds, day)) for link in site.links)
    elif day:
        yield "margins", impact.of_junction_margin(site.places, seconds, day)


def _joined(so_far: Report | None, change: Change, report: Report) -> Report:
    rows = [replace(row, cells=(str(change.number), *row.cells)) for row in report.rows]
    before = so_far or Report((), [], 0)
    notes = tuple(dict.fromkeys([*before.notes, *report.notes]))
    columns = ("Change", *report.columns)
    return Report(columns, [*before.rows, *rows], before.examined + report.examined, notes)
