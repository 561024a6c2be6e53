"""Reading an upload once, in the background unless it is a small text file."""

from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from rulebook.content import Content
from rulebook.models import RuleImport
from rulebook.readers.book import Book, Doubt, Header
from rulebook.readers.formats import is_quick, read_book
from rulebook.review.models import Reading
from tprflow.accounts.models import User
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue

_LINES = ("source", "above", "below")


@transaction.atomic
def start(actor: User, file: StoredFile) -> Reading:
    actor.require_admin("import a rule book")
    reading, is_new = Reading.objects.get_or_create(file=file)
    if not is_new:
        return reading
    with store.opened(file) as opened:
        if is_quick(file.size, opened.read(8)):
            reading.book = _as_json(_read(file))
        else:
            reading.job = queue.schedule("review.read", reading.pk)
    reading.save()
    return reading


def not_imported(actor: User) -> QuerySet[Reading]:
    """Someone's latest uploads that can still be imported."""
    own = Reading.objects.filter(file__stored_by=actor, failure="").defer("book")
    waiting = own.exclude(file__in=RuleImport.objects.values("file"))
    return waiting.select_related("file").order_by("-pk")[:10]


def book_of(reading: Reading) -> Book | None:
    if (kept := reading.book) is None:
        return None
    dated = kept["header"]["dated"]
    return Book(
        Header(**kept["header"] | {"dated": dated and date.fromisoformat(dated)}),
        [Content.from_dict(entry) for entry in kept["entries"]],
        [Doubt(**doubt | {key: tuple(doubt[key]) for key in _LINES}) for doubt in kept["doubts"]],
        kept["unit"],
    )


@queue.handler("review.read", slow=True)
def _read_later(reading_id: int) -> None:
    waiting = Reading.objects.filter(pk=reading_id, book__isnull=True, failure="")
    if reading := waiting.first():
        try:
            waiting.update(book=_as_json(_read(reading.file)))
        except Refused as refusal:
            waiting.update(failure=str(refusal))


def _read(file: StoredFile) -> Book:
    try:
        return read_book(store.read(file), queue.report_progress)
    except Refused as refusal:
        raise Refused(f"{file.name}: {refusal}", field="file") from None


def _as_json(book: Book) -> dict[str, Any]:
    dated = book.header.dated
    return {
        "header": asdict(book.header) | {"dated": dated and dated.isoformat()},
        "entries": [entry.as_dict() for entry in book.entries],
        "doubts": [asdict(doubt) for doubt in book.doubts],
        "unit": book.unit,
    }
