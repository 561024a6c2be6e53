"""Moving the date for responses: later, or earlier in an emergency."""

from collections.abc import Sequence
from datetime import date

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from consultation.calendar.working_days import Calendar
from consultation.cases import acting, days, deadlines, parties, steps
from consultation.cases.models import Case, Deadline
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused, require


def movable(case: Case) -> QuerySet[Deadline]:
    running = case.deadlines.running().filter(organisation__isnull=False, due_at__gt=clock.now())
    return running.select_related("organisation")


@transaction.atomic
def move(
    actor: User,
    case: Case,
    *,
    operators: Sequence[Organisation],
    day: date,
    reason: str,
    emergency: bool = False,
) -> None:
    acting.begin(actor, case, "move")
    reason = require(reason, "Say why the date is changing.", field="reason")
    moving = list(movable(case).filter(organisation__in=operators))
    if not operators or len(moving) != len(operators):
        raise Refused("Choose operators whose time to respond is still running.", field="operators")
    calendar = days.calendar()
    _check(calendar, moving, day, emergency)
    for deadline in moving:
        was, count = deadline.due_at, calendar.until(deadline.counted_from, day)
        if count.due == was:
            continue
        verb = "Extended" if count.due > was else "Shortened"
        if count.due < was:
            deadline.clause = deadlines.shortened_clause(case, deadline.limit)
            deadline.set_at = clock.now()
        deadlines.move(actor, deadline, deadlines.Term(count), reason)
        summary = (
            f"{verb} the time for {deadline.organisation} to respond, from {wording.when(was)} "
            f"to {deadline}: {reason}"
        )
        record(actor, f"deadline.{verb.lower()}", case.subject, summary, was=was, due=count.due)
        told = parties.tell([deadline.consultee.organisation], "moved", case, deadline=deadline)
        if count.due < was:  # nobody is deemed on an earlier date unless word of it has left
            deadline.consultee.notices.add(*told)
    steps.take(actor, case, "move")


def _check(calendar: Calendar, moving: list[Deadline], day: date, emergency: bool) -> None:
    due = calendar.end_of(day)
    if not calendar.is_working(day):
        raise Refused(f"{wording.day(day)} is not a working day.", field="day")
    if day <= calendar.received_on(clock.now()) and any(due <= one.due_at for one in moving):
        raise Refused("Leave at least one working day after they hear of it.", field="day")
    if all(due == one.due_at for one in moving):
        raise Refused("That is the date already.", field="day")
    if any(due < one.due_at for one in moving) and not emergency:
        raise Refused("Only an emergency can bring the date forward (3.4.3).", field="emergency")
    if any(due > one.due_at for one in moving) and not settings.ALLOW_EXTENSION:
        raise Refused("On this installation the time to respond cannot be extended.", field="day")
