"""A place's other names. They are looked up at each search, so new matches need no indexing."""

from collections.abc import Sequence

from django.db.models import Q, QuerySet

from consultation.search import full_text, terms
from consultation.search.terms import Term
from rulebook.network import names
from rulebook.network.models import CifPlace, Match, Place
from rulebook.network.places import named
from tprflow.compiled import compiled

_MOST_TIPLOCS = 10


def of_tiplocs(wanted: Sequence[Term]) -> dict[Term, Q]:
    """For each term that is a TIPLOC, the passages at the place that it stands for."""
    codes = {term.words[0].upper(): term for term in wanted if len(term.words) == 1}
    # A final S was taken for a plural.
    codes |= {f"{code}S": term for code, term in codes.items() if term.is_open}
    places: list[tuple[str, str, Q]] = [
        (code, location, Q(route=route))
        for route, location, tiplocs in _matches()
        for code in tiplocs
        if code in codes
    ]
    for in_bplan in (True, False):
        places += [(code, name, Q()) for code, name in named(set(codes), in_bplan)]
    found: dict[Term, Q] = {}
    for code, name, where in places:
        if (phrase := terms.exactly(name)).words:
            there = full_text.holding([phrase], in_labels=True) & where
            found[codes[code]] = found.get(codes[code], Q()) | there
    return found


def of_name(typed: str) -> Q:
    """If a place's whole name was typed, the passages that give only its TIPLOC."""
    words = names.fold(typed)
    codes = {code for match in _matched(words) for code in match.tiplocs}
    codes.update(_listed(words, True), _listed(words, False))
    phrases = (terms.exactly(code) for code in sorted(codes)[:_MOST_TIPLOCS])
    either = (full_text.holding([one], in_labels=True) for one in phrases if one.words)
    return Q(*either, _connector=Q.OR)


@compiled
def _matches() -> QuerySet[Match, tuple[int, str, list[str]]]:
    return Match.objects.values_list("route", "location", "tiplocs")


@compiled
def _matched(words: str) -> QuerySet[Match]:
    return Match.objects.filter(words=words)


@compiled
def _listed(words: str, in_bplan: bool) -> QuerySet:
    listed = Place.current() if in_bplan else CifPlace.current()
    return listed.filter(words=words).values_list("tiploc", flat=True)
