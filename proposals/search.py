"""Finding the rule that someone wants to change."""

import re
from dataclasses import dataclass, replace

from django.db.models import Case, QuerySet, Value, When

from rulebook import editions, layout
from rulebook.content import Kind
from rulebook.models import Edition, EntryVersion

MOST_SHOWN = 40  # of each book
_MOST_WORDS = 10
_STARTS = "(^|[^a-z])"


@dataclass(frozen=True)
class Found:
    book: Edition
    places: list[layout.Place]
    not_shown: int


def rules(book: Edition, typed: str) -> QuerySet[EntryVersion]:
    """Find the entries in which each typed word starts a word. Matching locations come first."""
    words = editions.fold(typed.replace("\0", "")).split()[:_MOST_WORDS]
    found = editions.versions_in(book)
    for word in words:
        # The plain test is quick, and leaves few rows for the pattern: Ely is not in "immediately".
        found = found.filter(words__contains=word).filter(words__regex=_STARTS + re.escape(word))
    if not words:
        return found
    named = (Case(When(location__icontains=word, then=1), default=0) for word in words)
    return found.alias(named=sum(named, Value(0))).order_by("-named", "placements__position")


def in_books(books: list[Edition], typed: str, kind: Kind | None = None) -> list[Found]:
    """Search several books. Those with a location of that name come first."""
    found = []
    for book in books:
        matches = rules(book, typed).filter(kind=kind) if kind else rules(book, typed)
        if shown := list(matches[:MOST_SHOWN]):
            places = layout.arrange(layout.Item(one.content, one.entry_id) for one in shown)
            named = [
                replace(one, section=one.section and f"{book}: {one.section}") for one in places
            ]
            named[0] = replace(named[0], section=named[0].section or str(book))
            found.append(Found(book, named, matches.count() - len(shown)))
    words = editions.fold(typed).split()
    return sorted(found, key=lambda one: -_words_in_name(one.places[0].location, words))


def _words_in_name(location: str, words: list[str]) -> int:
    return sum(word in editions.fold(location) for word in words)
