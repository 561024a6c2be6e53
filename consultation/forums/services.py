"""Calling a forum, writing and issuing its minutes, and following up its actions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.text import slugify

from consultation.cases.dates import days
from consultation.cases.workflow.deadlines import REMINDER_TIME
from consultation.forums import agenda
from consultation.forums.models import Action, Invitation, Item, Meeting
from proposals.models import Proposal
from rulebook import routes
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record, subject_of
from tprflow.documents.services import freeze_document
from tprflow.errors import NotAllowed, Refused, Stale, require
from tprflow.jobs import queue
from tprflow.mail import outbox, signals
from tprflow.mail.models import Message
from tprflow.mail.signals import Outdated

REMIND_DAYS_BEFORE = 2
_INVITATION = "consultation/forums/mail/invitation.txt"
_REMINDER = "consultation/forums/mail/action.txt"


@dataclass(frozen=True)
class Arrangements:
    """What a planner enters to call a meeting. A new agenda lists the proposals first."""

    title: str
    starts_at: datetime
    venue: str
    invited: Sequence[Organisation]
    proposals: Sequence[Proposal] = ()
    other_items: Sequence[str] = ()


@transaction.atomic
def arrange_meeting(
    actor: User, meeting: Meeting, plan: Arrangements, *, seen: str | None = None
) -> Meeting:
    """Call a new meeting or change one. One that has already been held is recorded without mail."""
    is_new = meeting.pk is None
    if is_new:
        meeting.route.require_planner(actor, "call a forum")
        routes.lock(meeting.route)
    else:
        _lock_for_edit(actor, meeting, "change a forum", seen)
    if not plan.invited:
        raise Refused("Invite at least one operator.", field="invited")
    meeting.title = require(plan.title, "Give the meeting a title.", field="title")
    meeting.starts_at, meeting.venue = plan.starts_at, plan.venue
    meeting.save_as(actor)
    agenda.set_items(meeting, plan.proposals, plan.other_items)
    _return_deferred_items(actor, meeting)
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
        _mail_invited(meeting, "invitation", is_new=is_new)
        outbox.send(uninvited, "consultation/forums/mail/uninvited.txt", {"meeting": meeting})
    return meeting


@transaction.atomic
def reorder_agenda(
    actor: User, meeting: Meeting, places: Mapping[int, int], *, seen: str | None = None
) -> None:
    """`places` gives each item's place on the agenda, from 1, by item id."""
    _lock_for_edit(actor, meeting, "reorder an agenda", seen)
    before = list(meeting.items.all())
    agenda.set_order(meeting, places)
    if list(meeting.items.all()) != before:
        _announce(actor, meeting, "Changed the order of the agenda.")


@transaction.atomic
def cancel_meeting(actor: User, meeting: Meeting, *, reason: str) -> None:
    _lock_for_edit(actor, meeting, "cancel a forum")
    meeting.cancelled_because = require(reason, "Say why it is cancelled.", field="reason")
    meeting.save_as(actor)
    record(actor, "forum.cancelled", meeting, f"Cancelled the meeting: {reason}")
    _mail_invited(meeting, "cancelled")
    _return_deferred_items(actor, meeting)


@transaction.atomic
def save_minutes(
    actor: User,
    meeting: Meeting,
    *,
    attendance: Mapping[int, tuple[str, str]],
    notes: Mapping[int, str],
    outcomes: Mapping[int, str] | None = None,
    seen: str | None = None,
) -> None:
    """`attendance` maps an organisation's id to its attendance and names. The rest use item ids."""
    _lock_for_edit(actor, meeting, "write the minutes", seen)
    for organisation_id, (state, names) in attendance.items():
        meeting.invitations.filter(organisation=organisation_id).update(
            attendance=state, attendees=names if state == Invitation.Attendance.ATTENDED else ""
        )
    for item_id, text in notes.items():
        meeting.items.filter(pk=item_id).update(minutes=text)
    for item_id, outcome in (outcomes or {}).items():
        if outcome not in ("", *Item.Outcome.values):
            raise Refused("Choose an outcome from the list.", field=f"outcome_{item_id}")
        meeting.items.filter(pk=item_id).update(outcome=outcome)
    record(actor, "forum.minuted", meeting, "Saved the minutes.", private_to=actor.organisation)


