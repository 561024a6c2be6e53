"""An edition's table of contents. It is stored so that a page need not read every entry."""

from itertools import groupby
from typing import NamedTuple

from rulebook.models import Contents, Edition


class Stretch(NamedTuple):
    """A run of entries under the same headings, from position `start` up to `stop`."""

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


def read(edition: Edition) -> list[Stretch]:
    stored = Contents.objects.filter(edition=edition).values_list("stretches", flat=True).first()
    return [Stretch(*row) for row in stored or _from_entries(edition)]


def write(edition: Edition) -> None:
    """Store the contents again. Call this after any change to an edition's placements."""
    Contents.objects.update_or_create(
        edition=edition, defaults={"stretches": _from_entries(edition)}
    )


def _from_entries(edition: Edition) -> list[list]:
    headings = (f"version__{name}" for name in Stretch._fields[2:])
    rows, stretches = edition.placements.values_list("position", *headings), []
    for under, alike in groupby(rows, key=lambda row: row[1:]):
        positions = [row[0] for row in alike]
        stretches.append([positions[0], positions[-1] + 1, *under])
    return stretches
