"""What happens when a deadline passes. Each effect is dated at the deadline, whenever it is run."""

from django.db import transaction

from consultation.cases import deadlines, parties, steps
from consultation.cases.models import Case, Consultee, Deadline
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
    record(actor, "deadline.overdue", case.proposal, summary, at=deadline.due_at)
    parties.tell([*parties.planners(case), *parties.admins()], "overdue", case, deadline=deadline)


def _close_for_consultee(actor: User, case: Case, deadline: Deadline) -> None:
    deadlines.end(actor, deadline, at=deadline.due_at)
    if deadline.consultee.standing == Consultee.Standing.AWAITED:
        _record_silence(actor, case, deadline.consultee)
    if case.deadlines.running().exists():
        return
    following = steps.take(actor, case, "close", at=deadline.due_at)
    summary = f"Responses closed. The decision is due by {following}."
    record(actor, "round.closed", case.proposal, summary, at=deadline.due_at)
    consultees = parties.consultees(deadline.consultee.round)
    parties.tell(parties.planners(case), "closed", case, deadline=following, consultees=consultees)


def _record_silence(actor: User, case: Case, consultee: Consultee) -> None:
    due, left, organisation = (
        consultee.deadline.due_at,
        consultee.notice_left_at,
        consultee.organisation,
    )
    if left and left < due:
        consultee.standing = Consultee.Standing.DEEMED
        summary = (
            f"{organisation} did not respond: deemed to agree, with no right of appeal (3.4.6.5)."
        )
        parties.tell([organisation], "deemed", case, consultee=consultee)
    else:
        consultee.standing = Consultee.Standing.UNNOTIFIED
        summary = f"No notice to {organisation} left in time, so it is not deemed to agree."
    consultee.save()
    kind = f"consultee.{consultee.standing}"
    record(actor, kind, case.proposal, summary, at=due, about=organisation.pk)


def _lapse(actor: User, case: Case, deadline: Deadline) -> None:
    steps.take(actor, case, "lapse", at=deadline.due_at)
    if case.decision.appeals.filter(ruling="").exists():
        steps.take(actor, case, "await_panel")
    record(actor, "appeal.lapsed", case.proposal, "The appeal period ended.", at=deadline.due_at)


_EFFECTS = {
    Silence.OVERDUE: _escalate,
    Silence.DEEMED: _close_for_consultee,
    Silence.LAPSES: _lapse,
}