@transaction.atomic
def issue_minutes(actor: User, meeting: Meeting, *, seen: str | None = None) -> None:
    """Freeze the minutes as a PDF, tell everyone invited, and start the actions' reminders."""
    _lock_for_edit(actor, meeting, "issue the minutes", seen)
    if meeting.starts_at > clock.now():
        raise Refused("The meeting has not been held yet.")
    if unknown := list(meeting.invitations.filter(attendance="")):
        raise Refused(f"Say whether {wording.listing(unknown)} attended.")
    if blank := meeting.items.filter(minutes="").first():
        raise Refused(f"Write the minutes of “{blank}”, even if it was not reached.")
    if undecided := meeting.items.filter(outcome="", proposal__isnull=False).first():
        raise Refused(f"Give the outcome of “{undecided}”. If it was not reached, defer it.")
    meeting.minutes_issued_at = clock.now()
    html = render_to_string("consultation/forums/minutes_pdf.html", {"meeting": meeting})
    meeting.minutes = freeze_document(f"{slugify(str(meeting))}-minutes.pdf", html)
    meeting.save_as(actor)
    record(actor, "forum.issued", meeting, "Issued the minutes.", digest=digest(html))
    away = meeting.invitations.exclude(attendance=Invitation.Attendance.ATTENDED)
    absent = f" Not there: {wording.listing(away)}." if away else ""
    for item in meeting.items.select_related("proposal"):
        if item.proposal:
            outcome = item.get_outcome_display().lower()
            summary = f"Discussed at {meeting}. Outcome: {outcome}.{absent}"
            record(actor, "forum.discussed", item.proposal, summary, at=meeting.starts_at)
    for action in meeting.actions.all():
        for instant in _reminder_times(action):
            queue.schedule("forums.remind", action.pk, at=max(instant, clock.now()))
    _mail_invited(meeting, "minutes")
    _return_deferred_items(actor, meeting)


def open_actions(user: User) -> QuerySet[Action]:
    own = Action.objects.filter(
        owner=user.organisation_id, done_at=None, meeting__minutes__isnull=False
    )
    if not user.is_operator:
        own = own.filter(meeting__route__planners=user)
    return own.select_related("meeting")


@transaction.atomic
def add_action(
    actor: User,
    meeting: Meeting,
    *,
    text: str,
    owner: Organisation,
    due_on: date,
    item: Item | None = None,
) -> Action:
    _lock_for_edit(actor, meeting, "add an action")
    if due_on < meeting.starts_at.astimezone(wording.LONDON).date():
        raise Refused("An action cannot be due before the meeting.", field="due_on")
    text = require(text, "Say what is to be done.", field="text")
    action = Action(meeting=meeting, item=item, text=text, owner=owner, due_on=due_on)
    action.save_as(actor)
    summary = f"Added an action for {owner}."
    record(actor, "forum.action", meeting, summary, private_to=actor.organisation)
    return action


@transaction.atomic
def remove_action(actor: User, action: Action) -> None:
    _lock_for_edit(actor, action.meeting, "remove an action")
    summary = f"Removed an action for {action.owner}."
    record(actor, "forum.action", action.meeting, summary, private_to=actor.organisation)
    action.delete_as(actor)


def closable_actions(actor: User, meeting: Meeting) -> QuerySet[Action]:
    """The route's actions that this person has the right to close, including closed ones."""
    issued = Action.objects.filter(meeting__route=meeting.route_id, meeting__minutes__isnull=False)
    if actor.is_operator:
        return issued.filter(owner=actor.organisation_id)
    return issued if meeting.route.is_planned_by(actor) else issued.none()


