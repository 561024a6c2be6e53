"""Finding the rule that someone wants to change."""

from dataclasses import dataclass

from django.db.models import Case, QuerySet, Value, When

from rulebook import editions, layout
from rulebook.models import Edition, EntryVersion

MOST_SHOWN = 40  # of each book
_MOST_WORDS = 10


@dataclass(frozen=True)
class Found:
    book: Edition
    places: list[layout.Place]
    not_shown: int


def rules(book: Edition, typed: str) -> QuerySet[EntryVersion]:
    """Those with every word. A place's own rules come before those that only mention it."""
    words = editions.fold(typed.replace("\0", "")).split()[:_MOST_WORDS]
    found = editions.versions_in(book)
    for word in words:
        found = found.filter(words__contains=word)
    if not words:
        return found
    named = (Case(When(location__icontains=word, then=1), default=0) for word in words)
    return found.alias(named=sum(named, Value(0))).order_by("-named", "placements__position")


def in_books(books: list[Edition], typed: str) -> list[Found]:
    """As each book prints them. A book with a place of that name comes first."""
    found = []
    for book in books:
        matches = rules(book, typed)
        if shown := list(matches[:MOST_SHOWN]):
            places = layout.arrange(layout.Item(one.content, one.entry_id) for one in shown)
            found.append(Found(book, places, matches.count() - len(shown)))
    words = editions.fold(typed).split()
    return sorted(found, key=lambda one: -_named(one.places[0].location, words))


def _named(location: str, words: list[str]) -> int:
    return sum(word in editions.fold(location) for word in words)
