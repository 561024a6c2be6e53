"""The files that go with a dossier's PDF."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from email.utils import format_datetime

from django.utils.text import slugify

from consultation.cycles.models import ReplyLetter
from consultation.dossier.case_reports import CaseReport
from consultation.dossier.mailings import Mailing
from consultation.dossier.scope import Scope
from consultation.dossier.statements import Said
from consultation.publishing.models import Publication
from tprflow import wording
from tprflow.documents.models import Document
from tprflow.files.models import StoredFile
from tprflow.mail import smtp
from tprflow.mail.models import Message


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


def files(scope: Scope, accounts: list[CaseReport], statements: list[Said]) -> list[Enclosure]:
    """A file that several proposals share is enclosed once."""
    found: dict[tuple[str, object], Enclosure] = {}
    for folder, name, description, content in _files(scope, accounts, statements):
        path = f"{folder}/{len(found) + 1:03}-{_safe(name)}"
        found.setdefault((folder, content), Enclosure(path, description, content))
    return list(found.values())


def notices(mailings: list[Mailing]) -> list[Enclosure]:
    """Each is named for its mailing's number in the PDF."""
    return [
        Enclosure(
            f"notices/{number:03}-{slugify(message.organisation.name)[:40]}-{copy}.eml",
            message.subject,
            _as_sent(message),
        )
        for number, mailing in enumerate(mailings, start=1)
        for copy, message in enumerate(mailing.copies, start=1)
    ]


def _files(
    scope: Scope, accounts: list[CaseReport], statements: list[Said]
) -> Iterator[tuple[str, str, str, StoredFile | bytes]]:
    for account in accounts:
        for one in account.evidence:
            yield "evidence", one.file.name, f"Evidence for {account.proposal}", one.file
    for said in statements:
        statement = said.statement
        sent = f"Attached to “{statement}”, {wording.day(statement.entered_at)}"
        for file in said.files:
            yield "attachments", file.name, sent + ", in confidence" * statement.confidential, file
    for description, document in _documents(scope):
        if document.file:
            yield "documents", document.name, description, document.file
        else:  # its PDF is not made yet, and the frozen text is what the record holds
            name = document.name.removesuffix(".pdf") + ".html"
            yield "documents", name, description, document.html.encode()


def _documents(scope: Scope) -> Iterator[tuple[str, Document]]:
    for one in Publication.objects.filter(edition__in=scope.editions).order_by("published_at"):
        yield f"Commentary on {one.edition}, {wording.day(one.published_at)}", one.commentary
    for meeting in scope.meetings:
        if meeting.minutes:
            yield f"Minutes of {meeting}", meeting.minutes
    letters = ReplyLetter.objects.filter(edition__in=scope.editions)
    if scope.viewer.is_operator:
        letters = letters.filter(organisation=scope.viewer.organisation_id)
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
