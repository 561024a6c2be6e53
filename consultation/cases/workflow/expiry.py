"""What the clock does: it reminds people before a deadline, and gives effect to it afterwards.

Each effect is dated at the deadline, whenever it is run. A deadline for operators takes effect
only after the grace (see `tprflow.arrival`).
"""

from datetime import timedelta
from itertools import groupby

from django.conf import settings
from django.db import transaction

from consultation.cases.dates import days
from consultation.cases.models import Case, Consultee, Deadline
from consultation.cases.workflow import deadlines, late_notices, parties, steps
from consultation.procedures.table import Silence
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit import log
from tprflow.audit.log import record
from tprflow.audit.models import Event
from tprflow.jobs import queue
from tprflow.mail.outbox import PerRecipient, Recipient

_Standing = Consultee.Standing
_SILENCES: dict[str, str] = {
    _Standing.SILENT: "{} did not respond. That is not agreement, and costs it no right.",
    _Standing.UNNOTIFIED: "No notice to {} left in time, so it is not deemed to agree.",
    _Standing.FORFEITED: "{} submitted nothing: its slots may be varied, with no right of appeal.",
    _Standing.DEEMED: "{} did not respond: deemed to agree, with no right of appeal.",
}


@queue.handler("cases.expire")
@transaction.atomic
def expire(case_id: int) -> None:
    case = Case.objects.get(pk=case_id)
    steps.lock(case)
    catch_up(case)
    # This job may have been scheduled when the grace was shorter.
    queue.schedule_times(case_id, {("cases.expire", one.takes_effect_at) for one in _due(case)})


@queue.handler("cases.remind")
@transaction.atomic
def remind(case_id: int) -> None:
    """Remind whoever has yet to act. After an outage, several missed reminders become one."""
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
    if own := PerRecipient({one.organisation: one for one in due if one.organisation}):
        parties.tell(own, "reminder", case, deadline=own)
    for deadline in (one for one in due if not one.organisation):
        parties.tell(parties.awaited(case), "reminder", case, deadline=deadline)
    said = [
        f"Reminded {one.organisation or 'those concerned'} of the deadline, {one}." for one in due
    ]
    log.append([log.draft(actor, "deadline.reminded", case.subject, one) for one in said])


def catch_up(case: Case) -> None:
    """Give effect to every deadline that has passed, in order. The caller holds the lock."""
    now = clock.now()
    while passed := [one for one in _due(case) if one.takes_effect_at <= now]:
        actor, first = User.objects.process("Deadline task"), passed[0]
        if first.limit.silence.is_per_operator:
            if late_notices.move_deadlines(case):
                continue
            alike = groupby(passed, key=lambda one: (one.due_at, one.limit_key))
            _close_for_consultees(actor, case, list(next(alike)[1]))
        else:
            first.expired = True
            first.save_as(actor)
            _EFFECTS[first.effect](actor, case, first)


def _due(case: Case) -> list[Deadline]:
    return list(case.deadlines.running().filter(expired=False, due_at__lte=clock.now()))


def _escalate(actor: User, case: Case, deadline: Deadline) -> None:
    summary = f"Overdue: “{case.stage.task}” was due by {deadline} ({deadline.clause})."
    record(actor, "deadline.overdue", case.subject, summary, at=deadline.due_at)
    to = [*parties.awaited(case), *parties.planners(case), *parties.admins()]
    parties.tell(to, "overdue", case, deadline=deadline)


def _deem_accepted(actor: User, case: Case, deadline: Deadline) -> None:
    steps.take(actor, case, case.procedure.on_expiry(case.stage).action, at=deadline.due_at)
    summary = (
        f"Not answered by {deadline}, so it is deemed accepted unless it conflicts with another "
        "train or with the Rules."
    )
    record(actor, "deadline.overdue", case.subject, summary, at=deadline.due_at)
    to: list[Recipient] = [*parties.proposer(case), *parties.planners(case), *parties.admins()]
    parties.tell(to, "unanswered", case, deadline=deadline)


def _close_for_consultees(actor: User, case: Case, passed: list[Deadline]) -> None:
    """End the operators' deadlines that fall at one instant, and close the round after the last."""
    deadline = passed[-1]
    deadlines.update_all(actor, passed, expired=True, ended_at=deadline.due_at)
    log.append(_settle_silence(actor, case, passed))
    if case.deadlines.running().exists():
        return
    following = _move_on(actor, case, deadline, "round.closed")
    consultees = deadline.consultee.round.consultees.select_related("organisation")
    parties.tell(parties.planners(case), "closed", case, deadline=following, consultees=consultees)


def _settle_silence(actor: User, case: Case, passed: list[Deadline]) -> list[Event]:
    """Give each silent consultee its standing and its letter, and return the events to record."""
    due = passed[0].due_at
    awaited = Consultee.objects.filter(deadline__in=passed, standing=_Standing.AWAITED)
    awaited = awaited.select_related("organisation", "deadline__case", "deadline__milestone__cycle")
    silent = awaited.prefetch_related("notices").order_by("deadline")
    for one in silent:
        one.standing = _standing_of_silent(one)
    Consultee.objects.bulk_update(silent, ["standing"])
    # The letters wait, because an upload that began in time may still be arriving.
    later = due + timedelta(minutes=settings.SLOW_UPLOAD_MINUTES)
    for standing in (_Standing.FORFEITED, _Standing.DEEMED):
        if alike := PerRecipient(
            {one.organisation: one for one in silent if one.standing == standing}
        ):
            parties.tell(alike, standing, case, consultee=alike, not_before=later)
    return [
        log.draft(
            actor,
            f"consultee.{one.standing}",
            case.subject,
            _SILENCES[one.standing].format(one),
            at=due,
            about=one.organisation_id,
        )
        for one in silent
    ]


def _standing_of_silent(consultee: Consultee) -> str:
    deadline, left = consultee.deadline, consultee.notice_left_at
    if deadline.effect is Silence.NOTHING:
        return _Standing.SILENT
    if not left or left >= deadline.due_at:
        return _Standing.UNNOTIFIED
    return _Standing.FORFEITED if deadline.effect is Silence.FORFEITS else _Standing.DEEMED


def _lapse(actor: User, case: Case, deadline: Deadline) -> None:
    _move_on(actor, case, deadline, f"{deadline.limit_key}.lapsed")
    steps.await_panel(actor, case)


def _move_on(actor: User, case: Case, deadline: Deadline, kind: str) -> Deadline | None:
    action = case.procedure.on_expiry(case.stage).action
    following = steps.take(actor, case, action, at=deadline.due_at)
    next_up = f" Next: “{case.stage.task}”, by {following}." if following else ""
    record(actor, kind, case.subject, f"{deadline.limit.passed}.{next_up}", at=deadline.due_at)
    case.kind.after_step(actor, action)
    return following


_EFFECTS = {Silence.OVERDUE: _escalate, Silence.ACCEPTED: _deem_accepted, Silence.LAPSES: _lapse}
