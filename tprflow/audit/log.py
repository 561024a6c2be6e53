"""Writing, reading and checking the event log."""

import hashlib
import json
from datetime import datetime
from typing import Any

from django.apps import apps
from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, models
from django.dispatch import Signal

from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.models import Event

_CHAIN_LOCK = 0x7470_7266


# Sent once for all the `events` that are appended together.
appended = Signal()


def record(actor: User, kind: str, subject: models.Model, summary: str, **more: Any) -> Event:
    """Append an event, inside the transaction that made the change. `more` is as for `draft`."""
    return append([draft(actor, kind, subject, summary, **more)])[0]


def draft(
    actor: User,
    kind: str,
    subject: models.Model,
    summary: str,
    *,
    at: datetime | None = None,
    on_behalf_of: Organisation | None = None,
    private_to: Organisation | None = None,
    **data: Any,
) -> Event:
    """An event that has no place in the chain yet."""
    return Event(
        at=at,  # type: ignore[misc]
        actor=actor,
        actor_name=actor.name,
        organisation_id=on_behalf_of.pk if on_behalf_of else actor.organisation_id,
        private_to=private_to,
        subject=key_of(subject),
        kind=kind,
        summary=summary,
        data=json.loads(json.dumps(data, cls=DjangoJSONEncoder)),
    )


def append(events: list[Event]) -> list[Event]:
    """Add events to the chain. Every other writer then waits for this transaction to commit.

    So a service takes its row locks first, and does as much as it can before it records.
    """
    assert connection.in_atomic_block, "an event is written with the change that it records"
    if not events:
        return events
    if connection.vendor == "postgresql":  # SQLite has one writer already
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CHAIN_LOCK])
    number, previous = Event.objects.values_list("number", "hash").last() or (0, "")
    now = clock.now()
    for event in events:
        event.number = number = number + 1
        event.at, event.recorded_at, event.previous_hash = event.at or now, now, previous
        event.hash = previous = event.computed_hash()
    Event.objects.bulk_create(events)
    appended.send(Event, events=events)
    return events


def digest(value: Any) -> str:
    """A fingerprint of anything that JSON can hold."""
    text = json.dumps(value, cls=DjangoJSONEncoder, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def events_about(subject: models.Model, viewer: User) -> models.QuerySet[Event]:
    shared = models.Q(private_to=None) | models.Q(private_to=viewer.organisation_id)
    return Event.objects.filter(shared, subject=key_of(subject)).select_related("organisation")


def first_fault(*, after: int = 0) -> str | None:
    """The first break in the chain, if there is one after the event with that number."""
    previous = Event.objects.get(number=after).hash if after else ""
    later = Event.objects.filter(number__gt=after) if after else Event.objects.all()
    for expected, event in enumerate(later.iterator(), start=after + 1):
        if event.number != expected:
            return f"Event {expected} is missing."
        if event.previous_hash != previous or event.hash != event.computed_hash():
            return f"Event {expected} has been altered."
        previous = event.hash
    return None


def key_of(subject: models.Model) -> str:
    """The key that events and messages about a row are filed under, such as `cases.case:7`."""
    return f"{subject._meta.label_lower}:{subject.pk}"


def subject_of(key: str) -> models.Model | None:
    """The row that a key names, or None if it has been deleted."""
    label, _, pk = key.partition(":")
    model: type[models.Model] = apps.get_model(label)
    return model._default_manager.filter(pk=pk).first()
