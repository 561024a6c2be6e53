"""A list of train operators."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.db import transaction

from tprflow.accounts.models import Organisation, User
from tprflow.console import organisations
from tprflow.console.forms import OrganisationForm
from tprflow.console.lists import rows
from tprflow.errors import Refused
from tprflow.files.table import Heading, Row, Table

HEADINGS = (
    Heading(
        "name",
        "Name",
        (
            *("Operator name", "Operator", "Train operator", "Organisation name", "Organisation"),
            *("Organization", "Company name", "Company", "Train operating company", "TOC name"),
            *("Operators", "Train operators", "TOC", "TOC/FOC"),
        ),
        required=True,
    ),
    Heading("code", "Code", ("Operator code", "ATOC code", "TOC code", "ATOC", "Two-letter code")),
    Heading(
        "kind",
        "Kind",
        ("Type", "Operator type", "Type of operator", "Category", "Sector", "Passenger/freight"),
    ),
    Heading(
        "mailbox",
        "Mailbox",
        ("Shared mailbox", "E-mail", "E-mail address", "Contact e-mail", "Shared e-mail", "Mail"),
    ),
)
KINDS = (Organisation.Kind.PASSENGER, Organisation.Kind.FREIGHT)
_FREIGHT_CODE = "ZZ"  # the industry's lists give it to every freight operator
_KIND_WORDS = {
    Organisation.Kind.PASSENGER: r"passenger|toc|train|p|open access|charter",
    Organisation.Kind.FREIGHT: r"freight|foc|f|goods",
    Organisation.Kind.INFRASTRUCTURE: r"infrastructure(?: manager)?",
}


@dataclass(frozen=True)
class Listed:
    name: str
    code: str
    kind: str
    mailbox: str
    is_new: bool


def as_written(table: Table) -> rows.Rows[Listed]:
    """The operators in a table whose columns are taken, without asking the database."""
    fields, seen = OrganisationForm.base_fields, set()

    def one(row: Row) -> Listed:
        name, code = (fields[key].clean(table.cell(row, key)) for key in ("name", "code"))
        mailbox = fields["mailbox"].clean(rows.name_and_address(table.cell(row, "mailbox"))[1])
        if name.casefold() in seen:
            raise ValidationError("It is in the list twice.")
        seen.add(name.casefold())
        kind = _kind(table.cell(row, "kind"), code.upper())
        if kind not in KINDS:
            raise rows.LeftOut("it is the infrastructure manager")
        return Listed(name, code.upper(), kind, mailbox, is_new=True)

    found = rows.read(table, one)
    if not all(table.cell(row, "kind") for row in table.rows):
        found.notes.append(
            f"Where no kind is given, the code {_FREIGHT_CODE} is taken for freight and any other "
            "for passenger."
        )
    return found


def read(table: Table) -> rows.Rows[Listed]:
    """As `as_written`, marking those that are here already."""
    known = {name.casefold() for name in Organisation.objects.values_list("name", flat=True)}
    found = as_written(table)
    listed = [replace(one, is_new=one.name.casefold() not in known) for one in found.listed]
    return replace(found, listed=listed)


@transaction.atomic
def add(actor: User, listed: Iterable[Listed]) -> list[Organisation]:
    """All of them, or none."""
    added = [
        organisations.save(
            actor, Organisation(), name=one.name, kind=one.kind, code=one.code, mailbox=one.mailbox
        )
        for one in listed
    ]
    if not added:
        raise Refused("Every operator is left out, so there is none to add.")
    return added


def _kind(said: str, code: str) -> str:
    if not said:
        return Organisation.Kind.FREIGHT if code == _FREIGHT_CODE else Organisation.Kind.PASSENGER
    plain = " ".join(re.findall(r"\w+", said[:60].casefold()))
    for kind, words in _KIND_WORDS.items():
        if re.fullmatch(rf"(?:{words})(?: train)?(?: operator| operating company| [tf]oc)?", plain):
            return kind
    raise ValidationError(f"Its kind is “{said[:30]}”. Write passenger or freight.")
