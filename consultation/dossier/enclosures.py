"""What goes with a dossier's PDF: the files in the record, and the messages that were sent."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from email.utils import format_datetime

from django.utils.text import slugify

from consultation.cases import visibility
from consultation.cases.models import Consultee
from consultation.cycles.models import ReplyLetter
from consultation.dossier.case_reports import ProposalReport, Statements
from consultation.dossier.scope import Scope
from consultation.publishing.models import Publication
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.audit.log import key_of
from tprflow.documents.models import Document
from tprflow.files.models import StoredFile
from tprflow.mail import smtp
from tprflow.mail.models import Message

_TO_FOLLOWERS = "consultation/following/"  # left out, because what a person follows is private


@dataclass(frozen=True)
class Enclosure:
    path: str
    description: str
    content: StoredFile | bytes

    @property
    def sha256(self) -> str:
        if isinstance(self.content, StoredFile):
            return self.content.sha256
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Mailing:
    """One text sent to any number of people. `copies` are those that the viewer may read."""

    at: datetime
    subject: str
    is_notice: bool  # it started a time to respond
    deliveries: list[tuple[list[Organisation], str]]
    copies: list[Message]


def mailings(scope: Scope) -> list[Mailing]:
    """Who was told what. An operator sees only notices, mail to all, and mail that it also had."""
    noticed = Consultee.notices.through.objects.filter(consultee__round__case__in=scope.cases)
    notices = set(noticed.values_list("message", flat=True))
    public = {key_of(one) for one in (*scope.editions, *scope.meetings)}
    found = Message.objects.filter(about__in=map(key_of, scope.subjects), is_secret=False)
    found = found.exclude(letter__startswith=_TO_FOLLOWERS)
    batches: dict[object, list[Message]] = defaultdict(list)
    for message in found.select_related("organisation", "job").order_by("pk"):
        minute = message.queued_at.replace(second=0, microsecond=0)
        batches[message.about, message.letter, message.subject, minute].append(message)
    viewer, result = scope.viewer, []
    for messages in batches.values():
        first, is_notice = messages[0], any(one.pk in notices for one in messages)
        own = [one for one in messages if one.organisation_id == viewer.organisation_id]
        copies = own if viewer.is_operator else messages
        if copies or is_notice or first.about in public:
            result.append(
                Mailing(first.queued_at, first.subject, is_notice, _deliveries(messages), copies)
            )
    return sorted(result, key=lambda one: one.at)


def files(statements: Statements, reports: list[ProposalReport]) -> list[Enclosure]:
    """A file that several proposals share is enclosed once."""
    found: dict[tuple[str, object], Enclosure] = {}
    for folder, name, description, content in _files(statements, reports):
        path = f"{folder}/{len(found) + 1:03}-{_safe(name)}"
        found.setdefault((folder, content), Enclosure(path, description, content))
    return list(found.values())


def notices(sent: list[Mailing]) -> list[Enclosure]:
    """The messages as .eml files, each named for its mailing's number in the PDF."""
    return [
        Enclosure(
            f"notices/{number:03}-{slugify(message.organisation.name)[:40]}-{copy}.eml",
            message.subject,
            _as_sent(message),
        )
        for number, mailing in enumerate(sent, start=1)
        for copy, message in enumerate(mailing.copies, start=1)
    ]


def _files(
    statements: Statements, reports: list[ProposalReport]
) -> Iterator[tuple[str, str, str, StoredFile | bytes]]:
    for report in reports:
        for one in report.evidence:
            yield "evidence", one.file.name, f"Evidence for {report.proposal}", one.file
    for statement in statements.readable:
        sent = f"Attached to “{statement}”, {wording.day(statement.entered_at)}"
        for file in statement.files.all():
            yield "attachments", file.name, sent + ", in confidence" * statement.confidential, file
    for description, document in _documents(statements.scope):
        if document.file:
            yield "documents", document.name, description, document.file
        else:  # its PDF has not been made yet, so enclose its frozen HTML
            name = document.name.removesuffix(".pdf") + ".html"
            yield "documents", name, description, document.html.encode()


def _documents(scope: Scope) -> Iterator[tuple[str, Document]]:
    for one in Publication.objects.filter(edition__in=scope.editions).order_by("published_at"):
        yield f"Commentary on {one.edition}, {wording.day(one.published_at)}", one.commentary
    for meeting in scope.meetings:
        if meeting.minutes:
            yield f"Minutes of {meeting}", meeting.minutes
    letters = ReplyLetter.objects.filter(visibility.letter_filter(scope.viewer))
    letters = letters.filter(edition__in=scope.editions)
    for letter in letters.select_related("document__file", "organisation").order_by("pk"):
        yield f"{letter} with {letter.edition}", letter.document


def _as_sent(message: Message) -> bytes:
    headers = {"Date": format_datetime(message.sent_at or message.queued_at)}
    if message.held_for_id:
        headers["Comments"] = "Its reader chose to have this inside a daily digest."
    if not message.sent_at:
        headers["X-Unsent"] = "1"
    mail = smtp.compose(message, headers)
    return bytes(mail.message().as_bytes(linesep="\r\n"))


def _safe(name: str) -> str:
    """A name that any system can unpack."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)[-80:].rstrip(". ")


def _deliveries(messages: list[Message]) -> list[tuple[list[Organisation], str]]:
    """Say whether and when the copies left, grouping the organisations for which it is the same."""
    copies: dict[Organisation, list[Message]] = defaultdict(list)
    for message in messages:
        copies[message.organisation].append(message)
    alike: dict[str, list[Organisation]] = defaultdict(list)
    for organisation in sorted(copies, key=str):
        alike[_delivery(copies[organisation])].append(organisation)
    return [(organisations, delivery) for delivery, organisations in alike.items()]


def _delivery(copies: list[Message]) -> str:
    left = [one.delivered_at for one in copies if one.delivered_at]
    if not left and any(one.is_misdirected for one in copies):
        return "went to a wrong address"
    if not left:
        return f"has not left ({copies[0].state.lower()})"
    part = f" ({len(left)} of {len(copies)} copies)" if len(left) < len(copies) else ""
    return f"left at {wording.when(min(left))}{part}"
