"""Writing, reading and checking the event log."""

import hashlib
import json
from datetime import datetime
from typing import Any

from django.apps import apps
from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, models

from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.models import Event

_CHAIN_LOCK = 0x7470_7266


def record(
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
    """Append an event, inside the transaction that made the change.

    This holds the chain's lock until commit, so a service takes its row locks first.
    """
    assert connection.in_atomic_block, "an event is written with the change that it records"
    if connection.vendor == "postgresql":  # SQLite has one writer already
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CHAIN_LOCK])
    number, previous = Event.objects.values_list("number", "hash").last() or (0, "")
    now = clock.now()
    event = Event(
        number=number + 1,
        at=at or now,
        recorded_at=now,
        actor=actor,
        actor_name=actor.name,
        organisation_id=on_behalf_of.pk if on_behalf_of else actor.organisation_id,
        private_to=private_to,
        subject=key_of(subject),
        kind=kind,
        summary=summary,
        data=json.loads(json.dumps(data, cls=DjangoJSONEncoder)),
        previous_hash=previous,
    )
    event.hash = event.computed_hash()
    event.save(force_insert=True)
    return event


def digest(value: Any) -> str:
    """A fingerprint of anything that JSON can hold."""
    text = json.dumps(value, cls=DjangoJSONEncoder, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def events_about(subject: models.Model, viewer: User) -> models.QuerySet[Event]:
    shared = models.Q(private_to=None) | models.Q(private_to=viewer.organisation_id)
    return Event.objects.filter(shared, subject=key_of(subject)).select_related("organisation")


def first_fault() -> str | None:
    """The first break in the chain, if there is one."""
    previous = ""
    for expected, event in enumerate(Event.objects.iterator(), start=1):
        if event.number != expected:
            return f"Event {expected} is missing."
        if event.previous_hash != previous or event.hash != event.computed_hash():
            return f"Event {expected} has been altered."
        previous = event.hash
    return None


def key_of(subject: models.Model) -> str:
    """What events and messages about something are filed under."""
    return f"{subject._meta.label_lower}:{subject.pk}"


def subject_of(key: str) -> models.Model | None:
    """What is filed under a key, unless it has been deleted."""
    label, _, pk = key.partition(":")
    model: type[models.Model] = apps.get_model(label)
    return model._default_manager.filter(pk=pk).first()
