"""Whom a company's identity provider may sign in."""

from typing import Any

from django.db import transaction

from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.identity_providers import Provider
from tprflow.signin import alerts


def person_for(provider: Provider, claims: dict[str, Any]) -> User:
    """Someone active, with this verified address, in one of the provider's own domains."""
    email = claims.get("email")
    if not isinstance(email, str) or not email.isprintable() or "@" not in email:
        raise Refused(f"{provider.name} did not give your e-mail address.")
    email = email.lower()
    # First, so that one company cannot learn who at another has an account.
    if email.rpartition("@")[2] not in provider.domains:
        _note_trespass(provider, email)
        raise Refused(f"{provider.name} is not allowed to sign in {email}.")
    if claims.get("email_verified", provider.assume_verified) not in (True, "true"):
        raise Refused(f"{provider.name} has not verified that {email} is yours.")
    person = User.objects.people().filter(email=email, is_active=True).first()
    if person is None:
        raise Refused(f"There is no active account for {email}. Ask an admin to invite you.")
    if person.invitation_has_expired:
        raise Refused("Your invitation has expired. Ask an admin to send it again.")
    return person


@transaction.atomic
def _note_trespass(provider: Provider, email: str) -> None:
    for person in User.objects.people().filter(email=email):
        summary = f"Sign-in with {provider.name} was refused: the address is not in its domains."
        record(alerts.gatekeeper(), "sign_in.refused", person, summary)
