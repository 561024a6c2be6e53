"""Queueing and sending e-mail."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import QuerySet
from django.template import Context, Engine, Variable, VariableDoesNotExist

from tprflow import bulk, clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import key_of
from tprflow.compiled import compiled
from tprflow.errors import Refused
from tprflow.jobs import queue
from tprflow.mail import holding
from tprflow.mail.models import Message

Recipient = User | Organisation

_SUBJECTS = ("case.subject", "edition", "meeting", "action.meeting", "cycle")


class Each(dict[Recipient, Any]):
    """A value in a letter's context that differs by recipient."""


def send(
    to: Iterable[Recipient], template: str, context: dict[str, Any], *, secret: bool = False
) -> list[Message]:
    """Queue one message an address. An organisation means its people and its shared mailbox.

    The template's first line is the subject. Each message is filed under the case, edition,
    meeting or cycle in the context. News is kept back for those who have chosen a digest.
    """
    about, now, messages = _about(context), clock.now(), []
    for addresses, own in _copies(list(to), context):
        subject, body = _written(template, own)
        waiting = holding.readers(template, own, addresses)
        messages += [
            Message(
                address=address,
                organisation_id=organisation_id,
                about=about,
                letter=template,
                subject=subject,
                body=body,
                is_secret=secret,
                queued_at=now,
                held_for_id=waiting.get(address),
            )
            for address, organisation_id in addresses.items()
        ]
    _store(messages)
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


def _copies(
    to: list[Recipient], context: dict[str, Any]
) -> list[tuple[dict[str, int], dict[str, Any]]]:
    """Each wording of a letter: its addresses, with their organisations' ids, and its context."""
    addresses = _addresses(to)
    varying = {name: value for name, value in context.items() if isinstance(value, Each)}
    if not varying:
        return [({at: pk for own in addresses.values() for at, pk in own.items()}, context)]
    return [
        (own, context | {name: each[recipient] for name, each in varying.items()})
        for recipient, own in addresses.items()
    ]


def _addresses(to: list[Recipient]) -> dict[Recipient, dict[str, int]]:
    organisations = [one for one in to if isinstance(one, Organisation)]
    by_organisation = defaultdict(list)
    for organisation_id, email in _members(organisations):
        by_organisation[organisation_id].append(email)
    found: dict[Recipient, dict[str, int]] = {}
    for one in to:
        if isinstance(one, Organisation):
            emails = filter(None, [one.mailbox.lower(), *by_organisation[one.pk]])
            found[one] = dict.fromkeys(emails, one.pk)
        elif one.is_active:
            found[one] = {one.email: one.organisation_id}
    return found


@compiled
def _members(organisations: list[Organisation]) -> QuerySet[User, tuple[int, str]]:
    members = User.objects.filter(organisation__in=organisations, is_active=True)
    return members.values_list("organisation", "email")


def _written(template: str, context: dict[str, Any]) -> tuple[str, str]:
    plain = Context({**context, "site_url": settings.SITE_URL}, autoescape=False)
    text = Engine.get_default().get_template(template).render(plain)
    subject, _, body = text.strip().partition("\n")
    return " ".join(subject.split())[:300], re.sub(r"\n{3,}", "\n\n", body.strip()) + "\n"


@transaction.atomic(savepoint=False)
def _store(messages: list[Message]) -> None:
    """Each with the job that delivers it, or else with its reader's digest."""
    bulk.number(messages)
    leaving = [one for one in messages if not one.held_for_id]
    jobs = queue.schedule_each("mail.deliver", [one.pk for one in leaving])
    for message, job in zip(leaving, jobs, strict=True):
        message.job = job
    bulk.create(messages)
    for reader in {one.held_for_id for one in messages if one.held_for_id}:
        holding.order_digest(reader)
