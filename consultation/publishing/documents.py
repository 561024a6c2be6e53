"""An edition's commentary as a PDF."""

from django.db import transaction

from consultation.publishing import commentary
from consultation.publishing.models import Publication
from rulebook.models import Edition
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.files import pdf, store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue


def commentary_name(edition: Edition) -> str:
    return "{}-{}-v{}-commentary.pdf".format(*edition.address)


def commentary_pdf(edition: Edition) -> bytes:
    """A published edition's stored file. A baseline can still change, so its note is not kept."""
    if publication := Publication.objects.filter(edition=edition).first():
        return store.read(render(publication.pk))
    return pdf.render(commentary.as_html(commentary.letter(edition)))


@queue.handler("publishing.render", slow=True)
def render(publication_id: int) -> StoredFile:
    """Whoever finishes first, a worker or an early reader, stores the file for good."""
    publication = Publication.objects.get(pk=publication_id)
    if publication.commentary:
        return publication.commentary
    rendered = pdf.render(publication.letter)
    with transaction.atomic():
        publication = Publication.objects.select_for_update(no_key=True).get(pk=publication_id)
        if publication.commentary is None:
            actor, edition = User.objects.process("Publishing task"), publication.edition
            file = publication.commentary = store.store(actor, commentary_name(edition), rendered)
            publication.save()
            record(actor, "edition.rendered", edition, f"Stored {file}.", sha256=file.sha256)
        return publication.commentary
