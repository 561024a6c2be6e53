"""Finding the proposal that an address names, and stopping a page that cannot be used."""

from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404

from proposals.models import Proposal
from tprflow.accounts.models import User
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed, Refused
from tprflow.web.request import Request


def visible_proposal(request: Request, pk: int) -> Proposal:
    proposal = _kept.first(pk, request.user)
    if proposal is None:
        raise Http404
    if not vars(proposal)["is_visible"]:
        raise NotAllowed(
            "This proposal belongs to another organisation, and is not open to consultation."
        )
    return proposal


@compiled
def _kept(pk: int, user: User) -> QuerySet[Proposal]:
    is_visible = Exists(Proposal.objects.visible_to(user).filter(pk=OuterRef("pk")))
    found = Proposal.objects.filter(pk=pk, discarded=False).annotate(is_visible=is_visible)
    return found.select_related("route", "timetable", "organisation", "current")


def stop_for(request: Request, refusal: Refused | None) -> None:
    """A form sent after its moment has passed goes on to its service, which refuses it in place."""
    if refusal and (request.method != "POST" or isinstance(refusal, NotAllowed)):
        raise refusal
