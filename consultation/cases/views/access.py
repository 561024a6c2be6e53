"""Finding the case that an address names."""

from django.db.models import QuerySet
from django.http import Http404

from consultation.cases.models import Case, Round
from consultation.cases.requests import queue
from consultation.cases.workflow import rounds, steps
from proposals.models import Proposal
from proposals.views.access import stop_for, visible_proposal
from tprflow.accounts.models import User
from tprflow.compiled import compiled
from tprflow.errors import Refused
from tprflow.web.request import Request


def visible_case(request: Request, pk: int) -> Case:
    """Under `filed`, the number in the address is the case's. Otherwise it is its proposal's."""
    if request.resolver_match and request.resolver_match.namespace == "filed":
        if case := _filed.first(pk, request.user):
            return case
        raise Http404
    proposal = visible_proposal(request, pk)
    if not proposal.number:
        raise Http404
    return case_of(proposal)


def case_of(proposal: Proposal) -> Case:
    """It shares what has been read with the proposal already."""
    [case] = _of_proposal(proposal)
    case.proposal, case.route = proposal, proposal.route
    case.organisation, case.timetable = proposal.organisation, proposal.timetable
    if proposal.shared_id and proposal.shared_id == proposal.current_id:
        proposal.shared = proposal.current
    return case


@compiled
def _of_proposal(proposal: Proposal) -> QuerySet[Case]:
    return Case.objects.filter(proposal=proposal).select_related("decision")


@compiled
def _filed(pk: int, user: User) -> QuerySet[Case]:
    found = queue.known_to(user).filter(pk=pk)
    return found.select_related("route", "timetable", "organisation", "decision")


def case_for(request: Request, pk: int, action: str) -> Case:
    return admitted(request, visible_case(request, pk), action)


def admitted(request: Request, case: Case, action: str) -> Case:
    """A form sent after its moment has passed goes on to its service, which refuses it in place."""
    stop_for(request, steps.why_not(request.user, case, action))
    return case


def notified_round(case: Case) -> Round:
    if round := rounds.last(case):
        return round
    raise Refused(f"Operators have not been notified of {case} yet.")
