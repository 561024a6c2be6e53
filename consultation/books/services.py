"""Making an edition's files in the background, and keeping them."""

from django.db import transaction

from consultation.books import book, comparison
from consultation.books.models import Printing
from rulebook import export
from rulebook.models import Edition
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue
from tprflow.jobs.models import Job

Kind = Printing.Kind


def printing_kinds(edition: Edition) -> list[Kind]:
    """A route's first edition has nothing to be annotated against."""
    has_previous = edition.based_on_id or comparison.previous(edition)
    return [kind for kind in Kind if has_previous or kind != Kind.ANNOTATED]


def current_printing(edition: Edition, kind: str) -> Printing:
    """Return the edition's current printing, which is unsaved if nobody has asked for it."""
    key = {"edition": edition, "kind": kind, "state": _state(edition, kind)}
    return Printing.objects.select_related("job", "file").filter(**key).first() or Printing(**key)


def order_printing(edition: Edition) -> None:
    """Have whichever of an edition's files are missing made in the background."""
    for kind in printing_kinds(edition):
        _order(edition, kind)


def print_now(edition: Edition, kind: Kind) -> StoredFile:
    """Return the stored file, making it here if no worker has made it yet."""
    if kind not in printing_kinds(edition):
        raise Refused(f"{edition} is the route's first edition, so it has no annotated book.")
    file = _make(_saved(edition, kind))
    return file or print_now(edition, kind)


@queue.handler("books.print", slow=True)
def _print(printing_id: int) -> None:
    printing = Printing.objects.filter(pk=printing_id).first()
    if printing is None:  # its import has been undone
        return
    try:
        if _make(printing) is None:
            _order(printing.edition, printing.kind)
    except Refused as refusal:  # a book that the renderer cannot manage is not tried for days
        Printing.objects.filter(pk=printing_id).update(failure=str(refusal))


@transaction.atomic
def _order(edition: Edition, kind: str) -> None:
    printing = _saved(edition, kind)
    if printing.file_id or printing.is_under_way:
        return
    job = queue.schedule("books.print", printing.pk)
    ended = Job.objects.filter(pk=job.pk).exclude(state=Job.State.WAITING)
    ended.update(percent_done=0, error="")
    queue.retry(ended)
    Printing.objects.filter(pk=printing.pk).update(job=job, failure="")


def _saved(edition: Edition, kind: str) -> Printing:
    state = _state(edition, kind)
    return Printing.objects.get_or_create(edition=edition, kind=kind, state=state)[0]


def _make(printing: Printing) -> StoredFile | None:
    """Make and store the file, unless someone has. Return None if an import has outdated it."""
    if printing.file or _is_overtaken(printing):
        return printing.file
    content = _content(printing.edition, printing.kind)
    with transaction.atomic():
        printing = Printing.objects.select_for_update(no_key=True).get(pk=printing.pk)
        if printing.file is None and not _is_overtaken(printing):
            actor = User.objects.process("Publishing task")
            file = printing.file = store.store(actor, str(printing), content)
            printing.failure = ""
            printing.save()
            summary = f"Stored {file}."
            record(actor, "edition.printed", printing.edition, summary, sha256=file.sha256)
        return printing.file


def _content(edition: Edition, kind: str) -> bytes:
    if kind == Kind.SPREADSHEET:
        return export.as_xlsx(edition)
    against = comparison.previous(edition) if kind == Kind.ANNOTATED else None
    return book.as_pdf(edition, against=against, progress=queue.report_progress)


def _is_overtaken(printing: Printing) -> bool:
    return printing.state != _state(printing.edition, printing.kind)


def _state(edition: Edition, kind: str) -> str:
    """Identify the parts of an edition that can change, so that a change gets a new file.

    Those are a baseline's entries, and the date in force that a published edition's book prints.
    """
    if edition.kind != Edition.Kind.BASELINE:
        correction = None if kind == Kind.SPREADSHEET else edition.corrections.last()
        return f"correction {correction.pk}" if correction else ""
    shown = [edition, comparison.previous(edition) if kind == Kind.ANNOTATED else None]
    return digest([(one.pk, list(one.placements.values_list("version"))) for one in shown if one])
