"""What has been decided, or published for an earlier timetable, and is not yet in a book."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from consultation.cases.dates import outlooks
from consultation.cases.dates.timetables import of_each
from consultation.cases.models import Case, Outcome, Result
from consultation.cases.models.decision import UNSETTLED
from consultation.cases.services.decisions import NOT_CARRIED
from consultation.publishing.amendments import (
    BookKey,
    PendingChange,
    PlannedAmendment,
    plan_for_book,
    plan_for_books,
)
from consultation.publishing.models import Amendment, Carry
from rulebook import editions
from rulebook.models import Edition, Route, Timetable
from tprflow.compiled import compiled

AT_ONCE = 10  # books, on a page
WITH_CHANGE = ("change__base", "change__revision__proposal__case")


@dataclass(frozen=True)
class NextEdition:
    """`base` is the edition to amend. With none, the changes wait for this timetable's rules."""

    route: Route
    timetable: Timetable
    base: Edition | None
    plan: list[PlannedAmendment]
    has_ended: bool  # its timetable has, so that nothing more can be published in it

    @property
    def items(self) -> list[PlannedAmendment]:
        return self.plan

    @property
    def next_version(self) -> str:
        return editions.next_amended(self.base, self.timetable) if self.base else ""


def outcomes() -> QuerySet[Outcome]:
    was_published = Exists(Amendment.objects.filter(change=OuterRef("change")))
    alters_a_book = Q(result__in=[Result.ACCEPT, Result.AMEND]) | was_published
    return Outcome.objects.filter(UNSETTLED, alters_a_book, NOT_CARRIED)


def changes_for(route: Route, timetable: Timetable) -> list[PendingChange]:
    decided = outcomes().filter(decision__case__route=route, decision__case__timetable=timetable)
    carries = Carry.objects.filter(source__edition__route=route, timetable=timetable)
    return _wishes(
        list(decided.order_by().values_list("pk", flat=True)),
        list(carries.filter(is_settled=False).values_list("pk", flat=True)),
    )


def _wishes(outcome_ids: list[int], carry_ids: list[int]) -> list[PendingChange]:
    return [
        *(
            PendingChange(one.source.change, one.source.new, outcome=one.source.outcome, carry=one)
            for one in _carries(carry_ids)
        ),
        *map(PendingChange.of, _outcomes(outcome_ids)),
    ]


@compiled
def _outcomes(ids: list[int]) -> QuerySet[Outcome]:
    few = Outcome.objects.filter(pk__in=ids).select_related(*WITH_CHANGE, "appeal")
    return few.order_by("change__revision__proposal__serial", "change__number")


@compiled
def _carries(ids: list[int]) -> QuerySet[Carry]:
    related = ("source__outcome", "source__edition", *(f"source__{path}" for path in WITH_CHANGE))
    return Carry.objects.filter(pk__in=ids).select_related(*related).order_by("pk")


def settle(wish: PendingChange) -> None:
    """It has been published or set aside, and so waits no longer."""
    if wish.carry:
        Carry.objects.filter(pk=wish.carry.pk).update(is_settled=True)
    elif wish.outcome:
        Outcome.objects.filter(pk=wish.outcome.pk).update(is_settled=True)


def planned_amendments(
    route: Route, timetable: Timetable, cases: Collection[Case] | None = None
) -> list[PlannedAmendment]:
    waiting = changes_for(route, timetable)
    if cases is not None:
        chosen = {case.proposal_id for case in cases}
        waiting = [wish for wish in waiting if wish.identity[0] in chosen]
    return plan_for_book(route, timetable, waiting)


@dataclass
class Backlog:
    """What may wait for one book, by id. Only laying it against the book shows what does."""

    route_id: int
    timetable_id: int
    planned: date = date.max
    outcome_ids: list[int] = field(default_factory=list)
    carry_ids: list[int] = field(default_factory=list)


def backlogs() -> list[Backlog]:
    """The one with the earliest planned date first."""
    found: dict[tuple[int, int], Backlog] = {}
    for is_carried, rows in ((False, _decided(_unsettled())), (True, _carried())):
        for pk, route_id, timetable_id, planned in rows:
            if (book := (route_id, timetable_id)) not in found:
                found[book] = Backlog(*book)
            queue = found[book]
            queue.planned = min(queue.planned, planned or date.max)
            (queue.carry_ids if is_carried else queue.outcome_ids).append(pk)
    return sorted(found.values(), key=lambda one: (one.planned, one.route_id, one.timetable_id))


@compiled
def _unsettled() -> QuerySet:
    """Apart, because PostgreSQL takes them to be many, and would read every case to find theirs."""
    return Outcome.objects.filter(UNSETTLED).order_by().values_list("pk", flat=True)


@compiled
def _decided(ids: list[int]) -> QuerySet:
    book = ("decision__case__route", "decision__case__timetable")
    few = outcomes().filter(pk__in=ids).order_by()
    return few.values_list("pk", *book, "change__revision__planned_date")


@compiled
def _carried() -> QuerySet:
    book, waiting = ("source__edition__route", "timetable"), Carry.objects.filter(is_settled=False)
    return waiting.values_list("pk", *book, "source__change__revision__planned_date")


def next_editions(chosen: Sequence[Backlog] | None = None) -> list[NextEdition]:
    """Those of these queues, or of all, in which something does wait."""
    chosen = backlogs() if chosen is None else chosen
    routes = Route.objects.in_bulk({one.route_id for one in chosen})
    timetables = Timetable.objects.in_bulk({one.timetable_id for one in chosen})
    wanted: dict[BookKey, list[PendingChange]] = defaultdict(list)
    decided = [pk for one in chosen for pk in one.outcome_ids]
    for wish in _wishes(decided, [pk for one in chosen for pk in one.carry_ids]):
        case = wish.change.revision.proposal.case
        wanted[routes[case.route_id], timetables[(wish.carry or case).timetable_id]].append(wish)
    latest, found = editions.latest_for(wanted), []
    spans = of_each({timetable.order for _, timetable in wanted})
    bookless = {book[1] for book, last in latest.items() if last and last.timetable != book[1]}
    running_on = {one: outlooks.books_running_on(one) for one in bookless}
    for (route, timetable), waiting in plan_for_books(wanted).items():
        last = latest[route, timetable]
        is_amendable = last and last.timetable == timetable and not last.is_draft
        if waiting:
            has_ended = spans[timetable.order].has_ended
            base = last if is_amendable and not has_ended else None
            base = base or running_on.get(timetable, {}).get(route.pk)
            found.append(NextEdition(route, timetable, base, waiting, has_ended))
    return sorted(found, key=lambda book: (book.route.name, book.timetable.order))


books, queues = next_editions, backlogs
