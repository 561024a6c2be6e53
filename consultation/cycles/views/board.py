"""The planners' board of changes against operators."""

from django.http import Http404, HttpResponse
from django.urls import reverse

from consultation.cases.models import Case
from consultation.cases.views.access import visible_case
from consultation.cases.workflow import steps
from consultation.cycles import board, contents, forms, next_edition
from rulebook import layout
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.errors import NotAllowed
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, page_of

SHOWN = {
    "": "All changes",
    "undecided": "Not yet decided",
    "unanswered": "With an unanswered objection",
}


def page(request: Request, pk: int) -> HttpResponse:
    route_cycle = _for_planners(request, pk)
    rows, operators = board.rows(route_cycle), contents.operators(route_cycle)
    form = forms.BulkForm(request, route_cycle, rows)

    def save() -> Done:
        rulings, grounds = form.rulings(), forms.grounds_in(form.answers)
        answer, seen = form.answers["answer"], form.was_seen
        board.rule(request.user, route_cycle, rulings, grounds, answer=answer, seen=seen)
        how_many = wording.count(len(rulings), "change")
        return Done(request.get_full_path(), f"Saved the decision on {how_many}.")

    subsets = {
        "undecided": [row for row in rows if not row.outcome],
        "unanswered": [row for row in rows if row.unanswered],
    }
    shown = page_of(request, subsets.get(request.GET.get("show", ""), rows), 200)
    columns = sorted({one.organisation for row in rows for one in row.representations}, key=str)
    return form_page(
        form,
        save,
        "consultation/cycles/board.html",
        heading="Board",
        caption=route_cycle,
        back=route_cycle.get_absolute_url(),
        case=route_cycle,
        can_rule=not steps.why_not(request.user, route_cycle, "rule"),
        views=[(key, label, len(subsets.get(key, rows))) for key, label in SHOWN.items()],
        operators=columns,
        silent=[one for one in operators if one not in columns],
        checklist="cycles:draft" if next_edition.is_before_draft(route_cycle) else "cycles:final",
        page=shown,
        grid=[(row, _cells(row, columns)) for row in shown],
        objections=contents.objections_to_unchanged(route_cycle),
    )


def change(request: Request, pk: int, change: int) -> HttpResponse:
    route_cycle, user = _for_planners(request, pk), request.user
    row = board.row_of(route_cycle, change)
    form, back = forms.ChangeForm(request, route_cycle, row), reverse("cycles:board", args=[pk])

    def save() -> Done:
        ruling, grounds = form.rulings().get(row.change.number), forms.grounds_in(form.answers)
        answers, carried = form.written(), form.carried()
        board.rule_and_answer(
            user, route_cycle, row, ruling, grounds, answers, carried=carried, seen=form.was_seen
        )
        return Done(back, "Saved. Operators see it with the Final Rules.")

    return form_page(
        form,
        save,
        "consultation/cycles/change.html",
        heading="Answer and decide",
        caption=f"{row.change.revision.proposal}: {row.change.revision}",
        back=back,
        row=row,
        not_yours=steps.why_not(user, route_cycle, "rule"),
        representations=[contents.shown_to(user, one) for one in row.representations],
    )


def objection(request: Request, pk: int, position: int) -> HttpResponse:
    route_cycle = _for_planners(request, pk)
    objections = contents.objections_to_unchanged(route_cycle)
    representation = next((one for one in objections if one.position.pk == position), None)
    if representation is None:
        raise Http404
    form, back = forms.AnswersForm(request), reverse("cycles:board", args=[pk])
    form.add_answers([representation])

    def save() -> Done:
        written = {position: form.answers[f"answer_{position}"]}
        board.answer(request.user, route_cycle, written, carried=form.carried())
        return Done(back, "Saved. The operator sees it with the Final Rules.")

    return form_page(
        form,
        save,
        "consultation/cycles/objection.html",
        heading="Answer an objection to an unchanged rule",
        caption=route_cycle,
        intro="If you agree with it, also propose the change, so that it is in the Final Rules.",
        back=back,
        not_yours=steps.why_not(request.user, route_cycle, "rule"),
        places=layout.arrange([layout.Item(representation.subject)]),
        representations=[contents.shown_to(request.user, representation)],
    )


def _for_planners(request: Request, pk: int) -> Case:
    if request.user.is_operator:
        raise NotAllowed(
            "The board is the planners' working. Its results come with the Final Rules."
        )
    return visible_case(request, pk)


def _cells(row: board.Row, columns: list[Organisation]) -> list[list[contents.Representation]]:
    """Sort a row's representations into one cell for each operator."""
    cells: dict[Organisation, list[contents.Representation]] = {one: [] for one in columns}
    for representation in row.representations:
        cells[representation.organisation].append(representation)
    return list(cells.values())
