"""Who was told what and when, and whether the mail left."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from consultation.cases.models import Consultee
from consultation.dossier.scope import Scope
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.audit.log import key_of
from tprflow.mail.models import Message

_TO_FOLLOWERS = "consultation/following/"  # what a person follows is their own affair


@dataclass(frozen=True)
class Mailing:
    """One letter, to however many. `copies` are those that the viewer may read."""

    at: datetime
    subject: str
    is_notice: bool  # it started a time to respond
    deliveries: list[tuple[list[Organisation], str]]
    copies: list[Message]


def of(scope: Scope) -> list[Mailing]:
    """An operator learns of notices, of letters to all, and of letters that it had too."""
    noticed = Consultee.notices.through.objects.filter(consultee__round__case__in=scope.cases)
    notices = set(noticed.values_list("message", flat=True))
    public = {key_of(one) for one in (*scope.editions, *scope.meetings)}
    found = Message.objects.filter(about__in=map(key_of, scope.subjects), is_secret=False)
    found = found.exclude(letter__startswith=_TO_FOLLOWERS)
    letters: dict[object, list[Message]] = defaultdict(list)
    for message in found.select_related("organisation", "job").order_by("pk"):
        minute = message.queued_at.replace(second=0, microsecond=0)
        letters[message.about, message.letter, message.subject, minute].append(message)
    viewer, mailings = scope.viewer, []
    for messages in letters.values():
        first, is_notice = messages[0], any(one.pk in notices for one in messages)
        own = [one for one in messages if one.organisation_id == viewer.organisation_id]
        copies = own if viewer.is_operator else messages
        if copies or is_notice or first.about in public:
            mailings.append(
                Mailing(first.queued_at, first.subject, is_notice, _deliveries(messages), copies)
            )
    return sorted(mailings, key=lambda one: one.at)


def _deliveries(messages: list[Message]) -> list[tuple[list[Organisation], str]]:
    """Organisations whose copies fared alike share a line."""
    copies: dict[Organisation, list[Message]] = defaultdict(list)
    for message in messages:
        copies[message.organisation].append(message)
    alike: dict[str, list[Organisation]] = defaultdict(list)
    for organisation in sorted(copies, key=str):
        alike[_fate(copies[organisation])].append(organisation)
    return [(organisations, fate) for fate, organisations in alike.items()]


def _fate(copies: list[Message]) -> str:
    left = [one.delivered_at for one in copies if one.delivered_at]
    if not left and any(one.is_misdirected for one in copies):
        return "went to a wrong address"
    if not left:
        return f"has not left ({copies[0].state.lower()})"
    part = f" ({len(left)} of {len(copies)} copies)" if len(left) < len(copies) else ""
    return f"left at {wording.when(min(left))}{part}"
