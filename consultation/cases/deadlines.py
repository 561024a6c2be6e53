"""Setting, moving and ending deadlines, with the jobs that act on them."""

from datetime import datetime, time

from django.conf import settings

from consultation.calendar.working_days import Calendar, Count
from consultation.cases import days
from consultation.cases.models import Case, Deadline
from consultation.procedures.table import Limit, Silence
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.jobs import queue
from tprflow.wording import LONDON

REMINDER_TIME = time(9)
EMERGENCY_CLAUSE = "3.4.3"


def set_for(
    actor: User,
    case: Case,
    limit: Limit,
    count: Count,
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
    move(actor, deadline, count, reason)
    return deadline


def move(actor: User, deadline: Deadline, count: Count, reason: str) -> None:
    """A job left from an earlier date finds nothing due, and does nothing."""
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
    if deadline.limit.silence is Silence.LAPSES:
        return []
    last_day = deadline.due_at.astimezone(LONDON).date()
    ahead = (calendar.add(last_day, -before) for before in settings.REMINDER_DAYS)
    return [datetime.combine(day, REMINDER_TIME, LONDON) for day in ahead]
