"""The admin's list of responses that may have lost their confidentiality by accident."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.cases import confidentiality
from consultation.cases.models import Response
from tprflow.web.request import Request, admin_only
from tprflow.web.submitting import Done, act_once


@admin_only
def page(request: Request) -> HttpResponse:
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
