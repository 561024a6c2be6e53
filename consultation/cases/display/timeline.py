"""A case's steps in order: what is done, what is next, and today."""

from dataclasses import dataclass
from datetime import datetime

from consultation.cases.models import Case, Deadline, Milestone
from consultation.cases.workflow.deadlines import least_days, next_for, paused
from consultation.procedures.change import DECIDE
from consultation.procedures.table import CLOSED, WITHDRAWN, Limit, Party, Stage
from tprflow import wording
from tprflow.accounts.models import User


@dataclass(frozen=True)
class TimelineStep:
    label: str
    state: str  # done, today, open (an appeal), current or ahead
    detail: str = ""
    deadline: Deadline | None = None


def steps_by_limit(case: Case, now: datetime, viewer: User) -> list[TimelineStep]:
    """One step for each limit that the case's latest revision has passed or has yet to reach."""
    done, ahead, deadlines = [], [], list(case.deadlines.all())
    if (revision := case.proposal and case.proposal.current) and revision.submitted_at:
        verb = (
            "submitted and notified"
            if revision.shared_at and not case.organisation.is_operator
            else "submitted"
        )
        done.append(
            TimelineStep(
                f"Revision {revision.number} {verb}", "done", wording.when(revision.submitted_at)
            )
        )
        deadlines = [one for one in deadlines if one.set_at >= revision.submitted_at]
    ended = {one.limit_key: one.ended_at for one in deadlines}
    if hasattr(case, "decision"):  # a case that is decided early never has a deadline to decide
        ended[DECIDE.key] = case.decision.decided_at
    order, stage = case.procedure.stages, case.stage
    for limit, one in {one.limit: one for one in order if one.limit}.items():
        if limit == stage.limit:
            ahead.append(
                TimelineStep(stage.task, "current", who(case, stage), next_for(viewer, case))
            )
        elif order.index(one) > order.index(stage):
            ahead.append(
                TimelineStep(one.task, "ahead", f"{who(case, one)}, {_allowed(case, limit)}")
            )
        elif (ended_at := ended.get(limit.key)) and stage != WITHDRAWN:
            done.append(TimelineStep(limit.passed, "done", wording.when(ended_at)))
    if stage.limit is None and stage not in (CLOSED, WITHDRAWN):
        ahead.insert(0, TimelineStep(stage.task or stage.title, "current", who(case, stage)))
    return _with_appeals(case, now, done, ahead)


def steps_by_filing(case: Case, now: datetime, viewer: User) -> list[TimelineStep]:
    """A request's table has branches, so this lists its filings and then the usual way on."""
    stage, held = case.stage, paused(case)
    done = [
        TimelineStep(one.title, "done", wording.when(one.entered_at)) for one in case.filings.all()
    ]
    if stage in (CLOSED, WITHDRAWN):
        return _with_appeals(case, now, done, []) if stage == CLOSED else done
    ahead = [TimelineStep(stage.task, "current", who(case, stage), next_for(viewer, case))]
    for one in (one for one in case.procedure.onward(stage) if one.task):
        allowed = _allowed(case, one.limit) if one.limit else "with no time limit"
        if held and one.limit == held.limit:
            allowed = f"within the {wording.count(held.days_left or 0, 'working day')} left"
        ahead.append(TimelineStep(one.task, "ahead", f"{who(case, one)}, {allowed}"))
    return _with_appeals(case, now, done, ahead)


def pause(case: Case) -> Deadline | None:
    """The paused period, unless the case can now only end or be resubmitted."""
    is_over = any(case.stage in one.during for one in case.procedure.steps_for("resubmit"))
    return None if is_over or case.stage == WITHDRAWN else paused(case)


def outcome(case: Case) -> str:
    """What was last decided in the case as a whole, such as “TOVR answered: modified”."""
    steps = (one for one in reversed(case.filings.all()) if one.action in ("decide", "answer"))
    last = next((one for one in steps if "result" in one.answers), None)
    if last is None:
        return ""
    asked = next(one for one in case.procedure.forms[last.action].questions if one.key == "result")
    return f"{last}: {asked.choices[last.answers['result']].lower()}"


def what_next(case: Case) -> str:
    if not case.stage.task:
        return ""
    due = case.last_running()
    by = f", by {due}" if due else ""
    return f"Next for {waiting_for(case)}: {wording.uncapfirst(case.stage.task)}{by}."


def waiting_for(case: Case) -> str:
    return "the operators" if case.stage.waits_for is Party.OPERATOR else who(case, case.stage)


def who(case: Case, stage: Stage) -> str:
    if stage.waits_for in (Party.PLANNER, Party.ADMIN):
        return case.manager.name
    if stage.waits_for is Party.PROPOSER:
        return case.organisation.name
    return "Operators" if stage.waits_for else ""


def _with_appeals(
    case: Case, now: datetime, done: list[TimelineStep], ahead: list[TimelineStep]
) -> list[TimelineStep]:
    """The whole timeline. A concluded appeal is behind the case, and an open one comes next."""
    concluded, waiting = [], []
    for appeal in case.kind.appeals().select_related("organisation", "case__proposal"):
        name = str(appeal)
        if appeal.case_id != case.pk:
            name += f" against {appeal.case or appeal.edition}"
        if appeal.determined_at:
            at = wording.when(appeal.determined_at)
            concluded.append(TimelineStep(f"{name} {appeal.ruling}", "done", at))
        else:
            lodged = f"Lodged at {wording.when(appeal.lodged_at)}"
            waiting.append(TimelineStep(f"{name} is open", "open", lodged))
    if case.stage in (CLOSED, WITHDRAWN):
        return [*done, *concluded, TimelineStep(case.stage.title, "done"), *waiting]
    return [*done, *concluded, TimelineStep("Today", "today", wording.day(now)), *waiting, *ahead]


def _allowed(case: Case, limit: Limit) -> str:
    if fixed := case.fixed(limit):
        return f"by {wording.day(fixed[0])}" + f" (TW-{limit.week})" * fixed[1].startswith("TW")
    if not limit.milestones and not case.days_for(limit):
        return f"by {limit.runs_from}"
    milestones = Milestone.objects.filter(cycle__timetable=case.timetable_id)
    if milestone := milestones.filter(key__in=limit.milestones).first():
        by = f"by {milestone} ({milestone.key})"
        if least := least_days(limit):
            return f"{by}, or {wording.count(least, 'working day')} from {limit.runs_from} if later"
        return by
    return f"within {wording.count(case.days_for(limit), 'working day')} of {limit.runs_from}"
