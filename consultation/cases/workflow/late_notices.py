"""An operator's time to respond runs from when its own notice left.

A deadline is first counted from when the notice is written. If the mail server holds the notice
into a later working day, that operator's deadline moves by as many working days.
"""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Min, QuerySet
from django.dispatch import receiver

from consultation.calendar.working_days import Calendar, Count
from consultation.cases.dates import days
from consultation.cases.models import Case, Consultee, Deadline
from consultation.cases.workflow import deadlines, parties, steps
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.jobs import queue
from tprflow.mail import signals
from tprflow.mail.models import Message
from tprflow.wording import LONDON

_DELAYED = "This message was delayed. The date for your response has been brought up to date.\n\n"


def move_deadlines(case: Case) -> bool:
    """Move the deadlines of those whose notice left late, and return whether there were any.

    The caller holds the case's lock.
    """
    calendar, moved = days.calendar(), []
    running = _with_deadlines().filter(round__case=case, deadline__ended_at=None)
    for consultee in running.prefetch_related("notices"):
        deadline, left = consultee.deadline, consultee.notice_left_at
        if left and left < deadline.takes_effect_at and (count := _owed(calendar, deadline, left)):
            _move(consultee, count, left)
            moved.append(consultee)
    if moved:
        parties.tell(parties.planners(case), "delayed", case, consultees=moved)
    return bool(moved)


@receiver(signals.leaving)
def correct_date(message: Message, **_: Any) -> None:
    """Correct the date in a notice that is about to leave."""
    consultee = _with_deadlines().filter(notices=message).first()
    if consultee is None:
        return
    deadline = consultee.deadline
    if deadline.due_at <= clock.now():
        raise signals.Outdated(f"The time to respond ended at {deadline}.")
    if count := _owed(days.calendar(), deadline, consultee.notice_left_at or clock.now()):
        deadlines.apply(deadline, deadlines.Term(count))  # it is stored once the notice has left
    body = message.body
    for version in deadline.history.exclude(due_at=deadline.due_at):
        earlier = version.instance
        message.subject = message.subject.replace(str(earlier), str(deadline))
        body = body.replace(f"{earlier}: {earlier.count}", f"{deadline}: {deadline.count}")
        body = body.replace(str(earlier), str(deadline))
    if body != message.body:
        message.body = _DELAYED + body.removeprefix(_DELAYED)


@receiver(signals.left)
def schedule_move(messages: list[Message], **_: Any) -> None:
    """The move is a job of its own, so that sending mail never waits for a case's lock."""
    links = Consultee.notices.through.objects.filter(message__in=messages)
    for link in links.select_related("consultee__deadline", "message"):
        if _owed(days.calendar(), link.consultee.deadline, clock.now()):
            queue.schedule("cases.notice_left", link.message_id)


@queue.handler("cases.notice_left")
@transaction.atomic
def notice_left(message_id: int) -> None:
    for case in Case.objects.filter(rounds__consultees__notices=message_id):
        steps.lock(case)
        move_deadlines(case)


def _with_deadlines() -> QuerySet[Consultee]:
    return Consultee.objects.select_related(
        "organisation", "deadline__case", "deadline__milestone__cycle"
    )


def _owed(calendar: Calendar, deadline: Deadline, left: datetime) -> Count | None:
    """The period owed on a notice that left at this time, if it ends after the present one."""
    written, received = (
        calendar.end_of(calendar.received_on(one)) for one in (deadline.set_at, left)
    )
    delay = calendar.days_between(written, received)
    if not delay:
        return None
    least = calendar.from_notice(left, 1)
    if deadline.milestone_id:  # a milestone is the same for everyone, but must leave a day
        count = least
    else:
        # The delay is added to the date first given, so that it does not add to an extension.
        versions = deadline.history.filter(set_at=deadline.set_at)
        first_due = versions.aggregate(due=Min("due_at"))["due"].astimezone(LONDON)
        count = calendar.until(least.start, calendar.add(first_due.date(), delay))
    return count if count.due > deadline.due_at else None


def _move(consultee: Consultee, count: Count, left: datetime) -> None:
    actor, deadline = User.objects.process("Deadline task"), consultee.deadline
    was, reason = deadline.due_at, f"Its notice did not leave until {wording.when(left)}."
    deadlines.move(actor, deadline, deadlines.Term(count), reason)
    summary = (
        f"Moved the time for {consultee} to respond from {wording.when(was)} to {deadline}. "
        f"{reason}"
    )
    record(actor, "deadline.delayed", deadline.case.subject, summary, was=was, due=count.due)
    notices = (one for one in consultee.notices.all() if one.delivered_at)
    if not any(str(deadline) in one.body for one in notices):  # the day ended as it was leaving
        parties.tell([consultee.organisation], "moved", deadline.case, deadline=deadline)
