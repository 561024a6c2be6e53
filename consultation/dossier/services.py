"""Asking for a dossier, writing it in the background, and deleting it after a month."""

import hashlib
import secrets
from collections.abc import Callable
from datetime import timedelta
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.files import File
from django.db import transaction
from django.template.loader import render_to_string

from consultation.cases.models import Case
from consultation.dossier import case_reports, chronology, conditions, enclosures, mailings, scope
from consultation.dossier import statements as dossier_statements
from consultation.dossier.enclosures import Enclosure
from consultation.dossier.models import Dossier
from consultation.dossier.scope import Place, Scope
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.audit.models import Event
from tprflow.errors import Refused
from tprflow.files import pdf, store
from tprflow.jobs import queue

# Writing a dossier: the PDF, its enclosures, and a manifest of their hashes.


TIME_LIMIT_S = 1200
_HTML_A_PAGE = 5000  # characters; near enough for a progress bar


def write_archive(
    target: IO[bytes], scope: Scope, title: str, progress: Callable[[int], object] = int
) -> None:
    html, enclosed = compose_pdf(scope, title)
    progress(10)
    pages = len(html) // _HTML_A_PAGE + 1
    document = pdf.render(
        html, on_page=lambda page: progress(10 + min(70, 70 * page // pages)), limit_s=TIME_LIMIT_S
    )
    progress(85)
    everything = [Enclosure("dossier.pdf", title, document), *enclosed]
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for one in everything:
            archive.writestr(one.path, _checked(one))
        manifest = "".join(f"{one.sha256}  {one.path}\n" for one in everything)
        archive.writestr("manifest.sha256", manifest)


def compose_pdf(scope: Scope, title: str) -> tuple[str, list[Enclosure]]:
    """The PDF's HTML, and what goes with it."""
    seal = Event.objects.last()
    said, appeals, comments = (
        dossier_statements.of(scope),
        dossier_statements.appeals(scope),
        dossier_statements.comments(scope),
    )
    filings = dossier_statements.filings(scope)
    statements = [*filings, *dossier_statements.responses(scope, said), *comments, *appeals]
    proposals, limits = case_reports.of(scope, said, appeals), conditions.of(scope)
    told, files = mailings.of(scope), enclosures.files(scope, proposals, statements)
    context = {
        "title": title,
        "scope": scope,
        "user": scope.viewer,
        "made_at": clock.now(),
        "seal": seal,
        "holds_confidences": dossier_statements.has_confidences(scope, statements),
        "conditions": limits,
        "moments": chronology.of(scope, limits),
        "accounts": proposals,
        "filed": case_reports.filed(scope, filings, said, appeals),
        "on_unchanged": [one for one in said if one.unchanged],
        "on_editions": [one for one in appeals if not case_reports.appealed(one)],
        "comments": comments,
        "mailings": told,
        "files": files,
    }
    html = render_to_string("consultation/dossier/pdf/dossier.html", context)
    return html, [*files, *enclosures.notices(told)]


def _checked(enclosure: Enclosure) -> bytes:
    if isinstance(enclosure.content, bytes):
        return enclosure.content
    content = store.read(enclosure.content)
    if hashlib.sha256(content).hexdigest() != enclosure.sha256:
        raise Refused(f"{enclosure.content} has been altered in storage. Tell an admin.")
    return content


# Asking for a dossier, making it in the background, and deleting it after a time.


KEPT_FOR = timedelta(days=30)


@transaction.atomic
def order_dossier(actor: User, subject: Case | Place) -> Dossier:
    """Asking again while it is being made gives the same one."""
    if isinstance(subject, Place):
        about: dict[str, object] = {
            "line": subject.line,
            "location": subject.location,
            "case": None,
        }
    else:
        scope.require_open(actor, subject)
        about = {"case": subject}
    earlier = Dossier.objects.of(actor).filter(route=subject.route, **about).first()
    if earlier and earlier.is_under_way:
        return earlier
    dossier = Dossier.objects.create(
        asked_by=actor,
        organisation=actor.organisation,
        asked_at=clock.now(),
        title=_title(actor, subject),
        route=subject.route,
        **about,
    )
    dossier.job = queue.schedule("dossier.make", dossier.pk)
    dossier.save()
    return dossier


@queue.handler("dossier.make", slow=True)
def _make(dossier_id: int) -> None:
    dossier = Dossier.objects.get(pk=dossier_id)
    if dossier.made_at:
        return
    subject = dossier.case or Place(dossier.route, dossier.line, dossier.location)
    with TemporaryFile() as target:
        try:
            found = _scope(dossier.asked_by, subject)
            write_archive(target, found, dossier.title, queue.report_progress)
        except Refused as refusal:
            Dossier.objects.filter(pk=dossier_id).update(failure=str(refusal))
            return
        dossier.size = target.tell()
        target.seek(0)
        dossier.sha256 = hashlib.file_digest(target, "sha256").hexdigest()
        dossier.archive.save(f"{secrets.token_hex(16)}.zip", File(target), save=False)
    with transaction.atomic():
        dossier.made_at = clock.now()
        dossier.save()
        queue.schedule("dossier.delete", dossier.pk, at=dossier.made_at + KEPT_FOR)
        record(
            dossier.asked_by,
            "dossier.made",
            dossier,
            f"Made the dossier for {dossier}.",
            private_to=dossier.organisation,
            sha256=dossier.sha256,
        )


@queue.handler("dossier.delete")
def _delete(dossier_id: int) -> None:
    Dossier.objects.get(pk=dossier_id).archive.delete()


def _scope(viewer: User, subject: Case | Place) -> scope.Scope:
    if isinstance(subject, Place):
        return scope.of_place(viewer, subject)
    return scope.of_case(viewer, subject)


def _title(viewer: User, subject: Case | Place) -> str:
    if isinstance(subject, Case) and subject.proposal:
        return f"{subject}: {subject.proposal.revision_for(viewer)}"
    if isinstance(subject, Case) and subject.number:
        return f"{subject}: {subject.name}"
    return str(subject)
