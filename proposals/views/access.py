"""Finding the proposal that an address names, and stopping a page that cannot be used."""

from django.shortcuts import get_object_or_404

from proposals.models import Proposal
from tprflow.errors import NotAllowed, Refused
from tprflow.web.request import Request


def visible_proposal(request: Request, pk: int) -> Proposal:
    proposals = Proposal.objects.select_related("route", "timetable", "organisation", "current")
    proposal = get_object_or_404(proposals, pk=pk, discarded=False)
    if not Proposal.objects.visible_to(request.user).filter(pk=pk).exists():
        raise NotAllowed(
            "This proposal belongs to another organisation, and is not open to consultation."
        )
    return proposal


def stop_for(request: Request, refusal: Refused | None) -> None:
    """Raise the refusal, unless a form was posted: its service will then show it on the form."""
    if refusal and (request.method != "POST" or isinstance(refusal, NotAllowed)):
        raise refusal
