"""When a TOVR can be answered, read from its option's table."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from consultation.calendar.working_days import Calendar
from consultation.cases import days, deadlines
from consultation.cases.models import Case, Result
from consultation.procedures.table import CLOSED, NEW, Limit, Procedure, Stage
from consultation.procedures.tovr import ANSWER, RECEIVED, RESUBMITTING
from tprflow import clock
from tprflow.wording import LONDON

_MOMENT = timedelta(minutes=1)


@dataclass(frozen=True)
class Finish:
    """Both suppose that the operator acts at once, and that a consultation runs in full.

    At the earliest the planners act at once too. At the latest they use every limit.
    """

    earliest: date
    latest: date


def if_sent_now(procedure: Procedure) -> Finish:
    case, calendar = Case(procedure_key=procedure.key), days.calendar()
    limits = _until_answered(procedure.onward(NEW))
    lengths = [(one, case.days_for(one)) for one in limits]
    consulting = [(one, length * one.silence.is_per_operator) for one, length in lengths]
    return Finish(*(_end(calendar, clock.now(), False, each) for each in (consulting, lengths)))


def latest(case: Case) -> date | None:
    """None once the TOVR is answered, or is going no further."""
    stage, held, now = case.stage, deadlines.paused(case), clock.now()
    limits = _until_answered([stage, *case.procedure.onward(stage)])
    is_rejected = hasattr(case, "decision") and case.decision.result == Result.REJECT
    # Option 2 ends in a resubmission, which cannot be answered while its SRTs are still missing.
    if ANSWER not in limits or (is_rejected and RESUBMITTING in case.procedure.stages):
        return None
    calendar, lengths = days.calendar(), [(one, case.days_for(one)) for one in limits]
    if held and RESUBMITTING not in case.procedure.stages:
        # What is left is whole days after the one on which it resumes.
        lengths[-1] = (ANSWER, (held.days_left or 0) + calendar.counts_day_of_receipt)
    running = case.last_running()
    if running is None:
        return _end(calendar, now, False, lengths)
    since = max(now, running.due_at - _MOMENT)
    return _end(calendar, since, running.organisation_id is not None, lengths[1:])


def _until_answered(stages: list[Stage]) -> list[Limit]:
    found: list[Limit] = []
    for stage in (one for one in stages if one not in (RECEIVED, CLOSED)):
        limit = ANSWER if stage == RESUBMITTING else stage.limit
        if limit and limit not in found:
            found.append(limit)
        if limit == ANSWER:
            break
    return found


def _end(
    calendar: Calendar, since: datetime, has_closed: bool, lengths: list[tuple[Limit, int]]
) -> date:
    """Each step is taken just inside its limit. `has_closed` says that a consultation ends then."""
    for limit, length in lengths:
        day = since.astimezone(LONDON).date()
        # A consultation closes at the end of its day, so nothing follows until the next.
        count = (
            calendar.from_day(day, length or 1)
            if has_closed
            else calendar.from_notice(since, length)
        )
        since, has_closed = count.due - _MOMENT, limit.silence.is_per_operator
    return since.astimezone(LONDON).date()
