"""Following a route or a location, and finding who follows."""

import re
from collections.abc import Collection, Iterable

from django.db import transaction

from consultation.following.models import Follow
from proposals.models import Change
from rulebook.content import Kind
from rulebook.models import EntryVersion, Route
from rulebook.network import matches, names
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.errors import Refused

_MOST_OFFERED = 8
# A headway has no location. Its first cell names two: `Ascot (exclusive) to Bracknell*`.
_BETWEEN_PLACES = re.compile(r"\s+(?:[-–—]|to)\s+")
_NOT_OF_THE_NAME = re.compile(r"\((?:ex|in)cl?[^)]*\)|[*#$+]+", re.I)
# `The Feltham line` is a railway that leads to Feltham, and can be far from it.
_LINE_WORDS = "lines?|branch|curve|chord|route"


def locations(route: Route) -> list[str]:
    """The locations in any of the route's books, each listed once however it is spelt."""
    printed = EntryVersion.objects.filter(entry__route=route, placements__isnull=False)
    spelt = printed.order_by("location").values_list("location", flat=True).distinct()
    headways = printed.filter(kind=Kind.HEADWAY).values_list("cells", flat=True)
    ends = sorted({end for cells in headways for end in _ends_of(cells[0])})
    folded = {names.fold(one): one for one in (*ends, *spelt)}
    return [folded[words] for words in sorted(folded) if words]


def _ends_of(section: str) -> list[str]:
    ends = _BETWEEN_PLACES.split(_NOT_OF_THE_NAME.sub("", section))
    return [end.strip() for end in ends] if len(ends) == 2 else []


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
    """Whatever can name a place: a rule's location, title and cells, or a running time's ends."""
    found: set[str] = set()
    for change in changes:
        if key := change.key:
            found |= {key.origin, key.destination}
        else:
            for rule in filter(None, (change.old, change.new)):
                found |= {rule.location, rule.table, *rule.cells}
    return found


def followers(route: Route, places: set[str]) -> dict[User, list[Follow]]:
    """The people who follow the route or one of these places, each with what they follow."""
    follows = list(
        Follow.objects.filter(route=route, user__is_active=True).select_related("user", "route")
    )
    tiplocs = matches.confirmed(route, (one.location for one in follows))
    text = " | ".join(names.fold(one) for one in places)
    followed = {one.words for one in follows} - {""}
    known = [names.fold(one) for one in locations(route)] if followed else []
    named = {"", *(words for words in followed if _is_named(words, text, known))}
    found: dict[User, list[Follow]] = {}
    for one in follows:
        if one.words in named or not places.isdisjoint(tiplocs.get(one.location, ())):
            found.setdefault(one.user, []).append(one)
    return found


def _is_named(place: str, text: str, known: Collection[str]) -> bool:
    """Whether folded text names a place. `Ash Vale` does not name Ash, but `Ash Junction` does."""
    longer = [one for one in known if f" {place} " in f" {one} "]
    for other in sorted(set(longer) - {place, f"{place} jn"}, key=len, reverse=True):
        text = re.sub(rf"\b{re.escape(other)}\b", "|", text)
    return bool(re.search(rf"\b{re.escape(place)}\b(?! (?:{_LINE_WORDS})\b)", text))
