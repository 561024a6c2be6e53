"""Inviting people and changing their accounts."""

from copy import copy
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction

from tprflow import clock
from tprflow.accounts import access
from tprflow.accounts.models import Organisation, Role, User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.signin import alerts
from tprflow.signin.passwords import password_link, send_password_link


@transaction.atomic
def invite(actor: User, *, name: str, email: str, role: str, organisation: Organisation) -> User:
    actor.require_admin("invite people")
    person = User(name=name, email=email.lower(), role=role, organisation=organisation)
    _check(person)
    person.set_unusable_password()
    person.invitation_ends_at = _invitation_end()
    person.save_as(actor)
    record(actor, "person.invited", person, f"Invited {name} as {role} for {organisation}.")
    send_password_link(person)
    return person


@transaction.atomic
def invite_again(actor: User, person: User) -> None:
    """Starts the period afresh and ends the earlier link. Anyone who has joined gets a reset."""
    actor.require_admin("invite people")
    if person.is_invited:
        access.end_sessions(person)
        person.invitation_ends_at = _invitation_end()
        person.save(update_fields=["invitation_ends_at"])
    record(actor, "person.link_sent", person, f"Sent {person} a link to set a password.")
    send_password_link(person)


@transaction.atomic
def admin_link(actor: User, *, name: str, email: str) -> str:
    """For the command line: a password link for this admin, who is invited if they are new."""
    admin = User.objects.filter(email__iexact=email, role=Role.ADMIN, is_active=True).first()
    if admin:
        invite_again(actor, admin)
    else:
        manager = Organisation.infrastructure_manager()
        admin = invite(actor, name=name, email=email, role=Role.ADMIN, organisation=manager)
    return password_link(admin)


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
    """A change of role, organisation or activity ends their sessions, tokens and calendar."""
    _lock(actor, person)
    actor.require_admin("change an account")
    if person == actor and (role != Role.ADMIN or not is_active):
        raise Refused("You cannot end your own access as an admin. Ask another admin.")
    before = copy(person)
    person.name, person.email, person.role = name, email.lower(), role
    person.organisation, person.is_active = organisation, is_active
    _check(person)
    person.save_as(actor)
    state = "active" if is_active else "deactivated"
    summary = f"{name} ({person.email}) is now {role} for {organisation}, {state}."
    record(actor, "person.amended", person, summary)
    is_readdressed = person.email != before.email
    if not person.is_invited and is_readdressed:
        # To the old address: whoever holds the new one can reset the password.
        summary = f"The e-mail address was changed by {actor}."
        advice = f"Sign in as {person.email} from now on. If that is not yours, tell an admin."
        alerts.alert(actor, "person.readdressed", before, summary, advice=advice)
    has_lost_link = is_readdressed or person.access_generation != before.access_generation
    if person.is_invited and is_active and has_lost_link:
        invite_again(actor, person)


def _lock(*people: User) -> None:
    """Two admins who deactivate each other at once must not both succeed."""
    rows = User.objects.select_for_update(no_key=True)
    for person in sorted(people, key=lambda one: one.pk):
        person.refresh_from_db(from_queryset=rows)


def _invitation_end() -> datetime:
    return clock.now() + timedelta(days=settings.INVITATION_DAYS)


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
