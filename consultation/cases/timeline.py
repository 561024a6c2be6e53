"""A case's steps in order: what is done, what is next, and today."""

from dataclasses import dataclass
from datetime import datetime

from consultation.cases.models import Case, Deadline, Milestone
from consultation.procedures.table import CLOSED, WITHDRAWN, Limit, Party, Stage
from tprflow import wording
from tprflow.accounts.models import Organisation


@dataclass(frozen=True)
class Point:
    label: str
    state: str  # done, today, current or ahead
    detail: str = ""
    deadline: Deadline | None = None


def points(case: Case, now: datetime) -> list[Point]:
    """One point for each limit that the case, in its latest revision, has met or has still to."""
    done, ahead, deadlines = [], [], case.deadlines.all()
    if (revision := case.proposal and case.proposal.current) and revision.submitted_at:
        verb = (
            "submitted and notified"
            if revision.shared_at and not case.organisation.is_operator
            else "submitted"
        )
        done.append(
            Point(f"Revision {revision.number} {verb}", "done", wording.when(revision.submitted_at))
        )
        deadlines = deadlines.filter(set_at__gte=revision.submitted_at)
    latest = {one.limit_key: one for one in deadlines}
    order, stage = case.procedure.stages, case.stage
    for limit, one in {one.limit: one for one in order if one.limit}.items():
        ended_at = latest[limit.key].ended_at if limit.key in latest else None
        if limit == stage.limit:
            ahead.append(
                Point(stage.task, "current", _who(case, stage), case.deadlines.running().last())
            )
        elif order.index(one) > order.index(stage):
            ahead.append(Point(one.task, "ahead", f"{_who(case, one)}, {_allowed(case, limit)}"))
        elif ended_at and stage != WITHDRAWN:
            done.append(Point(limit.passed, "done", wording.when(ended_at)))
    if stage in (CLOSED, WITHDRAWN):
        return [*done, Point(stage.title, "done")]
    if stage.limit is None:
        ahead.insert(0, Point(stage.task or stage.title, "current", _who(case, stage)))
    return [*done, Point("Today", "today", wording.day(now)), *ahead]


def _who(case: Case, stage: Stage) -> str:
    if stage.waits_for in (Party.PLANNER, Party.ADMIN):
        return Organisation.infrastructure_manager().name
    if stage.waits_for is Party.PROPOSER:
        return case.organisation.name
    return "Operators" if stage.waits_for else ""


def _allowed(case: Case, limit: Limit) -> str:
    known = Milestone.objects.filter(cycle__timetable=case.timetable_id, key__in=limit.milestones)
    if limit.milestones and (milestone := known.first()):
        return f"by {milestone} ({milestone.key})"
    return f"within {wording.count(case.days_for(limit), 'working day')} of {limit.runs_from}"
