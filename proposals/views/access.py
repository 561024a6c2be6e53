"""Finding the proposal that an address names, and stopping a page that cannot be used."""

from django.shortcuts import get_object_or_404

from proposals.models import Proposal
from tprflow.errors import NotAllowed, Refused
from tprflow.web.request import Request


def visible_proposal(request: Request, pk: int) -> Proposal:
    related = Proposal.objects.select_related("route", "timetable", "organisation", "current")
    proposal = get_object_or_404(related, pk=pk, discarded=False)
    if not Proposal.objects.visible_to(request.user).filter(pk=pk).exists():
        raise NotAllowed(
            "This proposal belongs to another organisation, and is not open to consultation."
        )
    return proposal


def stop_for(request: Request, refusal: Refused | None) -> None:
    """A form sent after its moment has passed goes on to its service, which refuses it in place."""
    if refusal and (request.method != "POST" or isinstance(refusal, NotAllowed)):
        raise refusal
