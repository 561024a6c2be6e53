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
from tprflow.files.table import AsAbove, Heading, Row, Table

HEADINGS = (
    Heading(
        "name",
        "Name",
        ("Full name", "Person", "Contact name", "Contact", "Display name"),
        required=True,
        unless="surname",
    ),
    Heading(
        "email",
        "E-mail address",
        ("E-mail", "Work e-mail", "Contact e-mail", "Mail", "Mailbox"),
        required=True,
    ),
    Heading(
        "organisation",
        "Organisation",
        (
            *("Organization", "Organisation name", "Operator", "Operator name", "Company"),
            *("Company name", "Employer", "Org", "TOC", "TOC/FOC", "Operator code"),
        ),
        required=True,
        as_above=AsAbove.LEADING,
    ),
    Heading("role", "Role", ("Account type", "User type", "Access level")),
    Heading("forename", "First name", ("Forename", "Given name")),
    Heading("surname", "Surname", ("Last name", "Family name")),
    Heading("state", "State", ("Status",)),
)
_GONE = ("deactivated", "inactive", "disabled", "left")


@dataclass(frozen=True)
class Written:
    name: str
    email: str
    organisation: str
    role: str


@dataclass(frozen=True)
class Listed:
    name: str
    email: str
    organisation: Organisation
    role: str
    is_new: bool


def as_written(table: Table) -> rows.Rows[Written]:
    """The people in a table whose columns are taken, without asking the database."""
    seen: set[str] = set()
    return rows.read(table, lambda row: _written(table, row, seen))


def read(table: Table) -> rows.Rows[Listed]:
    """As `as_written`, with each person's organisation and role found and checked."""
    known = {one.email.lower(): one for one in User.objects.select_related("organisation")}
    active, seen = list(Organisation.objects.filter(is_active=True)), set[str]()

    def one(row: Row) -> Listed:
        said = _written(table, row, seen)
        if user := known.get(said.email):
            return Listed(said.name, said.email, user.organisation, user.role, is_new=False)
        organisation = _organisation(said.organisation, active)
        role = _role(said.role, organisation)
        return Listed(said.name, said.email, organisation, role, is_new=True)

    return rows.read(table, one)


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


def _written(table: Table, row: Row, seen: set[str]) -> Written:
    if table.cell(row, "state").lower() in _GONE:
        raise rows.LeftOut(f"their state is “{table.cell(row, 'state')}”")
    shown_name, address = rows.name_and_address(table.cell(row, "email"))
    name, first, surname = (table.cell(row, key) for key in ("name", "forename", "surname"))
    if surname not in name:  # beside a column of surnames, “Name” may be only the first name
        name = f"{first or name} {surname}".strip()
    name = InviteForm.base_fields["name"].clean(name or first or shown_name)
    email = InviteForm.base_fields["email"].clean(address).lower()
    if email in seen:
        raise ValidationError(f"{email} is in the list twice.")
    seen.add(email)
    role = table.cell(row, "role").lower().rstrip(".").replace("administrator", "admin")
    return Written(name, email, table.cell(row, "organisation"), role)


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
    if said and said not in roles:
        raise ValidationError(f"At {organisation} the role is {' or '.join(roles)}.")
    return said or roles[0]
