"""Acknowledging a proposal, notifying operators, and changing their deadline."""

from django.http import HttpResponse
from django.views.decorators.http import require_POST

from consultation.cases.forms.notices import AddForm, MoveForm, NoticeForm
from consultation.cases.services import notices
from consultation.cases.views.access import case_for, step_page
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request


@require_POST
def acknowledge(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "acknowledge")

    def send() -> Done:
        notices.acknowledge(request.user, case)
        return Done(case.get_absolute_url(), f"{case.organisation} is told it was received.")

    return act_once(request, send)


def notify(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "notify")
    revision = case.proposed.current
    assert revision
    form = NoticeForm(request, case, revision, seen=case.serial)

    def send() -> str:
        notice = form.notice()
        notices.notify(request.user, case, notice, seen=form.was_seen)
        return notices.on_its_way(notice.operators, case.last_running())

    return step_page(
        case,
        form,
        send,
        "consultation/cases/notify.html",
        heading=f"Notify operators of {case}",
        caption=revision,
        button="E-mail the notice to the ticked operators",
        proposal=case.proposal,
        revision=revision,
        case=case,
        term=notices.term_for(case),
    )


def add_operators(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "add")
    form = AddForm(request, case)

    def send() -> str:
        operators = list(form.answers["operators"])
        due = notices.add_operators(request.user, case, operators)
        return notices.on_its_way(operators, due)

    return step_page(
        case,
        form,
        send,
        heading=f"Notify another operator of {case}",
        intro="Each gets its own full period to respond. The time to decide then runs from the "
        "latest date.",
        button="E-mail the notice to the ticked operators",
    )


def move(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "move")
    form = MoveForm(request, case)

    def send() -> str:
        notices.move_deadline(request.user, case, **form.answers)
        warning = notices.unreachable_warning(form.answers["operators"])
        return f"The deadline is changed. {warning or 'Those operators are told.'}"

    return step_page(
        case,
        form,
        send,
        heading=f"Change the deadline for responses to {case}",
        intro="The time to decide runs from the latest date.",
        button="Change it and e-mail the ticked operators",
    )
