"""Inviting people, changing their accounts, and links for setting a password."""

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from tprflow.accounts.models import Organisation, Role, User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.mail import outbox


@transaction.atomic
def invite(actor: User, *, name: str, email: str, role: str, organisation: Organisation) -> User:
    actor.require_admin("invite people")
    person = User(name=name, email=email.lower(), role=role, organisation=organisation)
    _check(person)
    person.set_unusable_password()
    person.save_as(actor)
    record(actor, "person.invited", person, f"Invited {name} as {role} for {organisation}.")
    send_password_link(person)
    return person


@transaction.atomic
def amend(
    actor: User,
    person: User,
    *,
    name: str,
    email: str,
    role: str,
    organisation: Organisation,
    is_active: bool,
) -> None:
    actor.require_admin("change an account")
    if person == actor and (role != Role.ADMIN or not is_active):
        raise Refused("You cannot end your own access as an admin. Ask another admin.")
    person.name, person.email, person.role = name, email.lower(), role
    person.organisation, person.is_active = organisation, is_active
    _check(person)
    person.save_as(actor)
    state = "active" if is_active else "deactivated"
    summary = f"{name} ({person.email}) is now {role} for {organisation}, {state}."
    record(actor, "person.amended", person, summary)


def password_link(person: User) -> str:
    """Works once, for three days."""
    uid = urlsafe_base64_encode(str(person.pk).encode())
    token = default_token_generator.make_token(person)
    return settings.SITE_URL + reverse("password_reset_confirm", args=[uid, token])


@transaction.atomic
def send_password_link(person: User) -> None:
    letter = "reset" if person.has_usable_password() else "invitation"
    context = {"person": person, "link": password_link(person)}
    outbox.send([person], f"console/mail/{letter}.txt", context, secret=True)


def _check(person: User) -> None:
    if User.objects.filter(email__iexact=person.email).exclude(pk=person.pk).exists():
        raise Refused(f"{person.email} already has an account.", field="email")
    if person.is_operator != person.organisation.is_operator:
        manager = Organisation.infrastructure_manager()
        raise Refused(
            f"Planners and admins belong to {manager}; operators belong to a train operator.",
            field="organisation",
        )
    if person.is_active and not person.organisation.is_active:
        raise Refused(f"{person.organisation} has been deactivated.", field="organisation")
