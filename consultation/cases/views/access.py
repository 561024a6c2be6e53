"""Finding the case that an address names."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from consultation.cases import steps
from consultation.cases.filed import queueing
from consultation.cases.models import Case, Round
from proposals.models import Proposal
from proposals.views.access import stop_for, visible_proposal
from tprflow.errors import Refused
from tprflow.web.request import Request


def visible_case(request: Request, pk: int) -> Case:
    """Under `filed`, the number in the address is the case's. Otherwise it is its proposal's."""
    if request.resolver_match and request.resolver_match.namespace == "filed":
        return get_object_or_404(queueing.known_to(request.user), pk=pk)
    proposal = visible_proposal(request, pk)
    if not proposal.number:
        raise Http404
    return case_of(proposal)


def case_of(proposal: Proposal) -> Case:
    """It shares what has been read with the proposal already."""
    case = proposal.case
    case.route, case.organisation = proposal.route, proposal.organisation
    return case


def case_for(request: Request, pk: int, action: str) -> Case:
    return admitted(request, visible_case(request, pk), action)


def admitted(request: Request, case: Case, action: str) -> Case:
    """A form sent after its moment has passed goes on to its service, which refuses it in place."""
    stop_for(request, steps.why_not(request.user, case, action))
    return case


def notified_round(case: Case) -> Round:
    if round := case.rounds.select_related("revision").last():
        return round
    raise Refused(f"Operators have not been notified of {case} yet.")
