"""An edition's table of contents. It is stored, or each page of a book would read every entry."""

from itertools import groupby
from typing import NamedTuple

from django.db.models import QuerySet

from rulebook.models import Contents, Edition
from tprflow.compiled import compiled

_READ = "_stretches"


class Stretch(NamedTuple):
    """The positions, from `start` up to `stop`, that stand under the same headings."""

    start: int
    stop: int
    section: str
    section_title: str
    line_of_route: str
    line_name: str
    location: str

    @property
    def place(self) -> tuple[str, str, str]:
        return (self.section, self.line_of_route, self.location)


def of(edition: Edition) -> list[Stretch]:
    """Read once for each copy of the edition: a page asks three times."""
    if _READ not in vars(edition):
        vars(edition)[_READ] = list(map(Stretch._make, _stored.first(edition) or _drawn(edition)))
    return list(vars(edition)[_READ])


def write(edition: Edition) -> None:
    """Whatever alters an edition's placements calls this afterwards."""
    Contents.objects.update_or_create(edition=edition, defaults={"stretches": _drawn(edition)})
    vars(edition).pop(_READ, None)


def _drawn(edition: Edition) -> list[list]:
    headings = (f"version__{name}" for name in Stretch._fields[2:])
    rows, stretches = edition.placements.values_list("position", *headings), []
    for under, alike in groupby(rows, key=lambda row: row[1:]):
        positions = [row[0] for row in alike]
        stretches.append([positions[0], positions[-1] + 1, *under])
    return stretches


@compiled
def _stored(edition: Edition) -> QuerySet[Contents, list]:
    return Contents.objects.filter(edition=edition).values_list("stretches", flat=True)
