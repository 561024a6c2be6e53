"""Who must have a second factor."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import OuterRef, QuerySet

from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed
from tprflow.mail import outbox
from tprflow.signin import authenticators
from tprflow.signin.models import Requirement


def roles() -> list[str]:
    return sorted(Requirement.objects.values_list("role", flat=True))


def applies_to(person: User) -> bool:
    return Requirement.objects.filter(role=person.role).exists()


def is_unmet(person: User) -> bool:
    """One query, since every request asks."""
    return bool(_unmet(person))


@compiled
def _unmet(person: User) -> QuerySet[Requirement]:
    return Requirement.objects.filter(~authenticators.held(person), role=person.role)


def check(person: User) -> None:
    """For a token or a calendar address, which carries on once its owner has set one up."""
    if is_unmet(person):
        raise NotAllowed(
            "This is paused until its owner signs in and sets up two-factor sign-in, "
            "which an admin has required."
        )


def people_without() -> QuerySet[User]:
    return User.objects.people().filter(~authenticators.held(OuterRef("pk")), is_active=True)


@transaction.atomic
def set_roles(actor: User, wanted: Collection[str]) -> None:
    """Writes to those whom it newly stops, since their tokens and calendars cannot tell them."""
    actor.require_admin("require two-factor sign-in")
    before = set(roles())
    if set(wanted) == before:
        return
    Requirement.objects.exclude(role__in=wanted).delete()
    Requirement.objects.bulk_create(map(Requirement, set(wanted)), ignore_conflicts=True)
    who = wording.listing(f"{role}s" for role in roles()) or "nobody"
    summary = f"Two-factor sign-in is now required of {who}."
    record(actor, "second_factor.required", Organisation.infrastructure_manager(), summary)
    stopped = people_without().filter(role__in=set(wanted) - before)
    outbox.send([one for one in stopped if not one.is_invited], "signin/mail/required.txt", {})
