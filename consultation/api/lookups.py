"""Finding the rows that a request names, with an error that says which field was wrong."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from django.db.models import Model, Q, QuerySet

from consultation.api.errors import Failure, invalid
from consultation.cases.dates import timetables
from consultation.cases.models import Case
from proposals.models import Proposal
from rulebook.content import Content
from rulebook.models import Edition, Timetable
from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.errors import Refused
from tprflow.files.models import StoredFile

_M = TypeVar("_M", bound=Model)
_T = TypeVar("_T")


def missing(noun: str) -> Failure:
    """What is hidden gets the same answer as what does not exist."""
    return Failure("not_found", f"There is no such {noun}, or you may not see it.")


def addressed(rows: QuerySet[_M], noun: str, **key: Any) -> _M:
    """The row that the address names, or else a 404."""
    if found := rows.filter(**key).first():
        return found
    raise missing(noun)


def proposal(user: User, pk: int) -> Proposal:
    return addressed(Proposal.objects.visible_to(user), "proposal", pk=pk)


def case(user: User, proposal_id: int) -> Case:
    found = proposal(user, proposal_id)
    if not found.number:
        raise Refused("This proposal has not been submitted.")
    return found.case


def edition(pk: int) -> Edition:
    return addressed(Edition.objects.all(), "edition", pk=pk)


def each(rows: QuerySet[_M], ids: Sequence[int], noun: str, field: str) -> list[_M]:
    """The rows whose ids a field of the body lists, or else a 422."""
    found = rows.in_bulk(ids)
    if unknown := [pk for pk in ids if pk not in found]:
        raise invalid(f"{unknown[0]} is not {noun}.", field)
    return [found[pk] for pk in dict.fromkeys(ids)]


def files(user: User, ids: Sequence[int], field: str = "files") -> list[StoredFile]:
    return each(StoredFile.objects.filter(stored_by=user), ids, "a file that you uploaded", field)


def operators(ids: Sequence[int], field: str) -> list[Organisation]:
    return each(Organisation.operators(), ids, "an active operator", field)


def in_timetable(key: str | None, path: str = "timetable__") -> Q:
    year, _, period = (key or "").partition("-")
    return Q(**{f"{path}year": int(year), f"{path}period": period}) if key else Q()


def timetable(key: str, among: Iterable[Timetable], field: str) -> Timetable:
    offered = {timetables.key_of(one): one for one in among}
    if key not in offered:
        raise invalid(f"Choose from {wording.listing(offered)}.", field)
    return offered[key]


def keyed(items: Sequence[_T], name: str, field: str) -> dict[Any, _T]:
    """A list's items by one of their fields, which no two may share."""
    found: dict[Any, _T] = {}
    for at, item in enumerate(items):
        if found.setdefault(getattr(item, name), item) is not item:
            raise invalid("This is in the list twice.", f"{field}.{at}.{name}")
    return found


def require_fit(cells: Sequence[str] | None, content: Content, field: str) -> None:
    if cells is not None and len(cells) != len(content.cells):
        raise invalid(f"This rule has {wording.count(len(content.cells), 'cell')}.", field)


def seen(serial: int | None) -> str | None:
    return None if serial is None else str(serial)
