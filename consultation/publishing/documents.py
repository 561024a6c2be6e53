"""An edition's commentary as a PDF."""

from consultation.publishing import commentary
from consultation.publishing.models import Publication
from rulebook.models import Edition
from tprflow.documents import freezing
from tprflow.files import pdf, store


def commentary_name(edition: Edition) -> str:
    return "{}-{}-v{}-commentary.pdf".format(*edition.address)


def commentary_pdf(edition: Edition) -> bytes:
    """A published edition's stored file. A baseline can still change, so its note is not kept."""
    if publication := Publication.objects.filter(edition=edition).first():
        return store.read(freezing.rendered(publication.commentary_id))
    return pdf.render(commentary.as_html(commentary.letter(edition)))
