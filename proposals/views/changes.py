"""The pages for finding a rule, and for adding changes to a draft, singly or from a sheet."""

from io import BytesIO
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from proposals import blank_entries, changes, destinations, drafts, outlooks, search, sheets
from proposals.current_rules import CurrentRules
from proposals.forms.change import ChangeForm, DeleteForm, DraftChoice
from proposals.forms.entry import EntryForm
from proposals.forms.running_time import SrtForm
from proposals.forms.tables import SheetForm
from proposals.methodology import bulk
from proposals.models import Action, Change
from proposals.views.access import visible_proposal
from proposals.views.draft import draft_url, next_url, shown_draft
from rulebook import editions, layout
from rulebook.content import Kind
from rulebook.models import Edition, Entry, EntryVersion
from rulebook.notation import half_minutes, in_words
from tprflow import wording
from tprflow.errors import Refused
from tprflow.files.table import write_csv, write_xlsx
from tprflow.web.forms import Done, act_once, form_page
from tprflow.web.request import Request, number_in


def find_rule(request: Request) -> HttpResponse:
    if entry_id := number_in(request, "entry"):
        book = destinations.book_holding(get_object_or_404(Entry, pk=entry_id))
        return redirect(reverse("proposals:start", args=[book.pk], query={"entry": entry_id}))
    books = destinations.books_for(request.user)
    if book_id := number_in(request, "book"):
        books = [get_object_or_404(Edition, pk=book_id)]
        drafts.require_proposer(request.user, books[0].route)
    typed = request.GET.get("q", "").strip()
    context = {
        "heading": "Propose a change",
        "books": books,
        "book": books[0] if book_id else None,
        "typed": typed,
        "found": search.in_books(books, typed) if typed else [],
    }
    return render(request, "proposals/find.html", context)


# What can be done from a row: the `do` in the address, and its label.
FROM_AN_ENTRY = {
    "amend": "Amend it",
    "delete": "Delete it",
    "row": "Add a row below",
    "footnote": "Add a footnote",
    "text": "Add a paragraph",
}


def start(request: Request, edition_pk: int) -> HttpResponse:
    edition = get_object_or_404(Edition, pk=edition_pk)
    drafts.require_proposer(request.user, edition.route)
    entry_id, action = number_in(request, "entry"), request.GET.get("do", "")
    if not entry_id and not action:
        context = {"heading": "What do you want to change?", "caption": edition, "edition": edition}
        return render(request, "proposals/choose.html", context | {"kinds": blank_entries.STANDARD})
    book, anchor, action = edition, None, action or "amend"
    if entry_id:
        found = get_object_or_404(editions.versions_in(edition), entry=entry_id)
        book, anchor = destinations.written_against(edition, found)
        form = _form_for_entry(request, anchor, action)
    else:
        form = _form_for_new_rule(request, edition, action)
    form.fields["draft"] = DraftChoice(request, edition.route, "Put this change in")

    def save() -> Done:
        change, chosen = form.change(), form.answers["draft"]
        proposal = drafts.put(request.user, edition, chosen, [change], str(change))
        return Done(next_url(proposal, is_new=not chosen), _saved_message(change))

    return form_page(
        form,
        save,
        "proposals/change.html",
        heading=_heading(anchor, action),
        back=f"{edition.get_absolute_url()}?entry={entry_id}" if anchor else request.path,
        doing=action,
        options=_options(anchor),
        outlook=outlooks.for_timetable(edition.timetable),
        found_in=edition,
        **_context(book, anchor),
    )


