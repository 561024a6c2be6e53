"""Calling a forum, changing it and cancelling it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction

from consultation.forums import agenda
from consultation.forums.models import Invitation, Meeting
from proposals.models import Proposal
from rulebook import routes
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale, require
from tprflow.mail import outbox


@dataclass(frozen=True)
class Arrangements:
    """A new agenda is the proposals, then the other items."""

    title: str
    starts_at: datetime
    venue: str
    invited: Sequence[Organisation]
    proposals: Sequence[Proposal] = ()
    other_items: Sequence[str] = ()


def begin(actor: User, meeting: Meeting, to: str, seen: str | None = None) -> None:
    """Lock a meeting that can still be changed, for one of its route's planners."""
    meeting.route.require_planner(actor, to)
    routes.lock(meeting.route)  # a change to one meeting can move deferred items to another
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
        routes.lock(meeting.route)
    else:
        begin(actor, meeting, "change a forum", seen)
    if not plan.invited:
        raise Refused("Invite at least one operator.", field="invited")
    meeting.title = require(plan.title, "Give the meeting a title.", field="title")
    meeting.starts_at, meeting.venue = plan.starts_at, plan.venue
    meeting.save_as(actor)
    agenda.set_items(meeting, plan.proposals, plan.other_items)
    return_deferred_items(actor, meeting)
    if not meeting.items.exists():
        raise Refused("Put at least one item on the agenda.", field="other_items")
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
def reorder(
    actor: User, meeting: Meeting, places: Mapping[int, int], *, seen: str | None = None
) -> None:
    """`places` gives each item's place on the agenda, from 1, by item id."""
    begin(actor, meeting, "reorder an agenda", seen)
    before = list(meeting.items.all())
    agenda.set_order(meeting, places)
    if list(meeting.items.all()) != before:
        _announce(actor, meeting, "Changed the order of the agenda.")


@transaction.atomic
def cancel(actor: User, meeting: Meeting, *, reason: str) -> None:
    begin(actor, meeting, "cancel a forum")
    meeting.cancelled_because = require(reason, "Say why it is cancelled.", field="reason")
    meeting.save_as(actor)
    record(actor, "forum.cancelled", meeting, f"Cancelled the meeting: {reason}")
    tell(meeting, "cancelled")
    return_deferred_items(actor, meeting)


def return_deferred_items(actor: User, changed: Meeting) -> None:
    """After a change to one meeting, announce any other whose agenda gains a deferred item."""
    for meeting in agenda.bring_back(changed.route):
        if meeting != changed:
            meeting.serial += 1
            meeting.save_as(actor)
            _announce(actor, meeting, "Added to the agenda what an earlier meeting deferred.")


def _announce(actor: User, meeting: Meeting, summary: str) -> None:
    record(actor, "forum.changed", meeting, summary)
    if meeting.starts_at > clock.now():
        tell(meeting, "invitation", is_new=False)


def tell(meeting: Meeting, letter: str, **context: object) -> None:
    invited = (one.organisation for one in meeting.invitations.select_related("organisation"))
    to: list[outbox.Recipient] = [*invited, *routes.contacts(meeting.route)]
    outbox.send(to, f"consultation/forums/mail/{letter}.txt", {"meeting": meeting, **context})
