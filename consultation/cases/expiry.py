"""What happens when a deadline passes. Each effect is dated at the deadline, whenever it is run."""

from django.db import transaction

from consultation.cases import deadlines, parties, steps
from consultation.cases.models import Appeal, Case, Consultee, Deadline
from consultation.procedures.table import Silence
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.jobs import queue


@queue.handler("cases.expire")
@transaction.atomic
def expire(case_id: int) -> None:
    case = Case.objects.get(pk=case_id)
    steps.lock(case)
    catch_up(case)


def catch_up(case: Case) -> None:
    """Give effect to every deadline that has passed, in order. The caller holds the lock."""
    waiting = case.deadlines.running().filter(expired=False, due_at__lte=clock.now())
    while deadline := waiting.all().first():
        actor = User.objects.process("Deadline task")
        deadline.expired = True
        deadline.save_as(actor)
        _EFFECTS[deadline.limit.silence](actor, case, deadline)


def _escalate(actor: User, case: Case, deadline: Deadline) -> None:
    summary = f"Overdue: “{case.stage.task}” was due by {deadline} ({deadline.clause})."
    record(actor, "deadline.overdue", case.subject, summary, at=deadline.due_at)
    to = [*parties.awaited(case), *parties.planners(case), *parties.admins()]
    parties.tell(to, "overdue", case, deadline=deadline)


def _close_for_consultee(actor: User, case: Case, deadline: Deadline) -> None:
    deadlines.end(actor, deadline, at=deadline.due_at)
    if deadline.consultee.standing == Consultee.Standing.AWAITED:
        _record_silence(actor, case, deadline.consultee)
    if case.deadlines.running().exists():
        return
    following = _move_on(actor, case, deadline, "round.closed")
    consultees = parties.consultees(deadline.consultee.round)
    parties.tell(parties.planners(case), "closed", case, deadline=following, consultees=consultees)


def _record_silence(actor: User, case: Case, consultee: Consultee) -> None:
    deadline, left, name = consultee.deadline, consultee.notice_left_at, str(consultee)
    if deadline.effect is Silence.NOTHING:
        consultee.standing = Consultee.Standing.SILENT
        summary = f"{name} did not respond. That is not agreement, and costs it no right."
    elif not left or left >= deadline.due_at:
        consultee.standing = Consultee.Standing.UNNOTIFIED
        summary = f"No notice to {name} left in time, so it is not deemed to agree."
    elif deadline.effect is Silence.FORFEITS:
        consultee.standing = Consultee.Standing.FORFEITED
        summary = f"{name} submitted nothing: its slots may be varied, with no right of appeal."
        parties.tell([consultee.organisation], "forfeited", case, consultee=consultee)
    else:
        consultee.standing = Consultee.Standing.DEEMED
        summary = f"{name} did not respond: deemed to agree, with no right of appeal."
        parties.tell([consultee.organisation], "deemed", case, consultee=consultee)
    consultee.save()
    kind = f"consultee.{consultee.standing}"
    record(actor, kind, case.subject, summary, at=deadline.due_at, about=consultee.organisation_id)


def _lapse(actor: User, case: Case, deadline: Deadline) -> None:
    _move_on(actor, case, deadline, f"{deadline.limit_key}.lapsed")
    if Appeal.objects.filter(decision__case=case, ruling="").exists():
        steps.take(actor, case, "await_panel")


def _move_on(actor: User, case: Case, deadline: Deadline, kind: str) -> Deadline | None:
    action = case.procedure.on_expiry(case.stage).action
    following = steps.take(actor, case, action, at=deadline.due_at)
    next_up = f" Next: “{case.stage.task}”, by {following}." if following else ""
    record(actor, kind, case.subject, f"{deadline.limit.passed}.{next_up}", at=deadline.due_at)
    steps.follow(actor, case, action)
    return following


_EFFECTS = {
    Silence.OVERDUE: _escalate,
    Silence.DEEMED: _close_for_consultee,
    Silence.NOTHING: _close_for_consultee,
    Silence.FORFEITS: _close_for_consultee,
    Silence.LAPSES: _lapse,
}
