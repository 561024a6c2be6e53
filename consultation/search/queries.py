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
from consultation.search.terms import Term, words_in
from rulebook.network import names
from rulebook.network.models import CifPlace, Match, Place
from rulebook.network.places import named
from tprflow.accounts.models import User
from tprflow.compiled import compiled

# The part of a passage that shows why it was found.


_LENGTH = 36  # words
_LEAD = 8

Snippet = list[tuple[str, bool]]


def cut(text: str, wanted: Sequence[Term]) -> Snippet:
    """Each word, and whether it was asked for."""
    lines = [line for line in text.splitlines() if line.strip()]
    best = max(range(len(lines)), key=lambda at: _coverage(lines[at], wanted), default=0)
    pieces = " · ".join(lines[best:]).split()
    first = next((at for at, piece in enumerate(pieces) if _is_hit(piece, wanted)), 0)
    begin = max(0, min(first - _LEAD, len(pieces) - _LENGTH))
    shown = [(piece, _is_hit(piece, wanted)) for piece in pieces[begin : begin + _LENGTH]]
    more = [("…", False)]
    return more * (begin + best > 0) + shown + more * (begin + _LENGTH < len(pieces))


def _coverage(line: str, wanted: Sequence[Term]) -> int:
    words = {word for piece in line.split() for word in words_in(piece)}
    return sum(any(map(term.covers, words)) for term in wanted)


def _is_hit(piece: str, wanted: Sequence[Term]) -> bool:
    return any(term.covers(word) for word in words_in(piece) for term in wanted)


# A place's other names. They are looked up at each search, so new matches need no indexing.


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


# Searching, and putting the best first.


# The most subjects that a search indexes before it answers. A job does the rest.
MOST_TO_INDEX = 300
MOST_RANKED = 1000


@dataclass(frozen=True)
class Results:
    """`keys` are the passages', best first. `counts` has every kind, unless too many match.

    If it `is_cut`, they are only the latest `MOST_RANKED`, and those with the very name typed.
    """

    keys: list[int]
    counts: dict[Kind, int] | None
    wanted: list[Term]
    is_complete: bool
    is_cut: bool = False

    def marked(self, passage: Passage) -> Snippet:
        return cut(passage.text, self.wanted)

    def snippet(self, passage: Passage) -> str:
        return " ".join(word for word, _ in self.marked(passage))


def search(user: User, typed: str, *, kind: str = "", route: str = "") -> Results:
    """What this person may read that has all the words. `route` is a slug."""
    wanted = terms.read(typed)
    if not wanted:
        return Results([], {}, [], is_complete=True)
    is_complete = index.catch_up(at_most=MOST_TO_INDEX)
    asked, among = _Question(typed, wanted), Passage.objects.visible_to(user)
    if route:
        among = among.filter(route__slug=route)
    hits, counts = asked.latest(among, ""), None
    if len(hits) <= MOST_RANKED:
        counted = Counter(one.kind for one in hits)
        counts = {one: counted[one] for one in Kind if one in counted}
    elif kind:
        hits = asked.latest(among, kind)
    if is_cut := len(hits) > MOST_RANKED:
        hits = [*hits[:MOST_RANKED], *asked.named(among, kind)]
    best = sorted({one for one in hits if kind in ("", one.kind)}, key=_Hit.rank)
    return Results([one.pk for one in best], counts, wanted, is_complete, is_cut)


def passages(keys: Sequence[int]) -> list[Passage]:
    """Those of a search's keys that are still in the index, in the same order."""
    found = {one.pk: one for one in _read(list(keys))}
    return [found[key] for key in keys if key in found]


@compiled
def _read(keys: list[int]) -> QuerySet[Passage]:
    found = Passage.objects.filter(pk__in=keys)
    return found.select_related("route", "version").defer("labels", "words")


class _Hit(NamedTuple):
    pk: int
    kind: str
    standing: int
    at: datetime | None
    closeness: int

    def rank(self) -> tuple[float, ...]:
        newness = -self.at.timestamp() if self.at else 0
        return (self.standing, self.closeness, newness, self.pk)


class _Question:
    def __init__(self, typed: str, wanted: list[Term]) -> None:
        self._name, self._wanted = terms.fold(typed), wanted
        self._places, self._by_name = of_tiplocs(wanted), of_name(typed)
        self._plain = [one for one in wanted if one not in self._places]

    def latest(self, among: QuerySet[Passage], kind: str) -> list[_Hit]:
        """One more than can be ranked, if there are that many."""
        of_kind = Q(kind=kind) if kind else Q()
        common = full_text.too_common(self._plain, Passage.objects.filter(of_kind))
        return self._hits(among.filter(of_kind, self._matching(common=common)))

    def named(self, among: QuerySet[Passage], kind: str) -> list[_Hit]:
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
            full_text.holding([one], in_labels=in_labels) | at for one, at in self._places.items()
        ]
        if self._plain:
            each.append(full_text.holding(self._plain, in_labels=in_labels, common=common))
        return Q(*each) | self._by_name


def _missing_from_name(wanted: list[Term]) -> Combinable:
    """How many of the terms are not in a passage's own place or number."""
    each = (Case(When(name__contains=" ".join(one.words), then=0), default=1) for one in wanted[:5])
    return reduce(operator.add, each)
