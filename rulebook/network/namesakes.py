"""Locations whose name is that of exactly one place, for a person to confirm all at once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.db import transaction

from rulebook.models import Route
from rulebook.network import matches, names
from rulebook.network.models import CifPlace, Place
from tprflow.accounts.models import User


def among(locations: Iterable[str]) -> dict[str, str]:
    """Each one's TIPLOC. A name that several places share needs a closer look, and is left out."""
    folded = {one: names.fold(one) for one in locations}
    tiplocs = defaultdict(set)
    for places in (Place.current(), CifPlace.current()):
        named = places.filter(words__in=set(folded.values()) - {""})
        for words, tiploc in named.values_list("words", "tiploc"):
            tiplocs[words].add(tiploc)
    return {one: min(tiplocs[words]) for one, words in folded.items() if len(tiplocs[words]) == 1}


def unmatched(route: Route) -> dict[str, str]:
    locations = matches.locations(route)
    held = matches.confirmed(route, locations)
    return among(one for one in locations if one not in held)


@transaction.atomic
def confirm(actor: User, route: Route, tiplocs: Mapping[str, str]) -> None:
    for location, tiploc in tiplocs.items():
        matches.confirm(actor, route, location, [tiploc])
