"""Freezing a letter now, and rendering it outside the transaction."""

from django.db import transaction

from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.documents.models import Document
from tprflow.files import pdf, store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue


def freeze_document(name: str, html: str) -> Document:
    document = Document.objects.create(name=name, html=html)
    queue.schedule("documents.render", document.pk)
    return document


@queue.handler("documents.render", slow=True)
def rendered_pdf(document_id: int) -> StoredFile:
    """The PDF, made now if need be. If a worker and a reader both make it, the first is kept."""
    document = Document.objects.get(pk=document_id)
    if document.file:
        return document.file
    content = pdf.render(document.html)
    with transaction.atomic():
        document = Document.objects.select_for_update(no_key=True).get(pk=document_id)
        if document.file is None:
            actor = User.objects.process("Publishing task")
            file = document.file = store.store(actor, document.name, content)
            document.save()
            record(actor, "document.rendered", document, f"Stored {file}.", sha256=file.sha256)
        return document.file
