"""A case's steps in order: what is done, what is next, and today."""

from dataclasses import dataclass
from datetime import datetime

from consultation.cases.models import Case, Deadline
from consultation.procedures.change import WITHDRAWN
from consultation.procedures.table import Limit, Party, Stage
from tprflow.accounts.models import Organisation


@dataclass(frozen=True)
class Point:
    label: str
    state: str  # done, today, current or ahead
    at: datetime | None = None
    who: str = ""
    deadline: Deadline | None = None
    limit: Limit | None = None
    days: int = 0


def who_acts(stage: Stage) -> str:
    if stage.waits_for is Party.PLANNER:
        return Organisation.infrastructure_manager().name
    return "Operators" if stage.waits_for else ""


def points(case: Case, now: datetime) -> list[Point]:
    """One point for each limit that the latest revision has met or has still to meet."""
    revision = case.proposal.current
    assert revision
    assert revision.submitted_at
    verb = "submitted" if case.proposal.organisation.is_operator else "submitted and notified"
    done = [Point(f"Revision {revision.number} {verb}", "done", revision.submitted_at)]
    ahead = []
    latest = {
        one.limit_key: one for one in case.deadlines.filter(set_at__gte=revision.submitted_at)
    }
    running = case.deadlines.running().last()
    order = case.procedure.stages
    stages = {stage.limit: stage for stage in order if stage.limit}
    for limit, stage in stages.items():
        deadline = latest.get(limit.key)
        if limit == case.stage.limit:
            ahead.append(Point(case.stage.task, "current", None, who_acts(stage), running))
        elif order.index(stage) > order.index(case.stage):
            ahead.append(
                Point(stage.task, "ahead", None, who_acts(stage), None, limit, case.days_for(limit))
            )
        elif deadline and case.stage != WITHDRAWN:
            done.append(Point(limit.passed, "done", deadline.ended_at))
    if case.stage.limit is None:
        if not case.stage.waits_for:
            return [*done, Point(case.stage.title, "done")]
        ahead.insert(0, Point(case.stage.task, "current", who=who_acts(case.stage)))
    return [*done, Point("Today", "today", now), *ahead]
