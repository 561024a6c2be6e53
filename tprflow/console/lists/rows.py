"""From a list to its rows, each checked as the form for one would check it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from django.core.exceptions import ValidationError

from tprflow import wording
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table import Ambiguous, Heading, Table, read_table

MOST_ROWS = 500
_MOST_FAULTS = 10

_T = TypeVar("_T")


def with_headings(pasted: str, headings: Sequence[Heading]) -> str:
    """A pasted list needs no headings. Without them, its columns are in the usual order."""
    if not _missing(read_table(pasted, headings), headings):
        return pasted
    separator = next((one for one in "\t;" if one in pasted), ",")
    return f"{separator.join(one.label for one in headings)}\n{pasted}"


def rows(
    source: bytes, headings: Sequence[Heading], read: Callable[[dict[str, str]], _T]
) -> list[_T]:
    """`read` is given one row's cells by heading key. Its faults are gathered into one refusal."""
    table = _table(source, headings)
    columns = {one.key: table.find(one) for one in headings}
    found, faults = [], []
    for row in table.rows:
        cells = {key: row.cells[at[0].index] if at else "" for key, at in columns.items()}
        try:
            if row.overflows:
                raise ValidationError("It has too many cells. Put a name with a comma in quotes.")
            found.append(read(cells))
        except ValidationError as error:
            first = next(filter(None, row.cells))
            faults.append(f"“{first[:60]}”: {' '.join(error.messages)}")
    if more := faults[_MOST_FAULTS:]:
        faults[_MOST_FAULTS:] = [f"There are faults in {wording.count(len(more), 'more row')}."]
    if faults:
        raise Refused(" ".join(faults))
    return found


def _table(source: bytes, headings: Sequence[Heading]) -> Table:
    try:
        table = read_table(source, headings)
    except Ambiguous:
        raise Refused("More than one sheet could be the list. Paste it instead.") from None
    if missing := _missing(table, headings):
        raise Refused(f"No column is headed {wording.listing(missing)}. Add a row of headings.")
    if not table.rows:
        raise Refused("The list has nothing under its headings.")
    limits.require("The list", len(table.rows), "rows", MOST_ROWS)
    return table


def _missing(table: Table, headings: Sequence[Heading]) -> list[str]:
    return [f"“{one.label}”" for one in headings if one.required and not table.find(one)]
