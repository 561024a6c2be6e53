"""Making, recognising and revoking personal tokens."""

import secrets
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from consultation.api.models import Token
from tprflow import clock
from tprflow.accounts.access import hash_of
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import NotAllowed, Refused, Stale, require
from tprflow.signin import requirement

PREFIX = "tprflow_"  # so that a scanner can spot one that has been left in a file
_USE_NOTED_EVERY = timedelta(minutes=1)  # or every read would queue for SQLite's one writer


def held_by(owner: User) -> QuerySet[Token]:
    return Token.objects.filter(owner=owner, revoked_at=None)


@transaction.atomic
def make(actor: User, *, name: str, is_read_only: bool) -> str:
    """Make a token and return its secret, which is not stored."""
    name = require(name, "Give the token a name.", field="name")
    if held_by(actor).filter(name=name).exists():
        raise Refused(f"You have a token called “{name}” already.", field="name")
    secret = PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(
        owner=actor,
        name=name,
        sha256=hash_of(secret),
        is_read_only=is_read_only,
        made_at=clock.now(),
    )
    summary = f"Made the {'read-only ' * is_read_only}API token “{name}”."
    record(actor, "token.made", token, summary, private_to=actor.organisation)
    return secret


@transaction.atomic
def revoke(actor: User, token: Token) -> None:
    if token.owner_id != actor.pk:
        raise NotAllowed("Only its owner can revoke a token.")
    if not held_by(actor).filter(pk=token.pk).update(revoked_at=clock.now()):
        raise Stale(f"“{token}” has been revoked already.")
    summary = f"Revoked the API token “{token}”."
    record(actor, "token.revoked", token, summary, private_to=actor.organisation)


def use(secret: str) -> Token | None:
    """The live token with this secret, noting that it was used."""
    live = Token.objects.filter(revoked_at=None, owner__is_active=True)
    token = live.select_related("owner__organisation").filter(sha256=hash_of(secret)).first()
    if token is None:
        return None
    requirement.check(token.owner)
    if token.used_at is None or clock.now() - token.used_at >= _USE_NOTED_EVERY:
        token.used_at = clock.now()
        token.save(update_fields=["used_at"])
    return token


def end_with_access(person: User, **_: Any) -> None:
    held_by(person).update(revoked_at=clock.now())
