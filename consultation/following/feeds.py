"""The private address of a person's calendar."""

import secrets
from typing import Any

from django.conf import settings
from django.urls import reverse

from consultation.following.models import Feed
from tprflow import clock
from tprflow.accounts.access import hash_of
from tprflow.accounts.models import User
from tprflow.signin import requirement


def issue(actor: User) -> str:
    """A new address, which ends any earlier one. It cannot be shown again."""
    token = secrets.token_urlsafe(32)
    Feed.objects.update_or_create(
        {"token_hash": hash_of(token), "made_at": clock.now()}, user=actor
    )
    return settings.SITE_URL + reverse("following:feed", args=[token])


def revoke(actor: User) -> None:
    Feed.objects.filter(user=actor).delete()


def owner(token: str) -> User | None:
    person = User.objects.filter(calendar_feed__token_hash=hash_of(token), is_active=True).first()
    if person:
        requirement.check(person)
    return person


def end_with_access(person: User, **_: Any) -> None:
    revoke(person)
