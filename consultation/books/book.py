"""An edition's rule book, plain or annotated, as HTML and as a PDF."""

from collections.abc import Callable

from django.template.loader import render_to_string

from consultation.books import lineage, running_times, typesetting
from consultation.books.marking import Entries, Overlay, Words, words
from rulebook import editions
from rulebook.models import Edition
from rulebook.network.models import Srt
from rulebook.notation import half_minutes
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.files import pdf

TIME_LIMIT_S = 1800

_ENTRIES_A_PAGE = 24  # roughly, in real books
_LAYOUT_PERCENT = 70  # of the time; the rest goes on drawing and tagging, which give no sign


def as_html(edition: Edition, *, against: Edition | None = None) -> str:
    """With an edition to compare it against, the annotated book."""
    entries = _entries(edition)
    runs = typesetting.runs(Overlay(_entries(against) if against else entries, entries))
    elements = (one for run in runs for one in run.elements)
    context = {
        "edition": edition,
        "against": against,
        "issuer": Organisation.infrastructure_manager().name,
        "runs": runs,
        "contents": [h for h in elements if isinstance(h, typesetting.Heading) and h.anchor],
        "srts": _srts(edition, is_annotated=against is not None),
    }
    return render_to_string("consultation/books/book.html", context)


def as_pdf(edition: Edition, *, against: Edition | None, progress: Callable[[int], None]) -> bytes:
    """`progress` is given a percentage from time to time."""
    expected = edition.placements.count() // _ENTRIES_A_PAGE + 3

    def on_page(number: int) -> None:
        if number % 5 == 1:
            progress(min(10 + _LAYOUT_PERCENT * number // expected, 95))

    return pdf.render(as_html(edition, against=against), on_page=on_page, limit_s=TIME_LIMIT_S)


def _entries(edition: Edition) -> Entries:
    return {one.entry_id: one.content for one in editions.versions_in(edition).defer("words")}


def _srts(edition: Edition, *, is_annotated: bool) -> typesetting.Table | None:
    rows = []
    for change in running_times.changes(lineage.previous(edition), edition):
        assert change.after
        row = change.key.as_row(None)
        old, new = _minutes(change.before, "None"), _minutes(change.after, "Withdrawn")
        cells = _plain(*row.cells[:-1], old, new, wording.day(change.after.valid_from))
        if is_annotated:
            cells[-3:-1] = words(old, "") if change.old else cells[-3], words("", new)
        rows.append(typesetting.Row(cells, is_annotated))
    if not rows:
        return None
    headings = _plain(*row.columns[:-1], "Old minutes", "New minutes", "In force from")
    return typesetting.table(headings, rows)


def _minutes(srt: Srt | None, otherwise: str) -> str:
    return otherwise if srt is None or srt.seconds is None else half_minutes(srt.seconds)


def _plain(*texts: str) -> list[Words]:
    return [words(text, text) for text in texts]
