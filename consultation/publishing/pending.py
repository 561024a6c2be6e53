"""What has been decided, or published for an earlier timetable, and is not yet in a book."""

from collections.abc import Collection
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet

from consultation.cases.follow_up import NOT_CARRIED
from consultation.cases.models import Case, Outcome, Result
from consultation.publishing.items import Item, Wish, lay
from consultation.publishing.models import Amendment, Carry
from rulebook import editions
from rulebook.models import Edition, Route, Timetable

WITH_CHANGE = ("change__base", "change__revision__proposal__case")


@dataclass(frozen=True)
class Book:
    """`base` is the edition to amend. With none, the changes wait for this timetable's rules."""

    route: Route
    timetable: Timetable
    base: Edition | None
    items: list[Item]


def outcomes() -> QuerySet[Outcome]:
    was_published = Exists(Amendment.objects.filter(change=OuterRef("change")))
    alters_a_book = Q(result__in=[Result.ACCEPT, Result.AMEND]) | was_published
    decided = Outcome.objects.exclude(decision=None)
    return decided.filter(alters_a_book, NOT_CARRIED, superseded=False, is_settled=False)


def wishes(route: Route, timetable: Timetable) -> list[Wish]:
    decided = outcomes().filter(decision__case__route=route, decision__case__timetable=timetable)
    ordered = decided.order_by("decision__case__proposal__serial", "change__number")
    carries = Carry.objects.filter(
        source__edition__route=route, timetable=timetable, is_settled=False
    )
    related = ("source__outcome", "source__edition", *(f"source__{path}" for path in WITH_CHANGE))
    return [
        *(
            Wish(one.source.change, one.source.new, outcome=one.source.outcome, carry=one)
            for one in carries.select_related(*related).order_by("pk")
        ),
        *map(Wish.of, ordered.select_related(*WITH_CHANGE, "appeal")),
    ]


def settle(wish: Wish) -> None:
    """It has been published or set aside, and so waits no longer."""
    if wish.carry:
        Carry.objects.filter(pk=wish.carry.pk).update(is_settled=True)
    elif wish.outcome:
        Outcome.objects.filter(pk=wish.outcome.pk).update(is_settled=True)


def items(route: Route, timetable: Timetable, cases: Collection[Case] | None = None) -> list[Item]:
    waiting = wishes(route, timetable)
    if cases is not None:
        chosen = {case.proposal_id for case in cases}
        waiting = [wish for wish in waiting if wish.identity[0] in chosen]
    return lay(route, timetable, waiting)


def books() -> list[Book]:
    pairs = {
        *outcomes().values_list("decision__case__route", "decision__case__timetable"),
        *Carry.objects.filter(is_settled=False).values_list("source__edition__route", "timetable"),
    }
    routes, timetables = Route.objects.in_bulk(), Timetable.objects.in_bulk()
    found = []
    for route, timetable in ((routes[one], timetables[other]) for one, other in pairs):
        latest = editions.current(route, timetable)
        base = latest if latest and latest.kind != Edition.Kind.DRAFT else None
        if waiting := items(route, timetable):
            found.append(Book(route, timetable, base, waiting))
    return sorted(found, key=lambda book: (book.route.name, book.timetable.order))
