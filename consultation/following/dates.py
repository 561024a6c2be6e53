"""What belongs in a person's calendar now."""

from collections.abc import Iterator
from datetime import date, datetime, time

from django.db.models import Q

from consultation.calendar.milestones import DRIVING
from consultation.cases.models import Deadline, Filing, Investigation, Milestone
from consultation.following.models import Appointment, Follow
from consultation.forums import actions
from consultation.forums.models import Meeting
from consultation.home import tasks
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import key_of
from tprflow.wording import LONDON

FORUM_MINUTES = 120  # a meeting has no recorded end


def of(user: User, since: datetime) -> list[Appointment]:
    """Not yet saved."""
    return [*_deadlines(user), *_milestones(since), *_forums(user, since), *_days(user)]


def _deadlines(user: User) -> Iterator[Appointment]:
    for deadline in tasks.watched(user):
        case = deadline.case
        yield _due(deadline, f"{case}: time ends for operators", "", case.get_absolute_url())
    for task in tasks.for_person(user):
        if task.deadline:
            yield _due(task.deadline, f"{task.deadline.case}: {task.what}", task.about, task.url)
    answered = Filing.objects.filter(organisation=user.organisation_id, case__appeals=None)
    for filing in answered.filter(appeals_close_at__gt=clock.now()).select_related("case"):
        assert filing.appeals_close_at
        yield Appointment(
            key=key_of(filing),
            summary=f"{filing.case}: last time to appeal",
            url=filing.case.get_absolute_url(),
            starts_at=filing.appeals_close_at,
            minutes=0,
        )


def _due(deadline: Deadline, summary: str, about: str, url: str) -> Appointment:
    return Appointment(
        key=key_of(deadline),
        summary=summary,
        description=f"{about}\nDue by {deadline} ({deadline.source}).".strip(),
        url=url,
        starts_at=deadline.due_at,
        minutes=0,
    )


def _milestones(since: datetime) -> Iterator[Appointment]:
    driving = Milestone.objects.filter(key__in=DRIVING, at__gte=since)
    for one in driving.select_related("cycle__timetable"):
        yield Appointment(
            key=key_of(one),
            summary=f"{one.cycle}, {one.key}: {one.label}",
            url=one.cycle.get_absolute_url(),
            starts_at=_midnight(one.day),
        )


def _forums(user: User, since: datetime) -> Iterator[Appointment]:
    followed = Follow.objects.filter(user=user, words="").values("route")
    theirs = Q(invitations__organisation=user.organisation_id) | Q(route__planners=user)
    meetings = Meeting.objects.filter(theirs | Q(route__in=followed), starts_at__gte=since)
    for one in meetings.distinct():
        yield Appointment(
            key=key_of(one),
            summary=one.title,
            description=one.cancelled_because,
            venue=one.venue,
            url=one.get_absolute_url(),
            starts_at=one.starts_at,
            minutes=FORUM_MINUTES,
            is_cancelled=bool(one.cancelled_because),
        )


def _days(user: User) -> Iterator[Appointment]:
    """What is due on a day and not at a time."""
    for action in actions.open_for(user):
        yield Appointment(
            key=key_of(action),
            summary=f"Forum action from {action.meeting}",
            description=action.text,
            url=action.meeting.get_absolute_url(),
            starts_at=_midnight(action.due_on),
        )
    theirs = (
        Q(parties=user.organisation_id)
        if user.is_operator
        else Q(decision__case__route__planners=user)
    )
    inquiries = Investigation.objects.filter(theirs, reported_at=None)
    for one in inquiries.select_related("decision__case__proposal"):
        yield Appointment(
            key=key_of(one),
            summary=f"{one} reports",
            url=one.decision.case.get_absolute_url(),
            starts_at=_midnight(one.report_by),
        )


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, LONDON)
