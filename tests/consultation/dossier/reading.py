from io import BytesIO
from zipfile import ZipFile

from lxml import html

from consultation.cases.models import Case
from consultation.dossier import scope
from consultation.dossier.services import compose_pdf, order_dossier
from tprflow.files import store
from tprflow.jobs import queue


def unpacked(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def as_zip(viewer, subject):
    """Ordered, and made as a worker would make it."""
    dossier = order_dossier(viewer, subject)
    queue.run(dossier.job_id)
    dossier.refresh_from_db()
    with dossier.archive.open() as archive:
        return archive.read()


def composed(viewer, subject):
    """A dossier's words and its enclosures, without the time that a PDF takes."""
    find = scope.of_case if isinstance(subject, Case) else scope.of_place
    page, enclosed = compose_pdf(find(viewer, subject), str(subject))
    [body] = html.fromstring(page.replace("<br>", " ").replace("<td", " <td")).find_class("dossier")
    files = {
        one.path: one.content if isinstance(one.content, bytes) else store.read(one.content)
        for one in enclosed
    }
    return " ".join(body.text_content().split()), files


def everything(viewer, subject):
    words, files = composed(viewer, subject)
    return " ".join([words, *files, *(one.decode(errors="ignore") for one in files.values())])
