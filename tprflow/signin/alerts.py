"""Putting a change to someone's sign-in on the record, and telling them of it."""

from django.db import transaction

from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.mail import outbox


@transaction.atomic
def alert(actor: User, kind: str, person: User, summary: str, *, advice: str = "") -> None:
    event = record(actor, kind, person, summary)
    context = {"person": person, "event": event, "advice": advice}
    # Pinned, so that whoever takes over an account cannot also redirect the warning.
    outbox.send([person], "signin/mail/alert.txt", context, pinned=True)


def gatekeeper() -> User:
    """The actor in an event whose true author has not proved who they are."""
    return User.objects.process("Sign-in")
