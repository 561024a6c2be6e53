"""Which TIPLOCs a location in a route's book stands for, as confirmed by a person."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.db import transaction

from rulebook import editions, routes
from rulebook.models import Route
from rulebook.network import names
from rulebook.network.models import CifPlace, Match, Place
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused


def confirmed(route: Route, locations: Iterable[str]) -> dict[str, list[str]]:
    """The TIPLOCs of each location that has been matched."""
    held = dict(Match.objects.filter(route=route).values_list("words", "tiplocs"))
    return {one: held[words] for one in locations if (words := names.fold(one)) in held}


def locations_of(route: Route) -> list[str]:
    """Return the locations in the route's latest edition, in the book's order."""
    printed = editions.versions_in(editions.for_route(route).last()).exclude(location="")
    return list(dict.fromkeys(printed.values_list("location", flat=True)))


def may_confirm(actor: User, route: Route) -> bool:
    return actor.is_admin or route.is_planned_by(actor)


def require_confirmer(actor: User, route: Route) -> None:
    if not actor.is_admin:
        route.require_planner(actor, "match its locations")


@transaction.atomic
def confirm(actor: User, route: Route, location: str, tiplocs: Iterable[str]) -> None:
    """Match a location to these TIPLOCs. An empty list removes the match."""
    require_confirmer(actor, route)
    codes = sorted({code.strip().upper() for code in tiplocs})
    for code in codes:
        if not re.fullmatch(r"[A-Z0-9]{1,7}", code):
            raise Refused(
                f"“{code}” is not a TIPLOC, which has up to seven letters and digits.",
                field="other",
            )
    routes.lock(route)
    words = names.fold(location)
    if codes:
        details = {"location": location, "tiplocs": codes}
        signed = {"confirmed_by": actor, "confirmed_at": clock.now()}
        Match.objects.update_or_create(details | signed, route=route, words=words)
    elif not Match.objects.filter(route=route, words=words).delete()[0]:
        raise Refused("Tick a place, or enter one.", field="other")
    summary = f"Matched {location} to {wording.listing(codes) or 'no TIPLOC'}."
    record(actor, "location.matched", route, summary, location=location, tiplocs=codes)


def namesakes_among(locations: Iterable[str]) -> dict[str, str]:
    """Map each location to the TIPLOC of the place of that name, if there is exactly one."""
    folded = {one: names.fold(one) for one in locations}
    tiplocs = defaultdict(set)
    for places in (Place.current(), CifPlace.current()):
        named = places.filter(words__in=set(folded.values()) - {""})
        for words, tiploc in named.values_list("words", "tiploc"):
            tiplocs[words].add(tiploc)
    return {one: min(tiplocs[words]) for one, words in folded.items() if len(tiplocs[words]) == 1}


def unmatched_namesakes(route: Route) -> dict[str, str]:
    locations = locations_of(route)
    held = confirmed(route, locations)
    return namesakes_among(one for one in locations if one not in held)


@transaction.atomic
def confirm_namesakes(actor: User, route: Route, tiplocs: Mapping[str, str]) -> None:
    for location, tiploc in tiplocs.items():
        confirm(actor, route, location, [tiploc])
