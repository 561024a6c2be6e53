"""A forum's actions: who is to do what by when, with reminders once the minutes are out."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet

from consultation.cases.dates import days
from consultation.cases.workflow.deadlines import REMINDER_TIME
from consultation.forums import meetings
from consultation.forums.models import Action, Item, Meeting
from rulebook import routes
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import NotAllowed, Refused, Stale, require
from tprflow.jobs import queue
from tprflow.mail import outbox

REMIND_DAYS_BEFORE = 2


def open_for(user: User) -> QuerySet[Action]:
    own = Action.objects.filter(
        owner=user.organisation_id, done_at=None, meeting__minutes__isnull=False
    )
    return (own if user.is_operator else own.filter(meeting__route__planners=user)).select_related(
        "meeting"
    )


@transaction.atomic
def add(
    actor: User,
    meeting: Meeting,
    *,
    text: str,
    owner: Organisation,
    due_on: date,
    item: Item | None = None,
) -> Action:
    meetings.begin(actor, meeting, "add an action")
    if due_on < meeting.starts_at.astimezone(wording.LONDON).date():
        raise Refused("An action cannot be due before the meeting.", field="due_on")
    text = require(text, "Say what is to be done.", field="text")
    action = Action(meeting=meeting, item=item, text=text, owner=owner, due_on=due_on)
    action.save_as(actor)
    record(
        actor,
        "forum.action",
        meeting,
        f"Added an action for {owner}.",
        private_to=actor.organisation,
    )
    return action


@transaction.atomic
def remove(actor: User, action: Action) -> None:
    meetings.begin(actor, action.meeting, "remove an action")
    summary = f"Removed an action for {action.owner}."
    record(actor, "forum.action", action.meeting, summary, private_to=actor.organisation)
    action.delete_as(actor)


def closable(actor: User, meeting: Meeting) -> QuerySet[Action]:
    """Those on the meeting's route that this person may close, whether or not they are open."""
    issued = Action.objects.filter(meeting__route=meeting.route_id, meeting__minutes__isnull=False)
    if actor.is_operator:
        return issued.filter(owner=actor.organisation_id)
    return issued if meeting.route.is_planned_by(actor) else issued.none()


def require_owner(actor: User, action: Action) -> None:
    if not closable(actor, action.meeting).filter(pk=action.pk).exists():
        raise NotAllowed(
            "Only its owner or a route planner can close an action, once it is issued."
        )


@transaction.atomic
def close(actor: User, action: Action, *, outcome: str) -> None:
    require_owner(actor, action)
    action.refresh_from_db(from_queryset=Action.objects.select_for_update(no_key=True))
    if action.done_at:
        raise Stale("This action has been closed already.")
    action.outcome = require(outcome, "Say what was done.", field="outcome")
    action.done_at = clock.now()
    action.save_as(actor)
    record(actor, "forum.action_closed", action.meeting, f"Closed “{action}”: {outcome}")


def schedule_reminders(action: Action) -> None:
    for instant in _reminder_times(action):
        queue.schedule("forums.remind", action.pk, at=max(instant, clock.now()))


@queue.handler("forums.remind")
@transaction.atomic
def remind(action_id: int) -> None:
    """Shortly before it is due, and again once it is overdue, when the planners are told too."""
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
    outbox.send(
        to, "consultation/forums/mail/action.txt", {"action": action, "is_overdue": is_overdue}
    )


def _reminder_times(action: Action) -> list[datetime]:
    calendar = days.calendar()
    dates = (calendar.add(action.due_on, shift) for shift in (-REMIND_DAYS_BEFORE, 1))
    return [datetime.combine(day, REMINDER_TIME, wording.LONDON) for day in dates]