def edit(request: Request, pk: int, number: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    saved = get_object_or_404(shown_draft(request, proposal).changes, number=number)
    edition = editions.base_for(proposal.route, proposal.timetable)
    # Saving again writes the change against what the book says now.
    current_rules = CurrentRules(edition, [saved])
    base = current_rules.version(saved)
    if saved.base and not base:
        raise Refused(f"Change {number} cannot be edited: {current_rules.why_moved(saved)}")
    form = _form_for_saved(request, saved, base)

    def save() -> Done:
        change = form.change()
        drafts.replace_change(request.user, proposal, number, change, seen=form.was_seen)
        return Done(draft_url(proposal), _saved_message(change))

    return form_page(
        form,
        save,
        "proposals/change.html",
        heading=f"Edit change {number}",
        back=draft_url(proposal),
        **_context(edition, base),
    )


@require_POST
def remove(request: Request, pk: int, number: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)

    def act() -> Done:
        drafts.remove_change(request.user, proposal, number)
        return Done(draft_url(proposal), f"Removed change {number}.")

    return act_once(request, act)


@require_POST
def use_value(request: Request, pk: int, number: int) -> HttpResponse:
    proposal, planning_s = visible_proposal(request, pk), number_in(request, "seconds")

    def act() -> Done:
        drafts.use_method_value(request.user, proposal, number, planning_s)
        return Done(
            draft_url(proposal), f"Change {number} is now {half_minutes(planning_s or 0)} min."
        )

    return act_once(request, act)


def working(request: Request, change_pk: int) -> HttpResponse:
    change = get_object_or_404(Change.objects.exclude(calculation=None), pk=change_pk)
    proposal = visible_proposal(request, change.revision.proposal_id)
    get_object_or_404(proposal.revisions_for(request.user), pk=change.revision_id)
    context = {
        "heading": "The working",
        "caption": f"{proposal}, revision {change.revision.number}",
        "back": proposal.get_absolute_url()
        if change.revision.submitted_at
        else draft_url(proposal),
        "change": change,
    }
    return render(request, "proposals/change_working.html", context)


def sheet(request: Request, edition_pk: int) -> HttpResponse:
    edition = get_object_or_404(Edition, pk=edition_pk)
    drafts.require_proposer(request.user, edition.route)
    form = SheetForm(request, edition)
    context = {
        "heading": "Many running times at once",
        "caption": edition,
        "back": reverse("proposals:start", args=[edition.pk], query=request.GET),
    }
    if not form.is_valid() or "previewed" not in request.POST:
        return render(request, "proposals/sheet.html", {"form": form, **context})

    def save() -> Done:
        assert form.preview
        chosen, seen = form.answers["draft"], request.POST["previewed"]
        evidence = form.evidence() if form.answers["keep"] else None
        proposal = sheets.propose(
            request.user, edition, chosen, form.preview, seen=seen, evidence=evidence
        )
        message = f"Saved {wording.count(len(form.preview.changes), 'change')} in the draft."
        return Done(next_url(proposal, is_new=not chosen), message)

    return form_page(form, save, "proposals/sheet.html", **context)


def sheet_template(request: Request, extension: str) -> FileResponse:
    if extension not in ("csv", "xlsx"):
        raise Http404
    write = write_csv if extension == "csv" else write_xlsx
    content = BytesIO(write(bulk.TEMPLATE_HEADER, bulk.EXAMPLE_ROWS))
    return FileResponse(content, as_attachment=True, filename=f"running-times.{extension}")


def _heading(anchor: EntryVersion | None, action: str) -> str:
    if anchor:
        return "Propose a change"
    return "Propose a running time" if action == "srt" else f"Propose a new {Kind(action).label}"


def _form_for_entry(request: Request, anchor: EntryVersion, action: str) -> ChangeForm:
    content = anchor.content
    if action not in _options(anchor):
        raise Http404
    if action == "delete":
        return DeleteForm(request, anchor)
    if action == "amend":
        column = number_in(request, "column")
        column = column if column in content.values else changes.value_column(content)
        return EntryForm(request, content, column=column, base=anchor)
    shape = blank_entries.beside(content, content.kind if action == "row" else Kind(action))
    column = changes.column_for_row_below(content) if action == "row" else None
    return EntryForm(request, shape, column=column, after_id=anchor.entry_id)


def _form_for_new_rule(request: Request, edition: Edition, action: str) -> ChangeForm:
    if action == "srt":
        return SrtForm(request)
    if action not in blank_entries.STANDARD:
        raise Http404
    shape = blank_entries.standard(Kind(action))
    column = len(shape.cells) - 1 if shape.kind.is_row else None
    return EntryForm(request, shape, column=column, edition=edition)


def _form_for_saved(request: Request, saved: Change, base: EntryVersion | None) -> ChangeForm:
    if saved.srt:
        return SrtForm(request, saved)
    if base and saved.action == Action.DELETE:
        return DeleteForm(request, base, saved)
    return EntryForm(
        request, saved.subject, column=saved.column, base=base, after_id=saved.after_id, saved=saved
    )


def _options(anchor: EntryVersion | None) -> dict[str, str]:
    if anchor is None:
        return {}
    return {k: v for k, v in FROM_AN_ENTRY.items() if k != "row" or anchor.content.kind.is_row}


def _context(edition: Edition | None, anchor: EntryVersion | None) -> dict[str, Any]:
    context: dict[str, Any] = {"caption": edition, "button": "Save and continue"}
    if anchor:
        block = [v for v in editions.around(edition, anchor.content) if v.table == anchor.table]
        context["places"] = layout.arrange(
            layout.Item(one.content, flag="This one" if one == anchor else "")
            for one in _near(block, anchor)
        )
    return context


def _near(block: list[EntryVersion], anchor: EntryVersion) -> list[EntryVersion]:
    """A few rows either side, and the footnotes."""
    at = block.index(anchor)
    return [one for i, one in enumerate(block) if abs(i - at) <= 3 or one.kind == Kind.FOOTNOTE]


def _saved_message(change: Change) -> str:
    understood = ""
    if change.planning_s is not None:
        understood = f" Planning value {half_minutes(change.planning_s)} min"
        if change.rounding:
            understood += f", from a technical {in_words(change.rounding.technical_s)}"
        understood += "."
    return f"Change {change.number} is saved in the draft.{understood}"
