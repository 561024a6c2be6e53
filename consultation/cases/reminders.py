"""Reminding whoever has yet to act, ahead of their deadline."""

from django.db import transaction

from consultation.cases import days, deadlines, parties, steps
from consultation.cases.models import Case
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.jobs import queue


@queue.handler("cases.remind")
@transaction.atomic
def remind(case_id: int) -> None:
    """After an outage, several missed reminders become one."""
    case = Case.objects.get(pk=case_id)
    steps.lock(case)
    now, calendar = clock.now(), days.calendar()
    for deadline in case.deadlines.unmet().filter(due_at__gt=now):
        since = deadline.reminded_at or deadline.set_at
        if not any(since < one <= now for one in deadlines.reminder_times(deadline, calendar)):
            continue
        actor = User.objects.process("Deadline task")
        deadline.reminded_at = now
        deadline.save_as(actor)
        organisation = deadline.organisation
        to = [organisation] if organisation else parties.awaited(case)
        parties.tell(to, "reminder", case, deadline=deadline)
        summary = f"Reminded {organisation or 'those concerned'} of the deadline, {deadline}."
        record(actor, "deadline.reminded", case.subject, summary)
