"""A list of people to invite."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction

from tprflow.accounts.models import Organisation, Role, User
from tprflow.console import people
from tprflow.console.forms import InviteForm
from tprflow.console.lists import rows
from tprflow.errors import Refused
from tprflow.files.table import Heading

HEADINGS = (
    Heading("name", "Name", ("Full name", "Person"), required=True),
    Heading("email", "E-mail address", ("E-mail",), required=True),
    Heading("organisation", "Organisation", ("Operator", "Company"), required=True),
    Heading("role", "Role"),
)


@dataclass(frozen=True)
class Listed:
    name: str
    email: str
    organisation: Organisation
    role: str
    is_new: bool


def read(source: bytes) -> list[Listed]:
    known = {email.lower() for email in User.objects.values_list("email", flat=True)}
    active, seen = list(Organisation.objects.filter(is_active=True)), set()

    def one(cells: dict[str, str]) -> Listed:
        name = InviteForm.base_fields["name"].clean(cells["name"])
        email = InviteForm.base_fields["email"].clean(cells["email"]).lower()
        if email in seen:
            raise ValidationError(f"{email} is in the list twice.")
        seen.add(email)
        organisation = _organisation(cells["organisation"], active)
        role = _role(cells["role"], organisation)
        return Listed(name, email, organisation, role, is_new=email not in known)

    return rows.rows(source, HEADINGS, one)


@transaction.atomic
def invite(actor: User, listed: Iterable[Listed]) -> list[User]:
    """All who have no account yet, or none."""
    invited = [
        people.invite(
            actor, name=one.name, email=one.email, role=one.role, organisation=one.organisation
        )
        for one in listed
        if one.is_new
    ]
    if not invited:
        raise Refused("Everyone in the list has an account already.")
    return invited


def _organisation(said: str, active: list[Organisation]) -> Organisation:
    """An account opens its organisation's confidential papers, so nothing is guessed."""
    if not said:
        raise ValidationError("Give their organisation.")
    named = [one for one in active if one.name.casefold() == said.casefold()]
    match named or [one for one in active if one.code == said.upper()]:
        case [only]:
            return only
        case []:
            raise ValidationError(f"No active organisation has the name or code “{said[:60]}”.")
        case _:
            raise ValidationError(f"Several operators have the code {said}. Give the name.")


def _role(said: str, organisation: Organisation) -> str:
    """Nobody is made an admin unless the list says so."""
    roles = [Role.OPERATOR] if organisation.is_operator else [Role.PLANNER, Role.ADMIN]
    if said and said.lower() not in roles:
        raise ValidationError(f"At {organisation} the role is {' or '.join(roles)}.")
    return said.lower() or roles[0]
