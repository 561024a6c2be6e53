"""Calling a forum, changing it and cancelling it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import Q, QuerySet

from consultation.forums.models import Invitation, Item, Meeting
from consultation.procedures.table import CLOSED, WITHDRAWN
from proposals.models import Proposal
from rulebook.models import Route
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale, require
from tprflow.mail import outbox


@dataclass(frozen=True)
class Arrangements:
    """The agenda is the proposals, then the other items."""

    title: str
    starts_at: datetime
    venue: str
    invited: Sequence[Organisation]
    proposals: Sequence[Proposal] = ()
    other_items: Sequence[str] = ()


def discussable(route: Route, meeting: Meeting | None = None) -> QuerySet[Proposal]:
    """Open proposals that every participant can read, and any on this agenda already."""
    is_open = ~Q(case__stage_key__in=[CLOSED.key, WITHDRAWN.key])
    listed = Q(
        pk__in=Item.objects.filter(meeting=meeting).exclude(proposal=None).values("proposal")
    )
    shared = Proposal.objects.filter(route=route, shared__isnull=False)
    return shared.filter(is_open | listed).select_related("shared").order_by("serial")


def begin(actor: User, meeting: Meeting, to: str, seen: str | None = None) -> None:
    """Lock a meeting that can still be changed, for one of its route's planners."""
    meeting.route.require_planner(actor, to)
    meeting.refresh_from_db(from_queryset=Meeting.objects.select_for_update(no_key=True))
    if not meeting.is_open:
        state = "cancelled" if meeting.cancelled_because else "closed: its minutes are issued"
        raise Stale(f"This meeting is {state}.")
    if seen is not None and seen != str(meeting.serial):
        raise Stale(
            "A colleague has changed this meeting since you opened it. "
            "Save again to replace their version with yours."
        )
    meeting.serial += 1
    meeting.save_as(actor)


@transaction.atomic
def arrange(
    actor: User, meeting: Meeting, plan: Arrangements, *, seen: str | None = None
) -> Meeting:
    """Call a new meeting or change one. One that has already been held is recorded without mail."""
    is_new = meeting.pk is None
    if is_new:
        meeting.route.require_planner(actor, "call a forum")
    else:
        begin(actor, meeting, "change a forum", seen)
    if not plan.invited:
        raise Refused("Invite at least one operator.", field="invited")
    meeting.title = require(plan.title, "Give the meeting a title.", field="title")
    meeting.starts_at, meeting.venue = plan.starts_at, plan.venue
    meeting.save_as(actor)
    _set_agenda(meeting, plan)
    dropped = meeting.invitations.exclude(organisation__in=plan.invited)
    uninvited = [one.organisation for one in dropped]
    dropped.delete()
    for organisation in plan.invited:
        Invitation.objects.get_or_create(meeting=meeting, organisation=organisation)
    summary = (
        f"{'Called' if is_new else 'Changed'} the meeting, for {wording.when(meeting.starts_at)}. "
        f"Invited {wording.listing(plan.invited)}."
    )
    record(actor, "forum.called" if is_new else "forum.changed", meeting, summary)
    if meeting.starts_at > clock.now():
        tell(meeting, "invitation", is_new=is_new)
        outbox.send(uninvited, "consultation/forums/mail/uninvited.txt", {"meeting": meeting})
    return meeting


@transaction.atomic
def cancel(actor: User, meeting: Meeting, *, reason: str) -> None:
    begin(actor, meeting, "cancel a forum")
    meeting.cancelled_because = require(reason, "Say why it is cancelled.", field="reason")
    meeting.save_as(actor)
    record(actor, "forum.cancelled", meeting, f"Cancelled the meeting: {reason}")
    tell(meeting, "cancelled")


def tell(meeting: Meeting, letter: str, **context: object) -> None:
    invited = (one.organisation for one in meeting.invitations.select_related("organisation"))
    to: list[outbox.Recipient] = [*invited, *meeting.route.planners.all()]
    outbox.send(to, f"consultation/forums/mail/{letter}.txt", {"meeting": meeting, **context})


def _set_agenda(meeting: Meeting, plan: Arrangements) -> None:
    if not set(plan.proposals) <= set(discussable(meeting.route, meeting)):
        raise Refused(
            "Only this route's open, notified proposals can be listed.", field="proposals"
        )
    if any(len(title) > 300 for title in plan.other_items):
        raise Refused("An item's title has at most 300 characters.", field="other_items")
    kept = [
        meeting.items.get_or_create(proposal=one, defaults={"title": f"{one}: {one.shared}"})[0].pk
        for one in plan.proposals
    ]
    kept += [
        meeting.items.get_or_create(proposal=None, title=title)[0].pk for title in plan.other_items
    ]
    if not kept:
        raise Refused("Put at least one item on the agenda.", field="other_items")
    removed = meeting.items.exclude(pk__in=kept)
    if minuted := removed.exclude(minutes="").first():
        raise Refused(f"“{minuted}” has minutes, so it stays on the agenda.")
    removed.delete()
