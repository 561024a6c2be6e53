"""Adding a change, from a row of the book or from nothing, and editing it."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from proposals import changes, destinations, drafting, outlooks, shapes
from proposals.forms.change import ChangeForm, DeleteForm
from proposals.forms.destination import DraftChoice
from proposals.forms.entry import EntryForm
from proposals.forms.running_time import SrtForm
from proposals.models import Action, Change
from proposals.standing import Standing
from proposals.views.access import visible_proposal
from proposals.views.draft import draft_url, next_url, shown_draft
from rulebook import editions, layout
from rulebook.content import Kind
from rulebook.models import Edition, EntryVersion
from rulebook.notation import half_minutes, in_words
from tprflow.errors import Refused
from tprflow.web.request import Request, number_in
from tprflow.web.submitting import Done, act_once, form_page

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
    drafting.require_proposer(request.user, edition.route)
    entry_id, doing = number_in(request, "entry"), request.GET.get("do", "")
    if not entry_id and not doing:
        context = {"heading": "What do you want to change?", "caption": edition, "edition": edition}
        return render(request, "proposals/choose.html", context | {"kinds": shapes.STANDARD})
    book, anchor, doing = edition, None, doing or "amend"
    if entry_id:
        found = get_object_or_404(editions.versions_in(edition), entry=entry_id)
        book, anchor = destinations.written_against(edition, found)
    form = _beside(request, anchor, doing) if anchor else _from_nothing(request, edition, doing)
    form.fields["draft"] = DraftChoice(request, edition.route, "Put this change in")

    def save() -> Done:
        change, chosen = form.change(), form.answers["draft"]
        proposal = drafting.put(request.user, edition, chosen, [change], str(change))
        return Done(next_url(proposal, is_new=not chosen), _saved(change))

    return form_page(
        form,
        save,
        "proposals/change.html",
        heading=_heading(anchor, doing),
        back=f"{edition.get_absolute_url()}?entry={entry_id}" if anchor else request.path,
        doing=doing,
        options=_options(anchor),
        outlook=outlooks.of(edition.timetable),
        found_in=edition,
        **_context(book, anchor),
    )


def _heading(anchor: EntryVersion | None, doing: str) -> str:
    if anchor:
        return "Propose a change"
    return "Propose a running time" if doing == "srt" else f"Propose a new {Kind(doing).label}"


def edit(request: Request, pk: int, number: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    saved = get_object_or_404(shown_draft(request, proposal).changes, number=number)
    edition = editions.standing(proposal.route, proposal.timetable)
    # Saving again writes the change against what the book says now.
    standing = Standing(edition, [saved])
    base = standing.version(saved)
    if saved.base and not base:
        raise Refused(f"Change {number} cannot be edited: {standing.why_moved(saved)}")
    form = _for_saved(request, saved, base)

    def save() -> Done:
        change = form.change()
        drafting.replace_change(request.user, proposal, number, change, seen=form.was_seen)
        return Done(draft_url(proposal), _saved(change))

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
        drafting.remove_change(request.user, proposal, number)
        return Done(draft_url(proposal), f"Removed change {number}.")

    return act_once(request, act)


@require_POST
def use_value(request: Request, pk: int, number: int) -> HttpResponse:
    proposal, planning_s = visible_proposal(request, pk), number_in(request, "seconds")

    def act() -> Done:
        drafting.use_method_value(request.user, proposal, number, planning_s)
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


def _beside(request: Request, anchor: EntryVersion, doing: str) -> ChangeForm:
    content = anchor.content
    if doing not in _options(anchor):
        raise Http404
    if doing == "delete":
        return DeleteForm(request, anchor)
    if doing == "amend":
        column = number_in(request, "column")
        column = column if column in content.values else changes.value_column(content)
        return EntryForm(request, content, column=column, base=anchor)
    shape = shapes.beside(content, content.kind if doing == "row" else Kind(doing))
    column = changes.column_for_row_below(content) if doing == "row" else None
    return EntryForm(request, shape, column=column, after_id=anchor.entry_id)


def _from_nothing(request: Request, edition: Edition, doing: str) -> ChangeForm:
    if doing == "srt":
        return SrtForm(request)
    if doing not in shapes.STANDARD:
        raise Http404
    shape = shapes.standard(Kind(doing))
    column = len(shape.cells) - 1 if shape.kind.is_row else None
    return EntryForm(request, shape, column=column, edition=edition)


def _for_saved(request: Request, saved: Change, base: EntryVersion | None) -> ChangeForm:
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


def _saved(change: Change) -> str:
    understood = ""
    if change.planning_s is not None:
        understood = f" Planning value {half_minutes(change.planning_s)} min"
        if change.rounding:
            understood += f", from a technical {in_words(change.rounding.technical_s)}"
        understood += "."
    return f"Change {change.number} is saved in the draft.{understood}"
