"""The books, timetables and drafts that a person's changes can go to."""

from django.db.models import Q, QuerySet

from proposals.models import Proposal, Revision
from rulebook import editions
from rulebook.models import Edition, Timetable
from tprflow.accounts.models import User


def books_for(actor: User) -> list[Edition]:
    """The latest edition of each book that this person can propose a change to."""
    found = Edition.objects.select_related("route", "timetable")
    found = found if actor.is_operator else found.filter(route__planners=actor)
    latest = {(one.route_id, one.timetable_id): one for one in found}
    return sorted(latest.values(), key=lambda one: one.route.name)


def timetables_for(proposal: Proposal) -> QuerySet[Timetable]:
    """Those that have rules for its route: the earliest with an edition, and all after it."""
    printed = (one.timetable.order for one in editions.of(proposal.route))
    year, period = min([proposal.timetable.order, *printed])
    return Timetable.objects.filter(Q(year__gt=year) | Q(year=year, period__gte=period))


def drafts_for(actor: User) -> QuerySet[Revision]:
    """The drafts that this person can edit, newest first."""
    own = Revision.objects.filter(
        submitted_at=None, proposal__organisation=actor.organisation_id, proposal__discarded=False
    )
    own = own if actor.is_operator else own.filter(proposal__route__planners=actor)
    return own.order_by("-pk")
