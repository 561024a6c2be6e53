"""Searching, putting the best first, and showing why each result was found."""

import operator
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from typing import NamedTuple

from django.db.models import Case, Q, QuerySet, When
from django.db.models.expressions import Combinable
from django.db.models.functions import Left

from consultation.search import full_text, index, terms
from consultation.search.models import NAME_INDEXED, Kind, Passage
from consultation.search.terms import Term
from rulebook.network import names, places
from rulebook.network.models import CifPlace, Match, Place
from tprflow.accounts.models import User

# The most subjects that a search indexes before it answers. A job does the rest.
MOST_TO_INDEX = 300
MOST_RANKED = 1000
_MOST_TIPLOCS = 10
_SNIPPET_WORDS = 36
_WORDS_BEFORE_HIT = 8


@dataclass(frozen=True)
class Results:
    keys: list[int]  # of the passages, best first
    counts: dict[Kind, int] | None  # None if there are too many to count
    wanted: list[Term]
    is_complete: bool  # False while the index is behind the record
    is_cut: bool = False  # it has only the latest `MOST_RANKED`, and those with the exact name

    def snippet(self, passage: Passage) -> list[tuple[str, bool]]:
        """The part of the text that shows why it was found: each word, and whether it matched."""
        lines = [line for line in passage.text.splitlines() if line.strip()]
        best = max(range(len(lines)), key=lambda at: self._terms_in(lines[at]), default=0)
        words = " · ".join(lines[best:]).split()
        first = next((at for at, word in enumerate(words) if self._terms_in(word)), 0)
        start = max(0, min(first - _WORDS_BEFORE_HIT, len(words) - _SNIPPET_WORDS))
        end = start + _SNIPPET_WORDS
        shown = [(word, self._terms_in(word) > 0) for word in words[start:end]]
        before = [("…", False)] if start or best else []
        after = [("…", False)] if end < len(words) else []
        return before + shown + after

    def _terms_in(self, text: str) -> int:
        words = terms.fold(text).split()
        return sum(any(map(term.covers, words)) for term in self.wanted)


def search(user: User, typed: str, *, kind: str = "", route: str = "") -> Results:
    """Find the passages that have all the words and that the user may read. `route` is a slug."""
    wanted = terms.read(typed)
    if not wanted:
        return Results([], {}, [], is_complete=True)
    is_complete = index.catch_up(at_most=MOST_TO_INDEX)
    query, among = _Query(typed, wanted), Passage.objects.visible_to(user)
    if route:
        among = among.filter(route__slug=route)
    hits, counts = query.latest(among, ""), None
    if len(hits) <= MOST_RANKED:
        counted = Counter(one.kind for one in hits)
        counts = {one: counted[one] for one in Kind if one in counted}
    elif kind:
        hits = query.latest(among, kind)
    if is_cut := len(hits) > MOST_RANKED:
        hits = [*hits[:MOST_RANKED], *query.named(among, kind)]
    best = sorted({one for one in hits if kind in ("", one.kind)}, key=_Hit.rank)
    return Results([one.pk for one in best], counts, wanted, is_complete, is_cut)


def passages(keys: Sequence[int]) -> list[Passage]:
    """The passages with these keys that are still in the index, in the same order."""
    shown = Passage.objects.select_related("route", "version").defer("labels", "words")
    found = shown.in_bulk(keys)
    return [found[key] for key in keys if key in found]


class _Hit(NamedTuple):
    pk: int
    kind: str
    standing: int
    at: datetime | None
    closeness: int

    def rank(self) -> tuple[float, ...]:
        newness = -self.at.timestamp() if self.at else 0
        return (self.standing, self.closeness, newness, self.pk)


class _Query:
    def __init__(self, typed: str, wanted: list[Term]) -> None:
        self._name, self._wanted = terms.fold(typed), wanted
        self._places, self._by_name = _places_by_tiploc(wanted), _tiplocs_by_name(typed)
        self._plain = [one for one in wanted if one not in self._places]

    def latest(self, among: QuerySet[Passage], kind: str) -> list[_Hit]:
        """The latest matches. One more than can be ranked shows that there are too many."""
        of_kind = Q(kind=kind) if kind else Q()
        common = full_text.too_common(self._plain, Passage.objects.filter(of_kind))
        return self._hits(among.filter(of_kind, self._matching(common=common)))

    def named(self, among: QuerySet[Passage], kind: str) -> list[_Hit]:
        """The passages whose own number or place is exactly what was typed."""
        alike = among.alias(start=Left("name", NAME_INDEXED)).filter(
            start=self._name[:NAME_INDEXED]
        )
        return self._hits(alike.filter(Q(kind=kind) if kind else Q(), name=self._name))

    def _hits(self, found: QuerySet[Passage]) -> list[_Hit]:
        # The database's own score draws on every passage, so its order would hint at hidden ones.
        closeness = Case(
            When(name=self._name, then=0),
            When(self._matching(in_labels=True), then=1),
            default=_missing_from_name(self._wanted) + 2,
        )
        rows = found.order_by("-pk").values_list("pk", "kind", "standing", "at", closeness)
        return [_Hit(*row) for row in rows[: MOST_RANKED + 1]]

    def _matching(self, *, in_labels: bool = False, common: Collection[Term] = ()) -> Q:
        each = [
            full_text.matching([one], in_labels=in_labels) | at for one, at in self._places.items()
        ]
        if self._plain:
            each.append(full_text.matching(self._plain, in_labels=in_labels, common=common))
        return Q(*each) | self._by_name


def _missing_from_name(wanted: list[Term]) -> Combinable:
    """How many of the terms are not in a passage's own place or number."""
    each = (Case(When(name__contains=" ".join(one.words), then=0), default=1) for one in wanted[:5])
    return reduce(operator.add, each)


def _places_by_tiploc(wanted: Sequence[Term]) -> dict[Term, Q]:
    """For each term that is a TIPLOC, the passages that name the place that it stands for."""
    codes = {term.words[0].upper(): term for term in wanted if len(term.words) == 1}
    # `terms.read` removes a final S, taking it for a plural.
    codes |= {f"{code}S": term for code, term in codes.items() if term.is_open}
    known: list[tuple[str, str, Q]] = [
        (code, location, Q(route=route))
        for route, location, tiplocs in Match.objects.values_list("route", "location", "tiplocs")
        for code in tiplocs
        if code in codes
    ]
    for in_bplan in (True, False):
        known += [(code, name, Q()) for code, name in places.named(set(codes), in_bplan)]
    found: dict[Term, Q] = {}
    for code, name, where in known:
        if (phrase := terms.exactly(name)).words:
            there = full_text.matching([phrase], in_labels=True) & where
            found[codes[code]] = found.get(codes[code], Q()) | there
    return found


def _tiplocs_by_name(typed: str) -> Q:
    """If a place's whole name was typed, the passages that give only its TIPLOC."""
    words = names.fold(typed)
    codes = {code for match in Match.objects.filter(words=words) for code in match.tiplocs}
    for listed in (Place.current(), CifPlace.current()):
        codes.update(listed.filter(words=words).values_list("tiploc", flat=True))
    phrases = (terms.exactly(code) for code in sorted(codes)[:_MOST_TIPLOCS])
    either = (full_text.matching([one], in_labels=True) for one in phrases if one.words)
    return Q(*either, _connector=Q.OR)
