"""The dossier's dates: each time limit with whether it was met, and all that happened in order."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from consultation.calendar.working_days import Calendar
from consultation.cases import visibility
from consultation.cases.dates import days
from consultation.cases.display import timeline
from consultation.cases.models import Case, Consultee, Deadline, Round
from consultation.dossier.scope import Scope
from consultation.forums.models import Invitation, Meeting
from consultation.procedures import cycle
from consultation.procedures.table import Silence
from tprflow import clock, wording
from tprflow.audit.log import key_of
from tprflow.audit.models import Event

_WORK_IN_PROGRESS = Q(kind__regex=r"^(draft|board|forum)\.", private_to__isnull=False)
# These would repeat the line for a due date or a forum, or the list of mailings.
_SAID_ELSEWHERE = Q(kind__endswith=".lapsed") | Q(
    kind__in=["consultee.silent", "deadline.reminded", "forum.discussed", "edition.printed"]
)
_COSTS: dict[str, str] = {
    Consultee.Standing.DEEMED: " It is deemed to agree.",
    Consultee.Standing.FORFEITED: " It has no right of appeal.",
}


@dataclass(frozen=True)
class Finding:
    text: str
    is_breach: bool = False


@dataclass(frozen=True)
class Condition:
    """One time limit with one due date, and all the cases that had the same findings under it."""

    deadline: Deadline
    duty: str
    findings: tuple[Finding, ...]
    cases: list[Case]


@dataclass(frozen=True)
class ChronologyLine:
    """An event, a forum or a due date."""

    at: datetime
    about: str = ""
    event: Event | None = None
    meeting: Meeting | None = None
    condition: Condition | None = None

    @property
    def attendance(self) -> list[tuple[str, list[Invitation]]]:
        """Attendance is private to the planners until the minutes are issued."""
        if not (self.meeting and self.meeting.minutes_id):
            return []
        invited = self.meeting.invitations.all()
        groups = (
            (label, [one for one in invited if one.attendance == state])
            for state, label in Invitation.Attendance.choices
        )
        return [(str(label), names) for label, names in groups if names]


def lines_of(scope: Scope, conditions: list[Condition]) -> list[ChronologyLine]:
    names = {key_of(subject): str(subject) for subject in scope.subjects}
    shared = Q(private_to=None) | Q(private_to=scope.viewer.organisation_id)
    events = Event.objects.filter(shared, subject__in=names).exclude(
        _WORK_IN_PROGRESS | _SAID_ELSEWHERE
    )
    shown = visibility.redact_events(scope.viewer, events.select_related("organisation"))
    held = [one for one in scope.meetings if not one.cancelled_because]
    lines = [
        *(ChronologyLine(one.deadline.due_at, condition=one) for one in conditions),
        *(ChronologyLine(one.starts_at, meeting=one) for one in held),
        *(ChronologyLine(one.at, names[one.subject], one) for one in shown),
    ]
    return sorted(lines, key=lambda line: line.at)


def conditions_of(scope: Scope) -> list[Condition]:
    found = Deadline.objects.filter(case__in=scope.cases).select_related(
        "case__proposal", "case__organisation", "organisation", "milestone__cycle", "consultee"
    )
    together: dict[object, list[Deadline]] = defaultdict(list)
    for deadline in found.prefetch_related("consultee__responses", "consultee__notices"):
        consultee = getattr(deadline, "consultee", None)
        occasion = consultee.round_id if consultee else deadline.pk
        together[deadline.case_id, deadline.limit_key, deadline.due_at, occasion].append(deadline)
    calendar = days.calendar()
    conditions: dict[object, Condition] = {}
    for first, *others in together.values():
        duty = _duty(first)
        findings = tuple(_finding(scope, calendar, one) for one in (first, *others))
        alike = (first.clause, first.due_at, duty, findings)
        conditions.setdefault(alike, Condition(first, duty, findings, [])).cases.append(first.case)
    return list(conditions.values())


def _lateness(calendar: Calendar, due: datetime, at: datetime) -> str:
    if late_by := calendar.days_between(due, at):
        return wording.count(late_by, "working day")
    hours, minutes = divmod(max(1, int((at - due).total_seconds()) // 60), 60)
    return wording.count(hours, "hour") if hours else wording.count(minutes, "minute")


def _duty(deadline: Deadline) -> str:
    case, limit = deadline.case, deadline.limit
    stage = next(one for one in case.procedure.stages if one.limit == limit)
    duty = limit.passed if limit.silence is Silence.OVERDUE else stage.task
    return ": ".join(filter(None, [timeline.who(case, stage), duty]))


def _finding(scope: Scope, calendar: Calendar, deadline: Deadline) -> Finding:
    if deadline.organisation:
        found = _finding_on_response(calendar, deadline)
        return Finding(f"{deadline.organisation}: {found.text}", found.is_breach)
    if deadline.limit.silence is Silence.OVERDUE or deadline.met_at:
        return _finding_on_step(calendar, deadline)
    if deadline.ended_at and deadline.ended_at < deadline.due_at:
        state = f"Ended early, at {wording.when(deadline.ended_at)}."
    else:
        state = f"{deadline.limit.passed}." if deadline.due_at <= clock.now() else "Still ahead."
    return Finding(state + (_consulted(scope, deadline) if deadline.limit == cycle.CONSULT else ""))


def _finding_on_step(calendar: Calendar, deadline: Deadline) -> Finding:
    due, at = deadline.due_at, deadline.met_at or deadline.ended_at or clock.now()
    when, is_late = wording.when(at), at >= due
    if deadline.met_at:
        state = f"Late by {_lateness(calendar, due, at)}" if is_late else "Met"
        return Finding(f"{state}: done at {when}.", is_late)
    if deadline.days_left is not None and not is_late:
        left = wording.count(deadline.days_left, "working day")
        return Finding(f"Paused at {when}, with {left} left.")
    if not is_late:
        return Finding(f"No longer needed from {when}." if deadline.ended_at else "Not yet due.")
    ending = f"when it ceased to be needed, at {when}" if deadline.ended_at else "and not yet done"
    return Finding(f"Overdue by {_lateness(calendar, due, at)} {ending}.", is_breach=True)


def _finding_on_response(calendar: Calendar, deadline: Deadline) -> Finding:
    consultee: Consultee | None = getattr(deadline, "consultee", None)
    if deadline.met_at:
        return Finding(f"met, at {wording.when(deadline.met_at)}.")
    if consultee is None:
        return Finding("no response; it was notified again, with a new date.")
    cost = _COSTS.get(consultee.standing, "")
    if not (consultee.notice_left_at or consultee.responses.all()):
        return Finding("not notified, as no notice has left for it.")
    if late := next(iter(consultee.responses.all()), None):
        by, when = _lateness(calendar, deadline.due_at, late.received_at), late.received_at
        return Finding(f"late by {by}, at {wording.when(when)}.{cost}", is_breach=True)
    if deadline.ended_at and deadline.ended_at < deadline.due_at:
        return Finding(
            f"no response before the period was ended, at {wording.when(deadline.ended_at)}."
        )
    standing = "no response" if cost else consultee.get_standing_display().lower()
    return Finding(f"{standing}.{cost}", is_breach=bool(cost))


def _consulted(scope: Scope, deadline: Deadline) -> str:
    """D2.2.2 requires consultation but names no single act, so count the notices and forums."""
    opening = deadline.case.deadlines.filter(limit_key=cycle.OPEN.key).first()
    start, end = opening.due_at if opening else deadline.set_at, min(deadline.due_at, clock.now())
    notices = Round.objects.filter(case__in=scope.cases, sent_at__range=(start, end)).count()
    forums = sum(start <= one.starts_at <= end for one in scope.meetings if one.minutes_id)
    return (
        f" From {wording.day(start)}, this record has {wording.count(notices, 'notice')} "
        f"and {wording.count(forums, 'minuted forum')}."
    )
