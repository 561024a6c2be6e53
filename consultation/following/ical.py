"""Appointments as an iCalendar file."""

import re
from collections.abc import Iterable
from datetime import UTC, timedelta

from django.conf import settings
from icalendar import Calendar, Event

from consultation.following.models import Appointment
from tprflow.wording import LONDON

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")  # not allowed in a text value


def write(appointments: Iterable[Appointment]) -> bytes:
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
        "summary": "Cancelled: " * one.is_cancelled + one.summary,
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
