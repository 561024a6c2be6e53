"""The changes that are decided, or carried from an earlier timetable, and not yet in a book."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from consultation.cases.dates import in_force
from consultation.cases.dates.timetables import spans_of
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
from rulebook.network import register

AT_ONCE = 10  # how many books one page plans


@dataclass(frozen=True, order=True)
class Backlog:
    """A book that changes may be waiting for. It is cheap to list, and `next_editions` plans it."""

    planned: date  # the earliest date that any of them was planned for
    route_id: int
    timetable_id: int


@dataclass(frozen=True)
class NextEdition:
    """What is waiting for one route's book in one timetable."""

    route: Route
    timetable: Timetable
    plan: list[PlannedAmendment]
    base: Edition | None  # the edition to amend, if there is one that can be amended
    latest: Edition | None  # the newest edition for this timetable, or else for an earlier one
    has_ended: bool  # nothing more can be published in a timetable that has ended
    agreed_srts: int  # how many running times, agreed for TOVRs, its commentary will list too

    @property
    def change_count(self) -> int:
        return len(self.plan) + self.agreed_srts

    @property
    def next_version(self) -> str:
        return editions.next_amended(self.base, self.timetable) if self.base else ""


def outcomes() -> QuerySet[Outcome]:
    """Return the outcomes that publishing has still to act on."""
    was_published = Exists(Amendment.objects.filter(change=OuterRef("change")))
    alters_a_book = Q(result__in=[Result.ACCEPT, Result.AMEND]) | was_published
    return Outcome.objects.filter(UNSETTLED, alters_a_book, NOT_CARRIED)


def changes_for(route: Route, timetable: Timetable) -> list[PendingChange]:
    return _changes([route.pk], [timetable.pk])


def settle(pending: PendingChange) -> None:
    """Stop a change from waiting, because it has been published or set aside."""
    if pending.carry:
        Carry.objects.filter(pk=pending.carry.pk).update(is_settled=True)
    elif pending.outcome:
        Outcome.objects.filter(pk=pending.outcome.pk).update(is_settled=True)


def planned_amendments(
    route: Route, timetable: Timetable, cases: Collection[Case] | None = None
) -> list[PlannedAmendment]:
    waiting = changes_for(route, timetable)
    if cases is not None:
        waiting = [one for one in waiting if one.change.revision.proposal.case in cases]
    return plan_for_book(route, timetable, waiting)


def backlogs() -> list[Backlog]:
    """List the books that changes may be waiting for, the most urgent first."""
    decided = outcomes().values_list(
        "decision__case__route", "decision__case__timetable", "change__revision__planned_date"
    )
    carried = Carry.objects.filter(is_settled=False).values_list(
        "source__edition__route", "timetable", "source__change__revision__planned_date"
    )
    dates = defaultdict(list)
    for route_id, timetable_id, planned in [*decided.order_by(), *carried]:
        dates[route_id, timetable_id].append(planned or date.max)
    return sorted(Backlog(min(planned), *book) for book, planned in dates.items())


def next_editions(chosen: Sequence[Backlog] | None = None) -> list[NextEdition]:
    """Plan these backlogs, or all of them, leaving out any that would change nothing."""
    books = {(one.route_id, one.timetable_id) for one in (backlogs() if chosen is None else chosen)}
    routes = Route.objects.in_bulk({route_id for route_id, _ in books})
    timetables = Timetable.objects.in_bulk({timetable_id for _, timetable_id in books})
    waiting: dict[BookKey, list[PendingChange]] = defaultdict(list)
    for pending in _changes(routes.keys(), timetables.keys()):
        case = pending.change.revision.proposal.case
        timetable = timetables[(pending.carry or case).timetable_id]
        if (case.route_id, timetable.pk) in books:
            waiting[routes[case.route_id], timetable].append(pending)
    latest, found = editions.latest_for(waiting), []
    spans = spans_of({timetable.order for _, timetable in waiting})
    bookless = {book[1] for book, last in latest.items() if last and last.timetable != book[1]}
    running_on = {one: in_force.outrun_books(one) for one in bookless}
    unlisted = register.unlisted().filter(cases__route__in=routes)
    agreed = Counter(unlisted.values_list("cases__route", flat=True))
    for (route, timetable), plan in plan_for_books(waiting).items():
        last, has_ended = latest[route, timetable], spans[timetable.order].has_ended
        is_amendable = last and last.timetable == timetable and not (last.is_draft or has_ended)
        base = last if is_amendable else running_on.get(timetable, {}).get(route.pk)
        if plan:
            found.append(
                NextEdition(route, timetable, plan, base, last, has_ended, agreed[route.pk])
            )
    return sorted(found, key=lambda one: (one.route.name, one.timetable.order))


def _changes(route_ids: Collection[int], timetable_ids: Collection[int]) -> list[PendingChange]:
    related = ("change__base", "change__revision__proposal__case")
    carries = Carry.objects.filter(
        is_settled=False, source__edition__route__in=route_ids, timetable__in=timetable_ids
    ).select_related("source__outcome", "source__edition", *(f"source__{one}" for one in related))
    decided = outcomes().select_related(*related, "appeal")
    decided = decided.filter(
        decision__case__route__in=route_ids, decision__case__timetable__in=timetable_ids
    ).order_by("change__revision__proposal__serial", "change__number")
    return [
        PendingChange(one.source.change, one.source.new, outcome=one.source.outcome, carry=one)
        for one in carries.order_by("pk")
    ] + [PendingChange.from_outcome(one) for one in decided]
