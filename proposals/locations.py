"""Where on the network a proposal's changes are, and whose trains run there."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from proposals.models import Change, Revision
from rulebook.content import Content, Kind
from rulebook.models import Route
from rulebook.network import matches
from rulebook.schedules import affected

_BY_SECTION = (Kind.HEADWAY, Kind.ENGINEERING_ALLOWANCE)  # named by their first cell: "A to B"


@dataclass(frozen=True)
class Site:
    """A change's TIPLOCs or directed links. `unmatched` lists names that have no TIPLOC yet."""

    places: list[str]
    links: list[tuple[str, str]]
    unmatched: list[str]


@dataclass(frozen=True)
class Reach:
    suggestion: affected.Suggestion
    unmatched: list[str]
    caveat: str


def locate(route: Route, changes: Sequence[Change]) -> dict[Change, Site]:
    names = {change: names_in(change.subject) for change in changes if not change.key}
    known = matches.confirmed(route, {name for many in names.values() for name in many})
    return {change: _site(change, names.get(change, []), known) for change in changes}


def reach(revision: Revision) -> Reach | None:
    """Find whose trains a revision affects, or return None if no schedules are loaded."""
    if not affected.is_loaded():
        return None
    route = revision.proposal.route
    sites = locate(route, list(revision.changes.all())).values()
    places = {place for site in sites for place in site.places}
    links = {link for site in sites for link in site.links}
    unmatched = sorted({name for site in sites for name in site.unmatched})
    return Reach(affected.suggest(route, places, links), unmatched, affected.caveat())


def names_in(subject: Content) -> list[str]:
    """The location that a rule is at, or the two ends of the section that it covers."""
    if subject.location:
        return [subject.location]
    if subject.kind not in (*_BY_SECTION, Kind.PLATFORM_LENGTH):
        return []
    plain = re.sub(r"\([^)]*\)", "", subject.cells[0])
    return [
        name.strip() for name in re.split(r" (?:to|and|-|–) ", plain, maxsplit=1) if name.strip()
    ]


def _site(change: Change, names: list[str], known: dict[str, list[str]]) -> Site:
    if key := change.key:
        return Site([], [(key.origin, key.destination)], [])
    if unmatched := [name for name in names if name not in known]:
        return Site([], [], unmatched)
    if len(names) == 2:
        one_way = list(product(known[names[0]], known[names[1]]))
        return Site([], [*one_way, *((b, a) for a, b in one_way)], [])
    return Site([place for name in names for place in known[name]], [], [])
