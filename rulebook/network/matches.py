"""Which TIPLOCs a location in a route's book stands for, as confirmed by a person."""

import re
from collections.abc import Iterable

from django.db import transaction

from rulebook import editions, routes
from rulebook.models import Route
from rulebook.network import names
from rulebook.network.models import Match
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused


def confirmed(route: Route, locations: Iterable[str]) -> dict[str, list[str]]:
    """The TIPLOCs of each location that has been matched."""
    held = dict(Match.objects.filter(route=route).values_list("words", "tiplocs"))
    return {one: held[words] for one in locations if (words := names.fold(one)) in held}


def locations(route: Route) -> list[str]:
    """Those in the route's latest book, in its order."""
    printed = editions.versions_in(editions.of(route).last()).exclude(location="")
    return list(dict.fromkeys(printed.values_list("location", flat=True)))


def may_confirm(actor: User, route: Route) -> bool:
    return actor.is_admin or route.is_planned_by(actor)


def require_confirmer(actor: User, route: Route) -> None:
    if not actor.is_admin:
        route.require_planner(actor, "match its locations")


@transaction.atomic
def confirm(actor: User, route: Route, location: str, tiplocs: Iterable[str]) -> None:
    """No TIPLOCs takes the match away."""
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
