"""Setting, moving and ending deadlines, with the jobs that act on them."""

from dataclasses import dataclass
from datetime import datetime, time

from django.conf import settings

from consultation.calendar.working_days import Calendar, Count
from consultation.cases import days
from consultation.cases.models import Case, Deadline, Milestone
from consultation.procedures.table import Limit, Silence
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.jobs import queue
from tprflow.wording import LONDON

REMINDER_TIME = time(9)
EMERGENCY_CLAUSE = "3.4.3"


@dataclass(frozen=True)
class Term:
    """When a limit ends, and the milestone that fixes it, if one does."""

    count: Count
    milestone: Milestone | None = None


def term(
    case: Case, limit: Limit, *, days_allowed: int | None = None, after: datetime | None = None
) -> Term:
    """From now, or from the day on which a period ended. A shortened limit ignores milestones."""
    calendar, now = days.calendar(), clock.now()
    if limit.milestones and limit.key not in case.shortened:
        known = Milestone.objects.filter(
            cycle__timetable=case.timetable_id, key__in=limit.milestones
        )
        # Where days are the fallback, a milestone must leave a working day to respond in.
        usable = known.filter(at__gte=calendar.from_notice(now, 1).due) if limit.days else known
        if milestone := usable.first():
            return at_milestone(milestone)
    length = case.days_for(limit) if days_allowed is None else days_allowed
    if after:
        return Term(calendar.from_day(after.astimezone(LONDON).date(), length))
    return Term(calendar.from_notice(now, length))


def at_milestone(milestone: Milestone) -> Term:
    return Term(Count(clock.today(), 0, milestone.at, {}), milestone)


def set_for(
    actor: User,
    case: Case,
    limit: Limit,
    term: Term,
    *,
    organisation: Organisation | None = None,
    reason: str = "",
) -> Deadline:
    shortened = limit.key in case.shortened
    deadline = Deadline(
        case=case,
        limit_key=limit.key,
        organisation=organisation,
        clause=f"{limit.clause} and {EMERGENCY_CLAUSE}" if shortened else limit.clause,
        set_at=clock.now(),
    )
    move(actor, deadline, term, reason or (term.milestone.reason if term.milestone else ""))
    return deadline


def move(actor: User, deadline: Deadline, term: Term, reason: str) -> None:
    """A job left from an earlier date finds nothing due, and does nothing."""
    count, deadline.milestone, deadline.expired = term.count, term.milestone, False
    deadline.due_at, deadline.counted_from, deadline.days = count.due, count.start, count.days
    deadline.skipped = {day.isoformat(): name for day, name in count.skipped.items()}
    deadline.reason = reason
    deadline.save_as(actor)
    queue.schedule("cases.expire", deadline.case_id, at=count.due)
    for instant in reminder_times(deadline, days.calendar()):
        if instant > clock.now():
            queue.schedule("cases.remind", deadline.case_id, at=instant)


def end(actor: User, deadline: Deadline, *, at: datetime, met: bool = False) -> None:
    deadline.ended_at = at
    if met:
        deadline.met_at = at
    deadline.save_as(actor)


def reminder_times(deadline: Deadline, calendar: Calendar) -> list[datetime]:
    is_window = deadline.case.proposal_id is None and deadline.milestone_id is not None
    if deadline.limit.silence is Silence.LAPSES and not is_window:
        return []
    last_day = deadline.due_at.astimezone(LONDON).date()
    ahead = (calendar.add(last_day, -before) for before in settings.REMINDER_DAYS)
    return [datetime.combine(day, REMINDER_TIME, LONDON) for day in ahead]
