"""Writing a dossier: the PDF, its enclosures, and a manifest of their hashes."""

import hashlib
from collections.abc import Callable
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.template.loader import render_to_string

from consultation.dossier import accounts, chronology, conditions, enclosures, mailings, points
from consultation.dossier.enclosures import Enclosure
from consultation.dossier.scope import Scope
from tprflow import clock
from tprflow.audit.models import Event
from tprflow.errors import Refused
from tprflow.files import pdf, store

TIME_LIMIT_S = 1200
_HTML_A_PAGE = 5000  # characters; near enough for a progress bar


def write(
    target: IO[bytes], scope: Scope, title: str, progress: Callable[[int], object] = int
) -> None:
    html, enclosed = compose(scope, title)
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


def compose(scope: Scope, title: str) -> tuple[str, list[Enclosure]]:
    """The PDF's HTML, and what goes with it."""
    seal = Event.objects.last()
    said, appeals, comments = points.of(scope), points.appeals(scope), points.comments(scope)
    filings = points.filings(scope)
    statements = [*filings, *points.responses(scope, said), *comments, *appeals]
    proposals, limits = accounts.of(scope, said, appeals), conditions.of(scope)
    told, files = mailings.of(scope), enclosures.files(scope, proposals, statements)
    context = {
        "title": title,
        "scope": scope,
        "user": scope.viewer,
        "made_at": clock.now(),
        "seal": seal,
        "holds_confidences": points.has_confidences(scope, statements),
        "conditions": limits,
        "moments": chronology.of(scope, limits),
        "accounts": proposals,
        "filed": accounts.filed(scope, filings, said, appeals),
        "on_unchanged": [one for one in said if one.unchanged],
        "on_editions": [one for one in appeals if not accounts.appealed(one)],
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
