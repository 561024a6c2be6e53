"""What an admin can do about one message. Each is recorded in the event log."""

from django.db import transaction

from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale, require
from tprflow.jobs import queue
from tprflow.jobs.models import Job
from tprflow.mail import outbox, signals
from tprflow.mail.models import Message


def why_not_resend(message: Message) -> str:
    """The reason that a message cannot be sent again, or nothing if it can."""
    if message.is_waiting and message.held_for_id:
        return "It will go in its reader’s next daily digest."
    if message.is_secret and not message.is_waiting:
        return "It held a link to set a password. Send a new link from the person’s page."
    try:
        if outbox.present_address(message) == message.address and message.is_misdirected:
            return "Correct the address first."
        # Receivers may edit the text, so they are given an object of their own.
        signals.leaving.send(Message, message=Message.objects.get(pk=message.pk))
    except signals.Outdated as reason:
        return str(reason)
    return ""


@transaction.atomic
def resend(actor: User, message: Message) -> Message:
    """Try a waiting message at once, or queue a copy of any other. Returns the one that will go."""
    actor.require_admin("send mail again")
    if reason := why_not_resend(message):
        raise Refused(f"This message cannot be sent again. {reason}")
    if message.is_waiting:
        queue.retry(Job.objects.filter(pk=message.job_id or 0))
        going = message
    else:
        going = outbox.send_again(message)
    _record(actor, "mail.resent", message, f"Sent it again, to {going.address}.")
    return going


@transaction.atomic
def discard(actor: User, message: Message, *, reason: str) -> None:
    actor.require_admin("discard mail")
    reason = require(reason, "Say why it should not be sent.", field="reason")
    if not outbox.discard(Message.objects.filter(pk=message.pk), reason):
        raise Stale("This message has left or been discarded since you opened the page.")
    _record(actor, "mail.discarded", message, f"Discarded it: {reason}")


@transaction.atomic
def mark_misdirected(actor: User, message: Message, *, reason: str) -> None:
    """Say that a message left for a wrong address, so that it does not count as a notice."""
    actor.require_admin("say that mail went to a wrong address")
    reason = require(reason, "Say how you know that the address was wrong.", field="reason")
    if not Message.objects.delivered().filter(pk=message.pk).update(is_misdirected=True):
        raise Stale("This message has not left, or is marked as wrongly addressed already.")
    signals.misdirected.send(Message, message=message, actor=actor)
    _record(actor, "mail.misdirected", message, f"Marked its address as wrong: {reason}")


def _record(actor: User, kind: str, message: Message, summary: str) -> None:
    record(actor, kind, message, summary, private_to=actor.organisation, address=message.address)
