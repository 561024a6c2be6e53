"""Writing messages into the outbox, and taking them out again."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import transaction
from django.template import Context, Engine, Variable, VariableDoesNotExist

from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import key_of
from tprflow.jobs import queue
from tprflow.jobs.models import Job
from tprflow.mail import news, signals
from tprflow.mail.models import Message, MessageQuerySet

DELIVER = "mail.deliver"

Recipient = User | Organisation
# Each address, with its owner: a person, or an organisation if it is a shared mailbox.
_Addresses = dict[str, Recipient]

_SUBJECTS = ("case.subject", "edition", "meeting", "action.meeting", "cycle")


class PerRecipient(dict[Recipient, Any]):
    """A value in a letter's context that differs by recipient."""


def send(
    to: Iterable[Recipient],
    template: str,
    context: dict[str, Any],
    *,
    secret: bool = False,
    pinned: bool = False,
    not_before: datetime | None = None,
) -> list[Message]:
    """Queue one message an address. An organisation means its people and its shared mailbox.

    The template's first line is the subject. Each message is filed under the case, edition,
    meeting or cycle in the context. News is kept back for those who have chosen a digest.
    A `pinned` message does not follow a change of address, and nor does a `secret` one.
    """
    about, now, messages = _about(context), clock.now(), []
    for addresses, own in _copies(list(to), context):
        subject, body = _render(template, own)
        waiting = news.readers(template, own, addresses)
        messages += [
            Message(
                address=address,
                person=owner if isinstance(owner, User) else None,
                is_pinned=pinned or secret,
                organisation_id=owner.organisation_id if isinstance(owner, User) else owner.pk,
                about=about,
                letter=template,
                subject=subject,
                body=body,
                is_secret=secret,
                queued_at=now,
                held_for_id=waiting.get(address),
            )
            for address, owner in addresses.items()
        ]
    _store(messages, not_before)
    return messages


def send_again(original: Message) -> Message:
    """Queue a copy for the recipient's present address. It is dated when the text was written."""
    same = ("person_id", "organisation_id", "about", "letter", "subject", "body", "queued_at")
    copy = Message(
        address=present_address(original),
        is_pinned=original.is_pinned,
        **{name: getattr(original, name) for name in same},
    )
    _store([copy], None)
    signals.copied.send(Message, original=original, copy=copy)
    return copy


@transaction.atomic
def discard(messages: MessageQuerySet, reason: str) -> int:
    """Give up those that have not left, and return how many. They stay in the outbox."""
    waiting = Message.objects.waiting()
    found = dict(messages.waiting().values_list("pk", "job"))
    waiting.filter(pk__in=found, is_secret=True).update(body="")
    waiting.filter(digest__in=found).update(discarded_because=reason)
    discarded = waiting.filter(pk__in=found).update(discarded_because=reason)
    queue.cancel(Job.objects.filter(pk__in=found.values()))
    return discarded


def present_address(message: Message) -> str:
    """Where a message should go today. Raises `Outdated` if it has no recipient any more."""
    person, organisation = message.person, message.organisation
    mailbox = organisation.mailbox.lower()
    if not organisation.is_active:
        raise signals.Outdated(f"{organisation} has been deactivated.")
    if person and person.is_active and message.is_pinned:
        return message.address
    if person and person.is_active and person.organisation_id == organisation.pk:
        return person.email
    if mailbox and not message.is_pinned and (person is None or message.address == mailbox):
        return mailbox
    if person is None:
        raise signals.Outdated(f"The shared mailbox of {organisation} has been removed.")
    if person.is_active:
        raise signals.Outdated(f"{person} has left {organisation}.")
    raise signals.Outdated(f"{person} has been deactivated.")


def _about(context: dict[str, Any]) -> str:
    for path in _SUBJECTS:
        with suppress(VariableDoesNotExist):
            if subject := Variable(path).resolve(context):
                return key_of(subject)
    return ""


def _copies(
    to: list[Recipient], context: dict[str, Any]
) -> list[tuple[_Addresses, dict[str, Any]]]:
    """The addresses and the context for each different wording of the message."""
    addresses = _addresses(to)
    varying = {name: value for name, value in context.items() if isinstance(value, PerRecipient)}
    if not varying:
        return [({at: who for own in addresses.values() for at, who in own.items()}, context)]
    return [
        (own, context | {name: each[recipient] for name, each in varying.items()})
        for recipient, own in addresses.items()
    ]


def _addresses(to: list[Recipient]) -> dict[Recipient, _Addresses]:
    organisations = [one for one in to if isinstance(one, Organisation)]
    members: dict[int, _Addresses] = defaultdict(dict)
    people = User.objects.filter(organisation__in=organisations, is_active=True)
    for person in people.only("email", "organisation"):
        members[person.organisation_id][person.email] = person
    found: dict[Recipient, _Addresses] = {}
    for one in to:
        if isinstance(one, Organisation):
            mailbox: _Addresses = {one.mailbox.lower(): one} if one.mailbox else {}
            found[one] = mailbox | members[one.pk]
        elif one.is_active:
            found[one] = {one.email: one}
    return found


def _render(template: str, context: dict[str, Any]) -> tuple[str, str]:
    plain = Context({**context, "site_url": settings.SITE_URL}, autoescape=False)
    text = Engine.get_default().get_template(template).render(plain)
    subject, _, body = text.strip().partition("\n")
    return " ".join(subject.split())[:300], re.sub(r"\n{3,}", "\n\n", body.strip()) + "\n"


@transaction.atomic(savepoint=False)
def _store(messages: list[Message], not_before: datetime | None) -> None:
    """Store each with the job that delivers it, or else with its reader's digest."""
    Message.objects.bulk_create(messages)
    leaving = [one for one in messages if not one.held_for_id]
    jobs = queue.schedule_each(DELIVER, {one.pk: one.address for one in leaving}, at=not_before)
    for message, job in zip(leaving, jobs, strict=True):
        message.job = job
    Message.objects.bulk_update(leaving, ["job"])
    for reader in {one.held_for_id for one in messages if one.held_for_id}:
        news.order_digest(reader)
