"""Following a route or a location, and finding who follows."""

from collections.abc import Iterable

from django.db import transaction

from consultation.following.models import Follow
from proposals.models import Change
from rulebook.models import EntryVersion, Route
from rulebook.network import matches, names
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.errors import Refused

_MOST_OFFERED = 8


def locations(route: Route) -> list[str]:
    """Those in any of the route's books, each once however it is spelt."""
    printed = EntryVersion.objects.filter(entry__route=route, placements__isnull=False)
    spelt = printed.order_by("location").values_list("location", flat=True).distinct()
    folded = {names.fold(one): one for one in spelt}
    return [folded[words] for words in sorted(folded) if words]


@transaction.atomic
def follow(actor: User, route: Route, location: str = "") -> Follow:
    """No location means the whole route. A location is kept in the books' own spelling."""
    words, known = names.fold(location), {names.fold(one): one for one in locations(route)}
    if location and words not in known:
        like = [known[one] for one in known if words and words in one][:_MOST_OFFERED]
        offer = f" It has {wording.listing(like)}." if like else ""
        raise Refused(f"No {route} rule book has a location “{location}”.{offer}", field="location")
    return Follow.objects.get_or_create(
        {"location": known.get(words, "")}, user=actor, route=route, words=words
    )[0]


def unfollow(actor: User, follow_id: int) -> None:
    Follow.objects.filter(user=actor, pk=follow_id).delete()


def places_of(changes: Iterable[Change]) -> set[str]:
    """Locations, and the TIPLOCs at the ends of running times."""
    found: set[str] = set()
    for change in changes:
        if key := change.key:
            found |= {key.origin, key.destination}
        else:
            found |= {one.location for one in (change.old, change.new) if one}
    return found


def followers(route: Route, places: set[str]) -> dict[User, list[Follow]]:
    """Those who follow the route or one of these places, each with what they follow."""
    follows = list(
        Follow.objects.filter(route=route, user__is_active=True).select_related("user", "route")
    )
    tiplocs = matches.confirmed(route, (one.location for one in follows))
    folded = {"", *map(names.fold, places)}
    found: dict[User, list[Follow]] = {}
    for one in follows:
        if one.words in folded or not places.isdisjoint(tiplocs.get(one.location, ())):
            found.setdefault(one.user, []).append(one)
    return found
