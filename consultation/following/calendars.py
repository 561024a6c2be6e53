"""A person's calendar feed: its private address, its dates, and the iCalendar file."""

import re
import secrets
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from icalendar import Calendar, Event

from consultation.calendar.milestones import DRIVING
from consultation.cases.models import Deadline, Filing, Investigation, Milestone
from consultation.following.models import Appointment, Feed, Follow
from consultation.forums.models import Meeting
from consultation.forums.services import open_actions
from consultation.home import tasks
from tprflow import clock
from tprflow.accounts.access import hash_of
from tprflow.accounts.models import User
from tprflow.audit.log import key_of
from tprflow.signin import requirement
from tprflow.wording import LONDON

FORUM_MINUTES = 120  # a meeting has no recorded end
KEPT_FOR = timedelta(days=90)
_STATED = ("summary", "description", "venue", "url", "starts_at", "minutes", "is_cancelled")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")  # not allowed in an iCalendar text


def issue_feed(actor: User) -> str:
    """Return a new address that replaces any earlier one. Only its hash is stored."""
    token = secrets.token_urlsafe(32)
    Feed.objects.update_or_create(
        {"token_hash": hash_of(token), "made_at": clock.now()}, user=actor
    )
    return settings.SITE_URL + reverse("following:feed", args=[token])


def revoke_feed(actor: User) -> None:
    Feed.objects.filter(user=actor).delete()


def feed_owner(token: str) -> User | None:
    person = User.objects.filter(calendar_feed__token_hash=hash_of(token), is_active=True).first()
    if person:
        requirement.check(person)
    return person


def end_with_access(person: User, **_: Any) -> None:
    revoke_feed(person)


def up_to_date(user: User) -> list[Appointment]:
    """Update and return the stored appointments, so that a change is sent as one (RFC 5545).

    A future appointment that has ceased to apply is cancelled. A past one stays as it was.
    """
    since = clock.now() - KEPT_FOR
    if _changes(user):  # most readings find none, and need no lock
        with transaction.atomic():
            User.objects.select_for_update(no_key=True).get(pk=user.pk)
            for one in _changes(user):
                one.user, one.changed_at = user, clock.now()
                one.save()
    return list(Appointment.objects.filter(user=user, starts_at__gte=since))


def _changes(user: User) -> list[Appointment]:
    now = clock.now()
    wanted = {one.key: one for one in dates_for(user, now - KEPT_FOR)}
    changed = []
    for stored in Appointment.objects.filter(user=user):
        before = _stated(stored)
        if fresh := wanted.pop(stored.key, None):
            for name in _STATED:
                setattr(stored, name, getattr(fresh, name))
        elif stored.starts_at > now:
            stored.is_cancelled = True
        if _stated(stored) != before:
            stored.sequence += 1
            changed.append(stored)
    return changed + [one for one in wanted.values() if not one.is_cancelled]


def _stated(appointment: Appointment) -> list[object]:
    return [getattr(appointment, name) for name in _STATED]


def as_ical(appointments: Iterable[Appointment]) -> bytes:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//tprflow//Deadlines and forums//EN")
    calendar.add("x-wr-calname", "tprflow")
    calendar.add("x-published-ttl", "PT1H")
    for one in appointments:
        calendar.add_component(_event(one))
    return bytes(calendar.to_ical())


def _event(one: Appointment) -> Event:
    event, url = Event(), settings.SITE_URL + one.url
    event.add("uid", str(one.uid))
    event.add("sequence", one.sequence)
    event.add("dtstamp", one.changed_at.astimezone(UTC))
    event.add("last-modified", one.changed_at.astimezone(UTC))
    event.add("url", url)
    event.add("status", "CANCELLED" if one.is_cancelled else "CONFIRMED")
    event.add("transp", "OPAQUE" if one.minutes and not one.is_cancelled else "TRANSPARENT")
    texts = {
        # Some calendars ignore the status of a subscribed event.
        "summary": f"Cancelled: {one.summary}" if one.is_cancelled else one.summary,
        "description": f"{one.description}\n{url}".strip(),
        "location": one.venue,
    }
    for name, text in texts.items():
        if text:
            event.add(name, _CONTROLS.sub(" ", text))
    if one.minutes is None:
        event.add("dtstart", one.starts_at.astimezone(LONDON).date())
    else:
        event.add("dtstart", one.starts_at.astimezone(UTC))
        if one.minutes:
            event.add("dtend", one.starts_at.astimezone(UTC) + timedelta(minutes=one.minutes))
    return event


def dates_for(user: User, since: datetime) -> list[Appointment]:
    """What belongs in the person's calendar, as unsaved rows."""
    return [*_deadlines(user), *_milestones(since), *_forums(user, since), *_whole_days(user)]


def _deadlines(user: User) -> Iterator[Appointment]:
    for deadline in tasks.with_operators(user):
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


def _whole_days(user: User) -> Iterator[Appointment]:
    """Forum actions and investigations, which are due on a day and not at a time."""
    for action in open_actions(user):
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
    investigations = Investigation.objects.filter(theirs, reported_at=None)
    for one in investigations.select_related("decision__case__proposal"):
        yield Appointment(
            key=key_of(one),
            summary=f"{one} reports",
            url=one.decision.case.get_absolute_url(),
            starts_at=_midnight(one.report_by),
        )


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, LONDON)
