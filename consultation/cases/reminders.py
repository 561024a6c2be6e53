"""Reminding whoever has yet to act, ahead of their deadline."""

from django.db import transaction

from consultation.cases import days, deadlines, parties, steps
from consultation.cases.models import Case, Deadline
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit import log
from tprflow.jobs import queue
from tprflow.mail.outbox import Each


@queue.handler("cases.remind")
@transaction.atomic
def remind(case_id: int) -> None:
    """After an outage, several missed reminders become one."""
    case = Case.objects.get(pk=case_id)
    steps.lock(case)
    now, calendar, unmet = clock.now(), days.calendar(), case.deadlines.unmet()

    def is_due(deadline: Deadline) -> bool:
        since = deadline.reminded_at or deadline.set_at
        return any(since < one <= now for one in deadlines.reminder_times(deadline, calendar))

    due = list(filter(is_due, unmet.filter(due_at__gt=now).select_related("organisation")))
    if not due:
        return
    actor = User.objects.process("Deadline task")
    deadlines.update_all(actor, due, reminded_at=now)
    if own := Each({one.organisation: one for one in due if one.organisation}):
        parties.tell(own, "reminder", case, deadline=own)
    for deadline in (one for one in due if not one.organisation):
        parties.tell(parties.awaited(case), "reminder", case, deadline=deadline)
    said = [
        f"Reminded {one.organisation or 'those concerned'} of the deadline, {one}." for one in due
    ]
    log.append([log.draft(actor, "deadline.reminded", case.subject, one) for one in said])
