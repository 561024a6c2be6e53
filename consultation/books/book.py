"""An edition's rule book, plain or annotated, as HTML and as a PDF."""

from collections.abc import Callable
from dataclasses import astuple

from django.template.loader import render_to_string

from consultation.books import comparison, print_layout
from consultation.books.annotations import Entries, Overlay, Words, words
from rulebook import editions
from rulebook.models import Edition
from rulebook.network import places
from rulebook.notation import half_minutes
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.files import pdf

TIME_LIMIT_S = 1800

_ENTRIES_A_PAGE = 24  # roughly, in real books
_LAYOUT_PERCENT = 70  # of the time; the rest goes on drawing and tagging, which give no sign


def as_html(edition: Edition, *, against: Edition | None = None) -> str:
    """Draw the book, which is annotated if there is an edition to compare it against."""
    entries = _entries(edition)
    runs = print_layout.runs(Overlay(_entries(against) if against else entries, entries))
    elements = (one for run in runs for one in run.elements)
    context = {
        "edition": edition,
        "against": against,
        "issuer": Organisation.infrastructure_manager().name,
        "runs": runs,
        "contents": [h for h in elements if isinstance(h, print_layout.Heading) and h.anchor],
        "srts": _srts(edition, against),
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


def _srts(edition: Edition, against: Edition | None) -> print_layout.Table | None:
    """Tabulate the SRTs that an edition issues or proposes, marked against any Draft Rules."""
    drafted = comparison.proposed_srts(against)
    own = {one.key: one for one in comparison.agreed_srts(comparison.previous(edition), edition)}
    own |= comparison.proposed_srts(edition)
    if not (listed := drafted | own):
        return None
    names, rows = places.names_on(listed), []
    for key in sorted(listed, key=astuple):
        change, row = listed[key], key.as_named_row(None, names)
        old, new = _minutes(change.old_s, "None"), _minutes(change.new_s, "Withdrawn")
        start = wording.day(change.valid_from) if change.valid_from else "Proposed"
        texts = [*row.cells[:-1], old, new, start]
        cells = _plain(*texts)
        if key not in own:
            cells = [words(text, "") for text in texts]
        elif key in drafted:
            cells[-2] = words(_minutes(drafted[key].new_s, "Withdrawn"), new)
        elif against:
            cells[-3:-1] = cells[-3] if change.old_s is None else words(old, ""), words("", new)
        rows.append(print_layout.Row(cells, any(cell.is_changed for cell in cells)))
    headings = _plain(*row.columns[:-1], "Old minutes", "New minutes", "In force from")
    return print_layout.table(headings, rows)


def _minutes(seconds: int | None, otherwise: str) -> str:
    return otherwise if seconds is None else half_minutes(seconds)


def _plain(*texts: str) -> list[Words]:
    return [words(text, text) for text in texts]
