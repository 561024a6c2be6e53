"""Asking for a dossier, writing it in the background, and deleting it after a month."""

import hashlib
import secrets
from datetime import timedelta
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.files import File
from django.db import transaction
from django.template.loader import render_to_string

from consultation.cases.models import Case
from consultation.dossier import case_reports, chronology, enclosures, scope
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

KEPT_FOR = timedelta(days=30)
TIME_LIMIT_S = 1200
_HTML_PER_PAGE = 5000  # characters; an estimate, for the progress bar


@transaction.atomic
def order_dossier(actor: User, subject: Case | Place) -> Dossier:
    """Queue a dossier to be made. Asking again while it is being made gives the same one."""
    about: dict[str, object] = {"case": subject}
    if isinstance(subject, Place):
        about = {"line": subject.line, "location": subject.location, "case": None}
    else:
        scope.require_visible(actor, subject)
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
    dossier = Dossier.objects.filter(pk=dossier_id).first()  # it goes if its route is removed
    if dossier is None or dossier.made_at:
        return
    with TemporaryFile() as target:
        try:
            _write_archive(target, _scope(dossier), dossier.title)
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
    if dossier := Dossier.objects.filter(pk=dossier_id).first():
        dossier.archive.delete()


def compose_pdf(scope: Scope, title: str) -> tuple[str, list[Enclosure]]:
    """Return the PDF's HTML and the files that go with it."""
    last_event = Event.objects.last()
    statements = case_reports.Statements(scope)
    proposals, conditions = case_reports.on_proposals(statements), chronology.conditions_of(scope)
    mailings, files = enclosures.mailings(scope), enclosures.files(statements, proposals)
    context = {
        "title": title,
        "scope": scope,
        "user": scope.viewer,
        "made_at": clock.now(),
        "last_event": last_event,
        "statements": statements,
        "conditions": conditions,
        "chronology": chronology.lines_of(scope, conditions),
        "reports": proposals,
        "requests": case_reports.on_requests(statements),
        "on_editions": statements.appeals_in(None),
        "mailings": mailings,
        "files": files,
    }
    html = render_to_string("consultation/dossier/pdf/dossier.html", context)
    return html, [*files, *enclosures.notices(mailings)]


def _write_archive(target: IO[bytes], scope: Scope, title: str) -> None:
    """Write a ZIP file of the PDF, its enclosures and a manifest of their hashes."""
    progress = queue.report_progress
    html, enclosed = compose_pdf(scope, title)
    progress(10)
    pages = len(html) // _HTML_PER_PAGE + 1
    document = pdf.render(
        html, on_page=lambda page: progress(10 + min(70, 70 * page // pages)), limit_s=TIME_LIMIT_S
    )
    progress(85)
    everything = [Enclosure("dossier.pdf", title, document), *enclosed]
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for one in everything:
            archive.writestr(one.path, _read_verified(one))
        manifest = "".join(f"{one.sha256}  {one.path}\n" for one in everything)
        archive.writestr("manifest.sha256", manifest)


def _read_verified(enclosure: Enclosure) -> bytes:
    if isinstance(enclosure.content, bytes):
        return enclosure.content
    content = store.read(enclosure.content)
    if hashlib.sha256(content).hexdigest() != enclosure.sha256:
        raise Refused(f"{enclosure.content} has been altered in storage. Tell an admin.")
    return content


def _scope(dossier: Dossier) -> Scope:
    if dossier.case:
        return scope.of_case(dossier.asked_by, dossier.case)
    return scope.of_place(dossier.asked_by, Place(dossier.route, dossier.line, dossier.location))


def _title(viewer: User, subject: Case | Place) -> str:
    if isinstance(subject, Place):
        return str(subject)
    if subject.proposal:
        return f"{subject}: {subject.proposal.revision_for(viewer)}"
    return subject.kind.description()
