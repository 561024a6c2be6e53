"""A location or a line of route, and whether a rule or a running time belongs to it."""

import re
from dataclasses import dataclass
from functools import cached_property

from django.db.models import QuerySet

from proposals.models import Change
from rulebook.content import Content
from rulebook.models import EntryVersion, Route
from rulebook.network import matches, names
from rulebook.srt import SrtKey
from tprflow.errors import Refused


@dataclass(frozen=True)
class Place:
    """A location on whatever lines it is printed under, or else a whole line."""

    route: Route
    line: str = ""
    location: str = ""

    def __str__(self) -> str:
        return self.location or f"{self.line} {self.line_name}".strip()

    @cached_property
    def line_name(self) -> str:
        named = _printed(self.route).filter(line_of_route=self.line).exclude(line_name="")
        return named.values_list("line_name", flat=True).last() or ""

    @cached_property
    def locations(self) -> list[str]:
        if self.location:
            return [self.location]
        on_line = _printed(self.route).filter(line_of_route=self.line).exclude(location="")
        return list(on_line.values_list("location", flat=True).distinct())

    @cached_property
    def _timing_points(self) -> set[str]:
        """A running time's ends are names or TIPLOCs."""
        tiplocs = matches.confirmed(self.route, self.locations).values()
        return {names.fold(one) for group in (self.locations, *tiplocs) for one in group}

    def holds(self, content: Content) -> bool:
        if not self.location:
            return content.line_of_route == self.line
        if content.location:
            return names.fold(content.location) == names.fold(self.location)
        # Headways and allowances are printed by line, and name their locations in the row.
        return bool(content.line_of_route) and mentions(" ".join(content.cells), self.location)

    def is_an_end_of(self, key: SrtKey) -> bool:
        return any(names.fold(one) in self._timing_points for one in (key.origin, key.destination))

    def is_touched_by(self, change: Change) -> bool:
        if key := change.key:
            return self.is_an_end_of(key)
        return any(self.holds(side) for side in (change.old, change.new) if side)


def find(route: Route, *, line: str = "", location: str = "") -> Place:
    """In the books' own spelling. A place that only a proposal names yet is not found."""
    line, location = line.strip(), " ".join(location.split())
    if bool(line) == bool(location):
        raise Refused("Give either a line of route or a location.", field="line")
    column = "location" if location else "line_of_route"
    known = _printed(route).exclude(**{column: ""}).values_list(column, flat=True).distinct()
    wanted = names.fold(location or line.split()[0])
    if not (found := next((one for one in known if names.fold(one) == wanted), None)):
        noun = "location" if location else "line of route"
        raise Refused(
            f"The {route} books have no {noun} “{location or line}”.",
            field="location" if location else "line",
        )
    return Place(route, location=found) if location else Place(route, line=found)


def mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(names.fold(name))}(?!\w)", names.fold(text)))


def _printed(route: Route) -> QuerySet[EntryVersion]:
    return EntryVersion.objects.filter(entry__route=route)
