"""Sending a waiting message, after checking that it is still right to send it."""

from typing import Any

from django.conf import settings
from django.db import transaction

from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.jobs import queue
from tprflow.jobs.models import Job
from tprflow.mail import outbox, signals, smtp
from tprflow.mail.models import Message


@queue.handler(outbox.DELIVER)
def deliver(message_id: int) -> None:
    message = Message.objects.select_related("person", "organisation").get(pk=message_id)
    if not message.is_waiting or not recheck(message):
        return
    message.id_domain = smtp.site_domain()
    smtp.transmit(message)
    message.sent_at = clock.now()
    if message.is_secret and not settings.DEMO:
        message.body = ""
    # The row must say what truly left, even if an admin changed or discarded it meanwhile.
    sent = ["address", "subject", "body", "id_domain", "sent_at", "discarded_because"]
    with transaction.atomic():
        message.save(update_fields=sent)
        message.carried.update(sent_at=message.sent_at, discarded_because="")
        signals.left.send(Message, messages=[message, *message.carried.all()])


def recheck(message: Message) -> bool:
    """Bring a waiting message up to date. If it is outdated, discard it and return false."""
    try:
        _follow_address(message)
        signals.leaving.send(Message, message=message)
    except signals.Outdated as reason:
        outbox.discard(Message.objects.filter(pk=message.pk), str(reason))
        return False
    return True


def follow_account(instance: User | Organisation, created: bool, raw: bool, **save: Any) -> None:
    """When an account is saved, its waiting mail moves to its new address or is discarded."""
    if created or raw or save["update_fields"]:
        return
    whose = "person" if isinstance(instance, User) else "organisation"
    waiting = Message.objects.waiting().filter(**{whose: instance})
    for message in waiting.select_related("person", "organisation").order_by("pk"):
        was = message.address
        if recheck(message) and message.address != was:
            # A message that is being held back, and has not failed, keeps its time.
            queue.retry(Job.objects.filter(pk=message.job_id or 0).exclude(error=""))


def _follow_address(message: Message) -> None:
    if (address := outbox.present_address(message)) != message.address:
        message.address = address
        Message.objects.waiting().filter(pk=message.pk).update(address=address)
        Job.objects.filter(pk=message.job_id or 0).update(destination=address)
