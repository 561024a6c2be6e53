"""Ending a person's sessions, links and tokens when their account changes."""

import hashlib
from typing import Any

from django.db.models import F
from django.dispatch import Signal

from tprflow.accounts.models import User

# Sent with `person`, for the packages above to revoke whatever they have issued.
ended = Signal()

# A token made for one company's systems must never come to act for another, or as an admin.
_STANDING = ("is_active", "role", "organisation_id")


def hash_of(secret: str) -> str:
    """What is stored of a token. It has 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode()).hexdigest()


def end_sessions(person: User) -> None:
    """End their sessions, their password links and any sign-in that is waiting for its code."""
    User.objects.filter(pk=person.pk).update(access_generation=F("access_generation") + 1)
    person.refresh_from_db(fields=["access_generation"])


def end_on_change(instance: User, raw: bool, update_fields: object, **_: Any) -> None:
    """Runs before every whole save, so that no way of changing an account can forget it."""
    if raw or update_fields or instance.pk is None:
        return
    stored = User.objects.get(pk=instance.pk)
    instance.access_generation = stored.access_generation  # an old copy must not wind it back
    if any(getattr(stored, name) != getattr(instance, name) for name in _STANDING):
        instance.access_generation += 1
        ended.send(User, person=instance)
