"""Searching, and putting the best first."""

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

from consultation.search import aliases, full_text, indexing, snippets, terms
from consultation.search.models import NAME_INDEXED, Kind, Passage
from consultation.search.terms import Term
from tprflow.accounts.models import User
from tprflow.compiled import compiled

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

    def marked(self, passage: Passage) -> snippets.Snippet:
        return snippets.cut(passage.text, self.wanted)

    def snippet(self, passage: Passage) -> str:
        return " ".join(word for word, _ in self.marked(passage))


def search(user: User, typed: str, *, kind: str = "", route: str = "") -> Results:
    """What this person may read that has all the words. `route` is a slug."""
    wanted = terms.read(typed)
    if not wanted:
        return Results([], {}, [], is_complete=True)
    is_complete = indexing.catch_up(at_most=MOST_TO_INDEX)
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
        self._places, self._by_name = aliases.of_tiplocs(wanted), aliases.of_name(typed)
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
