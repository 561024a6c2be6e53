"""Searching, for the page and for the API."""

import operator
from dataclasses import dataclass
from functools import reduce

from django.db.models import Case, Count, F, Q, QuerySet, When
from django.db.models.expressions import Combinable

from consultation.search import aliases, full_text, indexing, snippets, terms
from consultation.search.models import Kind, Passage
from consultation.search.terms import Term
from tprflow.accounts.models import User

# The most subjects that a search indexes before it answers. A job does the rest.
MOST_TO_INDEX = 300


@dataclass(frozen=True)
class Results:
    """`passages` is a query, best first, to take a page from. `counts` covers every kind."""

    passages: QuerySet[Passage]
    counts: dict[Kind, int]
    wanted: list[Term]
    is_complete: bool

    def marked(self, passage: Passage) -> snippets.Snippet:
        return snippets.cut(passage.text, self.wanted)

    def snippet(self, passage: Passage) -> str:
        return " ".join(word for word, _ in self.marked(passage))


def search(user: User, typed: str, *, kind: str = "", route: str = "") -> Results:
    """What this person may read that has all the words. `route` is a slug."""
    wanted = terms.read(typed)
    if not wanted:
        return Results(Passage.objects.none(), {}, [], is_complete=True)
    is_complete = indexing.catch_up(at_most=MOST_TO_INDEX)
    places, by_name = aliases.of_tiplocs(wanted), aliases.of_name(typed)

    def matching(*, in_labels: bool) -> Q:
        each = [full_text.holding([one], in_labels=in_labels) | at for one, at in places.items()]
        if plain := [one for one in wanted if one not in places]:
            each.append(full_text.holding(plain, in_labels=in_labels))
        return Q(*each) | by_name

    found = Passage.objects.visible_to(user).filter(matching(in_labels=False))
    if route:
        found = found.filter(route__slug=route)
    counted = dict(found.values_list("kind").annotate(Count("pk")))
    # The database's own score draws on every passage, so its order would hint at hidden ones.
    closeness = Case(
        When(name=terms.fold(typed), then=0),
        When(matching(in_labels=True), then=1),
        default=_missing_from_name(wanted) + 2,
    )
    ordered = (found.filter(kind=kind) if kind else found).order_by(
        "standing", closeness, F("at").desc(nulls_last=True), "pk"
    )
    return Results(
        ordered.select_related("route").defer("labels", "words"),
        {one: counted[one] for one in Kind if one in counted},
        wanted,
        is_complete,
    )


def _missing_from_name(wanted: list[Term]) -> Combinable:
    """How many of the terms are not in a passage's own place or number."""
    each = (Case(When(name__contains=" ".join(one.words), then=0), default=1) for one in wanted[:5])
    return reduce(operator.add, each)
