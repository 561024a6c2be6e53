"""What the views of a case share: finding it, checking a step, and showing the step's form."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from consultation.cases import visibility
from consultation.cases.models import Case, Round
from consultation.cases.workflow import steps
from proposals.views.access import stop_for, visible_proposal
from tprflow.errors import Refused
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request


def visible_case(request: Request, pk: int) -> Case:
    """The address of a request or a route cycle has the case's id, and a proposal's has its own."""
    known = visibility.known_cases(request.user)
    match request.resolver_match and request.resolver_match.namespace:
        case "requests":
            return get_object_or_404(known.requests(), pk=pk)
        case "cycles":
            return get_object_or_404(known.route_cycles(), pk=pk)
    proposal = visible_proposal(request, pk)
    if not proposal.number:
        raise Http404
    return proposal.case


def case_for(request: Request, pk: int, action: str) -> Case:
    """Refuse the page if the step is barred. A late form is left for its service to refuse."""
    case = visible_case(request, pk)
    stop_for(request, steps.why_not(request.user, case, action))
    return case


def notified_round(case: Case) -> Round:
    if round := case.rounds.last():
        return round
    raise Refused(f"Operators have not been notified of {case} yet.")


def step_page(
    case: Case,
    form: Form,
    send: Callable[[], str],
    template: str = "web/form_page.html",
    /,
    **context: Any,
) -> HttpResponse:
    """Show a step's form. Once it is valid, call `send` and show its message on the case's page."""
    url = case.get_absolute_url()
    return form_page(form, lambda: Done(url, send()), template, back=url, **context)
