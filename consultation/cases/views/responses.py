"""Notifying operators and taking their responses."""

from functools import cache

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.cases.forms.notices import AddForm, MoveForm, NoticeForm
from consultation.cases.forms.responses import EnteredResponseForm, ResponseForm
from consultation.cases.models import Case, Consultee, Response
from consultation.cases.services import confidentiality, notices, responses
from consultation.cases.views.access import case_for, notified_round
from proposals import revisions
from tprflow import arrival, clock
from tprflow.web.forms import Done, act_once, form_page
from tprflow.web.request import Request, admin_only

# Notifying operators and taking their responses.


@require_POST
def acknowledge(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "acknowledge")

    def send() -> Done:
        notices.acknowledge(request.user, case)
        return Done(
            case.get_absolute_url(), f"{case.proposed.organisation} is told it was received."
        )

    return act_once(request, send)


def notify(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "notify")
    revision = case.proposed.current
    assert revision
    form = NoticeForm(request, case, revision, seen=case.serial)

    def send() -> Done:
        notice = form.notice()
        notices.notify(request.user, case, notice, seen=form.was_seen)
        return Done(
            case.get_absolute_url(), notices.on_its_way(notice.operators, case.last_running())
        )

    return form_page(
        form,
        send,
        "consultation/cases/notify.html",
        heading=f"Notify operators of {case}",
        caption=case.proposed.current,
        button="E-mail the notice to the ticked operators",
        back=case.get_absolute_url(),
        proposal=case.proposal,
        revision=revision,
        case=case,
        term=notices.term_for(case),
    )


def add_operators(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "add")
    form = AddForm(request, case)

    def send() -> Done:
        operators = list(form.answers["operators"])
        due = notices.add_operators(request.user, case, operators)
        return Done(case.get_absolute_url(), notices.on_its_way(operators, due))

    return form_page(
        form,
        send,
        heading=f"Notify another operator of {case}",
        intro="Each gets its own full period to respond. The time to decide then runs from the "
        "latest date.",
        button="E-mail the notice to the ticked operators",
        back=case.get_absolute_url(),
    )


def move(request: Request, pk: int) -> HttpResponse:
    return move_page(request, case_for(request, pk, "move"))


def move_page(request: Request, case: Case) -> HttpResponse:
    form = MoveForm(request, case)

    def send() -> Done:
        notices.move_deadline(request.user, case, **form.answers)
        warning = notices.unreachable_warning(form.answers["operators"])
        message = f"The deadline is changed. {warning or 'Those operators are told.'}"
        return Done(case.get_absolute_url(), message)

    return form_page(
        form,
        send,
        heading=f"Change the deadline for responses to {case}",
        intro="The time to decide runs from the latest date.",
        button="Change it and e-mail the ticked operators",
        back=case.get_absolute_url(),
    )


def respond(request: Request, pk: int) -> HttpResponse:
    case, user = case_for(request, pk, "respond"), request.user
    round = notified_round(case)
    if request.method != "POST":
        responses.consultee_for(case, user.organisation)
    form = ResponseForm(request, round, seen=responses.state_of(case, user.organisation))

    def send() -> Done:
        response = responses.respond(user, case, form.reply(), seen=form.was_seen)
        return Done(case.get_absolute_url(), receipt(response))

    # These are read only if the page is drawn, which it is not when the response is taken.
    own = cache(lambda: responses.place_in(round, user.organisation))
    evidence = cache(lambda: revisions.evidence_of(round.revision) if round.revision else [])

    def is_late() -> bool:
        place = own()
        return place is not None and arrival.is_over(place.deadline.due_at)

    return form_page(
        form,
        send,
        "consultation/cases/respond.html",
        heading=f"Respond to {case}",
        caption=round.revision,
        sends=f"This is {user.organisation}'s response. You and the route's planners are e-mailed.",
        button="Send the response",
        back=case.get_absolute_url(),
        case=case,
        proposal=case.proposal,
        round=round,
        revision=round.revision,
        evidence=evidence,
        own=own,
        is_late=is_late,
    )


def enter(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "enter")
    round = notified_round(case)
    form = EnteredResponseForm(request, round, seen=responses.state_of(case, None))

    def send() -> Done:
        source = {name: form.answers[name] for name in ("organisation", "sender", "received_at")}
        response = responses.enter(request.user, case, form.reply(), seen=form.was_seen, **source)
        return Done(case.get_absolute_url(), receipt(response))

    return form_page(
        form,
        send,
        "consultation/cases/respond.html",
        heading=f"Enter a response to {case}",
        caption="On an operator's behalf",
        sends="The record names you and the sender. The operator is e-mailed a receipt.",
        button="Record the response",
        back=case.get_absolute_url(),
    )


def receipt(response: Response) -> str:
    recorded = f"{response.organisation}'s response is recorded"
    if response.is_late:
        is_deemed = response.consultee.standing == Consultee.Standing.DEEMED
        return f"{recorded}, and marked late." + " It does not undo the deeming." * is_deemed
    deadline = response.consultee.deadline
    if deadline.ended_at or deadline.due_at <= clock.now():
        return f"{recorded} as received in time."
    return f"{recorded}. It can be changed until {deadline}; the decision follows."


# The admin's list of responses that may have lost their confidentiality by accident.


@admin_only
def exposed_responses(request: Request) -> HttpResponse:
    responses = (
        confidentiality.possibly_exposed()
        .select_related("organisation", "entered_by", "consultee__round__case__proposal")
        .select_related("consultee__round__case__route", "consultee__round__case__timetable")
        .prefetch_related("positions", "files")
    )
    rows = [
        (one, list(dict.fromkeys(said.reasons for said in one.positions.all() if said.reasons)))
        for one in responses
    ]
    context = {"heading": "Responses that may have been exposed", "rows": rows}
    return render(request, "consultation/cases/exposed.html", context)


@admin_only
@require_POST
def make_confidential(request: Request, pk: int) -> HttpResponse:
    response = get_object_or_404(Response, pk=pk)

    def act() -> Done:
        confidentiality.restore(request.user, response)
        told = f"The response is confidential, and {response.organisation} is told."
        return Done(reverse("cases:exposed"), told)

    return act_once(request, act)
