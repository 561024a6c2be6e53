"""Keeping a case's mail true between the time that it is written and the time that it arrives."""

from typing import Any

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver

from consultation.cases.models import Case, Consultee
from consultation.cases.workflow import steps
from consultation.procedures.table import WITHDRAWN
from proposals.models import Proposal
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import key_of, record, subject_of
from tprflow.mail import corrections, outbox, signals
from tprflow.mail.models import Message
from tprflow.mail.signals import Outdated

_Standing = Consultee.Standing
_FOLDER = "consultation/cases/mail/"
# The letters whose whole point is a date, and those that ask for something or say what is next.
_DATED = {f"{_FOLDER}{name}.txt" for name in ("reminder", "moved", "overdue")}
_REQUESTS = _DATED | {
    f"{_FOLDER}{name}.txt" for name in ("notice", "asked", "received", "acknowledged", "left_out")
}


@receiver(signals.leaving)
def discard_if_outdated(message: Message, **_: Any) -> None:
    """Nobody is asked to act on a withdrawn case, or by a date that has passed or changed."""
    case = _case_of(message) if message.letter in _REQUESTS else None
    if case and case.stage_key == WITHDRAWN.key:
        raise Outdated(f"{case} has been withdrawn.")
    if consultee := Consultee.objects.filter(notices=message).select_related("deadline").first():
        if consultee.deadline.ended_at:
            raise Outdated("The time to respond to it has ended.")
        later = consultee.notices.filter(letter=message.letter, queued_at__gt=message.queued_at)
        if later.exists():
            raise Outdated("A later notice has replaced it.")
    elif case and message.letter in _DATED and not _gives_a_live_date(message, case):
        raise Outdated("The date that it gives has been met, has passed or has changed.")


@receiver(signals.copied)
def count_a_copy_as_a_notice(original: Message, copy: Message, **_: Any) -> None:
    for consultee in Consultee.objects.filter(notices=original):
        consultee.notices.add(copy)


@receiver(post_save, sender=User)
@receiver(post_save, sender=Organisation)
def notify_a_new_address(instance: User | Organisation, **save: Any) -> None:
    """While a response is awaited, a notice that went to an address since changed is sent again."""
    if save["created"] or save["raw"] or save["update_fields"]:
        return
    person = instance if isinstance(instance, User) else None
    awaited = Consultee.objects.filter(
        organisation=person.organisation_id if person else instance.pk,
        standing=_Standing.AWAITED,
        deadline__ended_at=None,
    )
    notices = Message.objects.filter(pk__in=awaited.values("notices"), person=person)
    counting = notices.filter(is_misdirected=False, discarded_because="")
    for notice in notices.exclude(sent_at=None).order_by("pk"):
        try:
            address = outbox.present_address(notice)
        except Outdated:
            continue
        if address == notice.address:
            continue
        with transaction.atomic():
            if not counting.filter(about=notice.about, queued_at=notice.queued_at, address=address):
                outbox.send_again(notice)
            if notice.delivered_at:
                actor = User.objects.process("Mail task")
                corrections.mark_misdirected(actor, notice, reason="The address was corrected.")


@receiver(signals.misdirected)
def withdraw_a_wrong_notice(message: Message, actor: User, **_: Any) -> None:
    """Silence costs an operator nothing if its only notice went to a wrong address."""
    for consultee in Consultee.objects.filter(notices=message).select_related("round__case"):
        case = consultee.round.case
        summary = f"A notice to {consultee} went to a wrong address, so it does not count."
        if _undo_silence(consultee):
            summary += " No other left in time, so its silence costs it no right."
        record(actor, "notice.misdirected", case.subject, summary, about=consultee.organisation_id)


def discard_silence_letters(case: Case, consultee: Consultee, reason: str) -> None:
    """Stop any unsent letter that tells this operator what its silence has cost it."""
    letters = Message.objects.filter(
        about=key_of(case.subject),
        organisation=consultee.organisation_id,
        letter=f"{_FOLDER}{consultee.standing}.txt",
    )
    outbox.discard(letters, reason)


def _case_of(message: Message) -> Case | None:
    subject = subject_of(message.about) if message.about else None
    if isinstance(subject, Proposal):
        return subject.case
    return subject if isinstance(subject, Case) else None


def _gives_a_live_date(message: Message, case: Case) -> bool:
    # An operator that has responded can still change its answer, so it hears of a new date.
    is_moved = message.letter.endswith("moved.txt")
    live = case.deadlines.running() if is_moved else case.deadlines.unmet()
    if not message.letter.endswith("overdue.txt"):
        live = live.filter(due_at__gt=clock.now())
    own = (one for one in live if one.organisation_id in (None, message.organisation_id))
    return any(str(deadline) in message.body for deadline in own)


def _undo_silence(consultee: Consultee) -> bool:
    if consultee.standing not in (_Standing.DEEMED, _Standing.FORFEITED):
        return False
    case = consultee.round.case
    steps.lock(case)
    left = consultee.notice_left_at
    unchanged = Consultee.objects.filter(pk=consultee.pk, standing=consultee.standing)
    if (left and left < consultee.deadline.due_at) or not unchanged.exists():
        return False
    unchanged.update(standing=_Standing.UNNOTIFIED)
    discard_silence_letters(case, consultee, "Its notice went to a wrong address.")
    return True
