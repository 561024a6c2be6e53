"""A list of train operators."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction

from tprflow.accounts.models import Organisation, User
from tprflow.console import organisations
from tprflow.console.forms import OrganisationForm
from tprflow.console.lists import rows
from tprflow.errors import Refused
from tprflow.files.table import Heading

HEADINGS = (
    Heading("name", "Name", ("Operator", "Operator name", "Organisation"), required=True),
    Heading("code", "Code", ("Operator code", "ATOC code", "TOC code")),
    Heading("kind", "Kind", ("Type",)),
    Heading("mailbox", "Mailbox", ("Shared mailbox", "E-mail", "E-mail address")),
)
KINDS = (Organisation.Kind.PASSENGER, Organisation.Kind.FREIGHT)
_FREIGHT_CODE = "ZZ"  # the industry's lists give it to every freight operator


@dataclass(frozen=True)
class Listed:
    name: str
    code: str
    kind: str
    mailbox: str
    is_new: bool


def read(source: bytes) -> list[Listed]:
    known = {name.casefold() for name in Organisation.objects.values_list("name", flat=True)}
    seen = set()

    def one(cells: dict[str, str]) -> Listed:
        name, code, mailbox = (
            OrganisationForm.base_fields[key].clean(cells[key])
            for key in ("name", "code", "mailbox")
        )
        if name.casefold() in seen:
            raise ValidationError("It is in the list twice.")
        seen.add(name.casefold())
        kind = _kind(cells["kind"], code.upper())
        return Listed(name, code.upper(), kind, mailbox, is_new=name.casefold() not in known)

    return rows.rows(source, HEADINGS, one)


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
    for kind in KINDS:
        if said.casefold() in (kind.value, kind.label.casefold()):
            return kind
    raise ValidationError(f"Its kind is “{said[:30]}”. Write passenger or freight.")
