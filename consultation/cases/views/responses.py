"""Taking operators' responses, and the admin's list of those that may have been exposed."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.cases.forms.responses import EnteredResponseForm, ResponseForm
from consultation.cases.models import Consultee, Response
from consultation.cases.services import confidentiality, responses
from consultation.cases.views.access import case_for, notified_round, step_page
from proposals import revisions
from tprflow import arrival, clock
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request, admin_only


def respond(request: Request, pk: int) -> HttpResponse:
    case, user = case_for(request, pk, "respond"), request.user
    round = notified_round(case)
    if request.method != "POST":
        responses.consultee_for(case, user.organisation)
    form = ResponseForm(request, round, seen=responses.state_of(case, user.organisation))

    def send() -> str:
        response = responses.respond(user, case, form.new_response(), seen=form.was_seen)
        return receipt(response)

    own = responses.find_consultee(round, user.organisation)
    return step_page(
        case,
        form,
        send,
        "consultation/cases/respond.html",
        heading=f"Respond to {case}",
        caption=round.revision,
        sends=f"This is {user.organisation}'s response. You and the route's planners are e-mailed.",
        button="Send the response",
        case=case,
        proposal=case.proposal,
        round=round,
        revision=round.revision,
        evidence=revisions.evidence_of(round.revision) if round.revision else [],
        own=own,
        is_late=own is not None and arrival.is_over(own.deadline.due_at),
    )


def enter(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "enter")
    round = notified_round(case)
    form = EnteredResponseForm(request, round, seen=responses.state_of(case, None))

    def send() -> str:
        source = {name: form.answers[name] for name in ("organisation", "sender", "received_at")}
        response = responses.enter(
            request.user, case, form.new_response(), seen=form.was_seen, **source
        )
        return receipt(response)

    return step_page(
        case,
        form,
        send,
        "consultation/cases/respond.html",
        heading=f"Enter a response to {case}",
        caption="On an operator's behalf",
        sends="The record names you and the sender. The operator is e-mailed a receipt.",
        button="Record the response",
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


@admin_only
def exposed_responses(request: Request) -> HttpResponse:
    exposed = (
        confidentiality.possibly_exposed()
        .select_related("organisation", "entered_by", "consultee__round__case__proposal")
        .select_related("consultee__round__case__route", "consultee__round__case__timetable")
        .prefetch_related("positions", "files")
    )
    rows = [
        (one, list(dict.fromkeys(said.reasons for said in one.positions.all() if said.reasons)))
        for one in exposed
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
