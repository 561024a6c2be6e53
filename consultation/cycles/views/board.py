"""The planners' board of changes against operators."""

from collections.abc import Iterable
from functools import cache

from django.http import Http404, HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import mark_safe

from consultation.cases.models import Case
from consultation.cases.workflow import steps
from consultation.cycles import board, contents, forms, next_edition, visibility
from consultation.cycles.views.route_cycle import route_cycle_or_404
from rulebook import layout
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, page_of

SHOWN = {
    "": "All changes",
    "undecided": "Not yet decided",
    "unanswered": "With an unanswered objection",
}


def _for_planners(request: Request, pk: int) -> Case:
    visibility.require_board(request.user)
    return route_cycle_or_404(pk)


def page(request: Request, pk: int) -> HttpResponse:
    route_cycle = _for_planners(request, pk)
    rows, operators = board.rows(route_cycle), contents.operators(route_cycle)
    form = forms.BulkForm(request, route_cycle, rows)

    def save() -> Done:
        rulings, grounds = form.rulings(), forms.grounds_in(form.answers)
        answer, seen = form.answers["answer"], form.was_seen
        board.rule(request.user, route_cycle, rulings, grounds, answer=answer, seen=seen)
        return Done(
            request.get_full_path(),
            f"Saved the decision on {wording.count(len(rulings), 'change')}.",
        )

    subsets = {
        "undecided": [row for row in rows if not row.outcome],
        "unanswered": [row for row in rows if row.unanswered],
    }
    shown = page_of(request, subsets.get(request.GET.get("show", ""), rows), 200)
    answering = {
        representation.organisation.pk: representation.organisation
        for row in rows
        for representation in row.representations
    }
    columns = sorted(answering.values(), key=str)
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
        grid=_grid(shown, columns),
        objections=board.objections_to_unchanged(route_cycle),
    )


def _grid(rows: Iterable[board.Row], columns: list[Organisation]) -> list[tuple[board.Row, str]]:
    """Each row with its operators' cells. Most look alike, so each look is drawn once."""
    drawn = cache(lambda **look: render_to_string("consultation/cycles/board_cell.html", look))

    def cell(representation: contents.Representation) -> str:
        return drawn(
            is_late=representation.position.response.is_late,
            is_objection=representation.position.is_objection,
            is_on_other_wording=representation.is_on_other_wording,
            counter_s=representation.position.counter_s,
            is_answered=representation.answer is not None,
        )

    def cells(row: board.Row) -> str:
        said: dict[int, list[str]] = {one.pk: [] for one in columns}
        for representation in row.representations:
            said[representation.organisation.pk].append(cell(representation))
        return mark_safe("".join(f"<td>{'<br>'.join(each)}</td>" for each in said.values()))

    return [(row, cells(row)) for row in rows]


def change(request: Request, pk: int, change: int) -> HttpResponse:
    route_cycle, user = _for_planners(request, pk), request.user
    row = board.row_of(route_cycle, change)
    form, back = forms.ChangeForm(request, route_cycle, row), reverse("cycles:board", args=[pk])

    def save() -> Done:
        decided = (form.rulings().get(row.change.number), forms.grounds_in(form.answers))
        board.save(
            user,
            route_cycle,
            row,
            *decided,
            form.written(),
            carried=form.carried(),
            seen=form.was_seen,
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
        representations=[
            contents.shown_to(user, representation) for representation in row.representations
        ],
    )


def objection(request: Request, pk: int, position: int) -> HttpResponse:
    route_cycle = _for_planners(request, pk)
    representation = next(
        (p for p in board.objections_to_unchanged(route_cycle) if p.position.pk == position), None
    )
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