def require_closable(actor: User, action: Action) -> None:
    if not closable_actions(actor, action.meeting).filter(pk=action.pk).exists():
        raise NotAllowed(
            "Only its owner or a route planner can close an action, once it is issued."
        )


@transaction.atomic
def close_action(actor: User, action: Action, *, outcome: str) -> None:
    require_closable(actor, action)
    action.refresh_from_db(from_queryset=Action.objects.select_for_update(no_key=True))
    if action.done_at:
        raise Stale("This action has been closed already.")
    action.outcome = require(outcome, "Say what was done.", field="outcome")
    action.done_at = clock.now()
    action.save_as(actor)
    record(actor, "forum.action_closed", action.meeting, f"Closed “{action}”: {outcome}")


@queue.handler("forums.remind")
@transaction.atomic
def remind(action_id: int) -> None:
    """Remind the owner shortly before the due date, and the planners too once it has passed."""
    action, now = Action.objects.select_for_update(no_key=True).get(pk=action_id), clock.now()
    passed = [instant for instant in _reminder_times(action) if instant <= now]
    if action.done_at or not passed or (action.reminded_at and action.reminded_at >= passed[-1]):
        return
    action.reminded_at = now
    action.save_as(User.objects.process("Deadline task"))
    is_overdue = action.due_on < clock.today()
    to: list[outbox.Recipient] = [action.owner] if action.owner.is_operator else []
    if is_overdue or not to:
        to += routes.contacts(action.meeting.route)
    outbox.send(to, _REMINDER, {"action": action, "is_overdue": is_overdue})


@receiver(signals.leaving)
def discard_if_outdated(message: Message, **_: Any) -> None:
    """Discard an invitation or a reminder that has become untrue while it waited to leave."""
    if message.letter not in (_INVITATION, _REMINDER) or not message.about:
        return
    meeting = subject_of(message.about)
    assert isinstance(meeting, Meeting)
    invitation = meeting.invitations.filter(organisation=message.organisation)
    if message.letter == _REMINDER:
        still_open = meeting.actions.filter(done_at=None)
        links = (reverse("forums:close_action", args=[action.pk]) for action in still_open)
        if not any(link in message.body for link in links):
            raise Outdated("The action has been closed.")
    elif meeting.cancelled_because:
        raise Outdated("The forum has been cancelled.")
    elif meeting.starts_at <= clock.now():
        raise Outdated("The forum has been held.")
    elif wording.when(meeting.starts_at) not in message.body:
        raise Outdated("The forum has been moved.")
    elif message.organisation.is_operator and not invitation.exists():
        raise Outdated(f"{message.organisation} has been taken off the forum’s list.")


def _lock_for_edit(actor: User, meeting: Meeting, to: str, seen: str | None = None) -> None:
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


def _return_deferred_items(actor: User, changed: Meeting) -> None:
    """After a change to one meeting, announce any other whose agenda gains a deferred item."""
    for meeting in agenda.bring_back(changed.route):
        if meeting != changed:
            meeting.serial += 1
            meeting.save_as(actor)
            _announce(actor, meeting, "Added to the agenda what an earlier meeting deferred.")


def _announce(actor: User, meeting: Meeting, summary: str) -> None:
    record(actor, "forum.changed", meeting, summary)
    if meeting.starts_at > clock.now():
        _mail_invited(meeting, "invitation", is_new=False)


def _mail_invited(meeting: Meeting, template: str, **context: object) -> None:
    invited = (one.organisation for one in meeting.invitations.select_related("organisation"))
    to: list[outbox.Recipient] = [*invited, *routes.contacts(meeting.route)]
    outbox.send(to, f"consultation/forums/mail/{template}.txt", {"meeting": meeting, **context})


def _reminder_times(action: Action) -> list[datetime]:
    calendar = days.calendar()
    dates = (calendar.add(action.due_on, shift) for shift in (-REMIND_DAYS_BEFORE, 1))
    return [datetime.combine(day, REMINDER_TIME, wording.LONDON) for day in dates]
