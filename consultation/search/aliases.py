"""A place's other names. They are looked up at each search, so new matches need no indexing."""

from collections.abc import Sequence

from django.db.models import Q

from consultation.search import full_text, terms
from consultation.search.terms import Term
from rulebook.network import names
from rulebook.network.models import CifPlace, Match, Place

_MOST_TIPLOCS = 10


def of_tiplocs(wanted: Sequence[Term]) -> dict[Term, Q]:
    """For each term that is a TIPLOC, the passages at the place that it stands for."""
    codes = {term.words[0].upper(): term for term in wanted if len(term.words) == 1}
    # A final S was taken for a plural.
    codes |= {f"{code}S": term for code, term in codes.items() if term.is_open}
    places: list[tuple[str, str, Q]] = [
        (code, location, Q(route=route))
        for route, location, tiplocs in Match.objects.values_list("route", "location", "tiplocs")
        for code in tiplocs
        if code in codes
    ]
    for listed in (Place.current(), CifPlace.current()):
        named = listed.filter(tiploc__in=codes).values_list("tiploc", "name")
        places += [(code, name, Q()) for code, name in named]
    found: dict[Term, Q] = {}
    for code, name, where in places:
        if (phrase := terms.exactly(name)).words:
            there = full_text.holding([phrase], in_labels=True) & where
            found[codes[code]] = found.get(codes[code], Q()) | there
    return found


def of_name(typed: str) -> Q:
    """If a place's whole name was typed, the passages that give only its TIPLOC."""
    words = names.fold(typed)
    codes = {code for match in Match.objects.filter(words=words) for code in match.tiplocs}
    for listed in (Place.current(), CifPlace.current()):
        codes.update(listed.filter(words=words).values_list("tiploc", flat=True))
    phrases = (terms.exactly(code) for code in sorted(codes)[:_MOST_TIPLOCS])
    either = (full_text.holding([one], in_labels=True) for one in phrases if one.words)
    return Q(*either, _connector=Q.OR)
