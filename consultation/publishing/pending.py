"""What has been decided, or published for an earlier timetable, and is not yet in a book."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet

from consultation.cases.follow_up import NOT_CARRIED
from consultation.cases.models import Case, Outcome, Result
from consultation.publishing.items import Item, Shelf, Wish, lay, lay_all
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
    carries = Carry.objects.filter(source__edition__route=route, timetable=timetable)
    return _wishes(decided, carries)


def _wishes(decided: QuerySet[Outcome], carries: QuerySet[Carry]) -> list[Wish]:
    few = Outcome.objects.filter(pk__in=list(decided.order_by().values_list("pk", flat=True)))
    ordered = few.order_by("change__revision__proposal__serial", "change__number")
    related = ("source__outcome", "source__edition", *(f"source__{path}" for path in WITH_CHANGE))
    return [
        *(
            Wish(one.source.change, one.source.new, outcome=one.source.outcome, carry=one)
            for one in carries.filter(is_settled=False).select_related(*related).order_by("pk")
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
    routes, timetables = Route.objects.in_bulk(), Timetable.objects.in_bulk()
    wanted: dict[Shelf, list[Wish]] = defaultdict(list)
    for wish in _wishes(outcomes(), Carry.objects.all()):
        case = wish.change.revision.proposal.case
        wanted[routes[case.route_id], timetables[(wish.carry or case).timetable_id]].append(wish)
    latest, found = editions.latest_for(wanted), []
    for (route, timetable), waiting in lay_all(wanted).items():
        last = latest[route, timetable]
        is_amendable = last and last.timetable == timetable and last.kind != Edition.Kind.DRAFT
        if waiting:
            found.append(Book(route, timetable, last if is_amendable else None, waiting))
    return sorted(found, key=lambda book: (book.route.name, book.timetable.order))
