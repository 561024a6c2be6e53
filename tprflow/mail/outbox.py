"""Queueing and sending e-mail."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.template import Context, Engine, Variable, VariableDoesNotExist

from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import key_of
from tprflow.errors import Refused
from tprflow.jobs import queue
from tprflow.mail import holding
from tprflow.mail.models import Message

Recipient = User | Organisation

_SUBJECTS = ("case.subject", "edition", "meeting", "action.meeting", "cycle")


def send(
    to: Iterable[Recipient], template: str, context: dict[str, Any], *, secret: bool = False
) -> list[Message]:
    """Queue one message an address. An organisation means its people and its shared mailbox.

    The template's first line is the subject. Each message is filed under the case, edition,
    meeting or cycle in the context. News is kept back for those who have chosen a digest.
    """
    plain = Context({**context, "site_url": settings.SITE_URL}, autoescape=False)
    text = Engine.get_default().get_template(template).render(plain)
    subject, _, body = text.strip().partition("\n")
    about = _about(context)
    addresses = _addresses(to)
    waiting = holding.readers(template, context, addresses)
    messages = Message.objects.bulk_create(
        Message(
            address=address,
            organisation_id=organisation_id,
            about=about,
            letter=template,
            subject=" ".join(subject.split())[:300],
            body=re.sub(r"\n{3,}", "\n\n", body.strip()) + "\n",
            is_secret=secret,
            queued_at=clock.now(),
            held_for_id=waiting.get(address),
        )
        for address, organisation_id in addresses.items()
    )
    for reader in waiting.values():
        holding.order_digest(reader)
    now = [message for message in messages if not message.held_for_id]
    for message, job in zip(
        now, queue.schedule_each("mail.deliver", [one.pk for one in now]), strict=True
    ):
        message.job = job
    Message.objects.bulk_update(now, ["job"])
    return messages


@queue.handler("mail.deliver")
def deliver(message_id: int) -> None:
    message = Message.objects.get(pk=message_id)
    if message.sent_at:
        return
    if not settings.MAIL_LEAVES:
        raise Refused("No mail server is set (EMAIL_URL).")
    # A crash just after sending sends it again; the fixed id lets mail systems drop the copy.
    headers = {"Message-ID": f"<{message.uid}@tprflow>", "Auto-Submitted": "auto-generated"}
    EmailMessage(message.subject, message.body, to=[message.address], headers=headers).send()
    message.sent_at = clock.now()
    if message.is_secret and not settings.DEMO:
        message.body = ""
    with transaction.atomic():
        message.save(update_fields=["sent_at", "body"])
        message.carried.update(sent_at=message.sent_at)


def _about(context: dict[str, Any]) -> str:
    for path in _SUBJECTS:
        with suppress(VariableDoesNotExist):
            if subject := Variable(path).resolve(context):
                return key_of(subject)
    return ""


def _addresses(recipients: Iterable[Recipient]) -> dict[str, int]:
    found: dict[str, int] = {}
    for recipient in recipients:
        if isinstance(recipient, Organisation):
            people = list(recipient.members.all())
            if recipient.mailbox:
                found[recipient.mailbox.lower()] = recipient.pk
        else:
            people = [recipient]
        found.update({one.email: one.organisation_id for one in people if one.is_active})
    return found
