"""From a list to its rows, each checked as the form for one would check it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.core.exceptions import ValidationError

from tprflow import wording
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table import Heading, Row, Table, read_table

MOST_ROWS = 500
_MOST_FAULTS = 10
_PASTED = 4  # columns, in a list with no headings
_NAMED_ADDRESS = re.compile(r"([^<>@]*|\S+@\S+ ?)<([^<>]*)>")

_T = TypeVar("_T")


class LeftOut(Exception):
    """A row that is sound, but has nothing to add. The message says why."""


@dataclass(frozen=True)
class Rows(Generic[_T]):
    """`notes` say what was guessed, skipped or not used."""

    listed: list[_T]
    notes: list[str]


def with_headings(pasted: str, headings: Sequence[Heading]) -> str:
    """A pasted list needs no headings. Without them, its columns are in the usual order."""
    table = read_table(pasted, headings)
    found = [one for one in headings if table.find(one)]
    if len(found) > 1 or table.columns[0] in table.find(headings[0]):
        return pasted
    separator = next((one for one in "\t;" if one in pasted), ",")
    return f"{separator.join(one.label for one in headings[:_PASTED])}\n{pasted}"


def read(table: Table, read_row: Callable[[Row], _T]) -> Rows[_T]:
    """The faults that `read_row` finds are gathered into one refusal."""
    if not table.rows:
        raise Refused("The list has nothing under its headings.")
    limits.require("The list", len(table.rows), "rows", MOST_ROWS)
    found, faults = Rows[_T]([], list(table.notes)), []
    for row in table.rows:
        first = f"“{next(filter(None, row.cells), '')[:60]}”"
        try:
            if row.overflows:
                raise ValidationError("It has too many cells. Put a name with a comma in quotes.")
            found.listed.append(read_row(row))
        except LeftOut as reason:
            found.notes.append(f"{first} is left out, as {reason}.")
        except ValidationError as error:
            faults.append(f"{first}: {' '.join(error.messages)}")
    if more := faults[_MOST_FAULTS:]:
        faults[_MOST_FAULTS:] = [f"There are faults in {wording.count(len(more), 'more row')}."]
    if faults:
        raise Refused(" ".join(faults))
    return found


def name_and_address(cell: str) -> tuple[str, str]:
    """Split an address as a mail program copies it: `Planning desk <desk@example.org>`."""
    name, address = "", cell.rstrip(";, ")
    if found := _NAMED_ADDRESS.fullmatch(address[:500]):
        name, address = found[1].strip(" \"'"), found[2].strip()
    return name, re.sub(r"(?i)^mailto:", "", address)
