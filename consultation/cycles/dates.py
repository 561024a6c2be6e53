"""Entering a timetable's cycle, and changing its dates and the offsets that they come from."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from itertools import pairwise

from django.db import transaction

from consultation.calendar import milestones
from consultation.calendar.milestones import Offset, Which
from consultation.cases.dates import days, timetables
from consultation.cases.models import Case, Cycle, Deadline, Milestone
from consultation.cases.workflow import actions, deadlines, expiry, parties, steps
from consultation.cycles.models import EditedOffset
from consultation.procedures.cycle import CYCLE_PROPOSAL, ROUTE_CYCLE
from consultation.procedures.table import CLOSED, WITHDRAWN
from consultation.publishing import corrections
from rulebook import editions, routes
from rulebook.models import Route, Timetable
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused, require
from tprflow.mail import outbox


def offsets_in_use(period: str, year: int | None = None) -> list[Offset]:
    edited = EditedOffset.objects.filter(period=period)
    return milestones.offsets(period, {one.key: (one.weeks, one.days) for one in edited}, year)


def instants(change_date: date, offsets: list[Offset]) -> dict[str, datetime]:
    """Work out when each milestone falls. A milestone does not move for a bank holiday."""
    calendar = days.calendar(())
    return {one.key: calendar.end_of(one.date_for(change_date)) for one in offsets}


def require_order(instants: Mapping[str, datetime], *, field: str | None = None) -> None:
    for earlier, later in pairwise(milestones.DRIVING):
        if instants[earlier] >= instants[later]:
            raise Refused(f"{earlier} must come before {later}.", field=field)


@transaction.atomic
def save_offsets(actor: User, period: str, distances: Mapping[str, tuple[int, int]]) -> None:
    """Save each milestone's weeks and days, by key. Cycles already entered keep their dates."""
    actor.require_admin("change the offsets")
    require_order(instants(clock.today(), milestones.offsets(period, distances)))
    for one in offsets_in_use(period):
        weeks, extra = distances.get(one.key, (one.weeks, one.days))
        if (weeks, extra) != (one.weeks, one.days):
            known = EditedOffset.objects.filter(period=period, key=one.key).first()
            edited = known or EditedOffset(period=period, key=one.key)
            edited.weeks, edited.days = weeks, extra
            edited.save_as(actor)
            summary = f"Set {edited} to {weeks} weeks and {extra} days before the change."
            record(actor, "offset.edited", edited, summary)


def suggested() -> timetables.TimetableDates:
    """Suggest the timetable after the last one entered, or else the next that can be revised."""
    if last := Cycle.objects.last():
        return timetables.span_of(milestones.shifted(last.timetable.order, 1))
    too_late = timetables.running_on(clock.today() + timedelta(weeks=59, days=2))
    return timetables.span_of(milestones.shifted(too_late.which, 1))


@transaction.atomic
def plan(actor: User, change_date: date, which: Which | None = None) -> Cycle:
    """Enter a timetable's dates, and start a route cycle for every route that can have one.

    `which` is its year and period. Without it, they are those usual for the date.
    """
    actor.require_admin("enter a timetable")
    year, period = which or milestones.timetable_of(change_date)
    actions.lock_every_route()
    timetable = timetables.stored(Timetable(year=year, period=period))
    if Cycle.objects.filter(timetable=timetable).exists():
        raise Refused(f"The {timetable} timetable has been entered already.", field="period")
    timetables.require_possible(timetable.order, change_date, field="change_date")
    before = _neighbourhood(timetable)
    cycle = Cycle(timetable=timetable, change_date=change_date)
    cycle.save_as(actor)
    distances = offsets_in_use(period, year)
    at = instants(change_date, distances)
    for one in distances:
        Milestone(cycle=cycle, key=one.key, label=one.label, at=at[one.key]).save_as(actor)
    record(actor, "cycle.planned", cycle, f"Entered the {cycle}, from {wording.day(change_date)}.")
    _move_editions(actor, before)
    for route in startable(cycle):
        start(actor, cycle, route)
    return cycle


def startable(cycle: Cycle) -> list[Route]:
    """Return the routes that have a book, but no Final Rules or route cycle for this timetable."""
    if cycle.milestones.get(key="D-44").at <= clock.now():
        return []
    timetable = cycle.timetable
    started = Case.objects.route_cycles().filter(timetable=timetable).values("route")
    books = {
        route: editions.base_for(route, timetable)
        for route in Route.objects.exclude(pk__in=started)
    }
    return [
        route
        for route, book in books.items()
        if book and (book.timetable != timetable or book.major <= timetable.draft_version)
    ]


@transaction.atomic
def start(actor: User, cycle: Cycle, route: Route) -> Case:
    actor.require_admin("add a route to a cycle")
    routes.lock(route)
    if route not in startable(cycle):
        raise Refused(f"The {route} rules cannot be revised for the {cycle}, or already are.")
    case = Case.objects.create(
        name=f"{route} {cycle.timetable} rules",
        is_public=True,
        organisation=actor.organisation,
        route=route,
        timetable=cycle.timetable,
        procedure_key=ROUTE_CYCLE.key,
    )
    opens = steps.take(actor, case, "plan")
    summary = f"Added the route to the cycle. Consultation opens at {opens}."
    record(actor, "revision.planned", case, summary)
    expiry.catch_up(case)
    return case


@transaction.atomic
def move_milestone(actor: User, milestone: Milestone, *, day: date, reason: str) -> None:
    _begin_move(actor, milestone.cycle)
    reason = require(reason, "Say why the date is changing.", field="reason")
    if day >= milestone.cycle.change_date:
        raise Refused("A milestone comes before the timetable starts.", field="day")
    _move(actor, milestone.cycle, {milestone.key: days.calendar().end_of(day)}, reason)


@transaction.atomic
def move_change_date(actor: User, cycle: Cycle, *, day: date, reason: str) -> None:
    """Move the date, with the milestones that are still ahead and were not moved by hand."""
    _begin_move(actor, cycle)
    reason = require(reason, "Say why the date is changing.", field="reason")
    timetables.require_possible(cycle.timetable.order, day, field="day")
    if day == cycle.change_date:
        raise Refused(f"Give another Sunday for the start of the {cycle}.", field="day")
    was, calendar, before = cycle.change_date, days.calendar(), _neighbourhood(cycle.timetable)
    following = cycle.milestones.filter(at__gt=clock.now(), is_pinned=False)
    moves = {one.key: calendar.end_of(one.day + (day - was)) for one in following}
    _move(actor, cycle, moves, reason, pin=False)
    cycle.change_date = day
    cycle.save_as(actor)
    summary = f"Moved the change date from {wording.day(was)} to {wording.day(day)}: {reason}"
    record(actor, "cycle.moved", cycle, summary)
    _move_editions(actor, before)


def _begin_move(actor: User, cycle: Cycle) -> None:
    """Lock the timetable's open cases, which may be about to set a deadline at a milestone."""
    actor.require_admin("change a timetable's dates")
    actions.lock_every_route()
    cases = Case.objects.under(ROUTE_CYCLE, CYCLE_PROPOSAL).filter(timetable=cycle.timetable)
    actions.lock_cases(cases.exclude(stage_key__in=[CLOSED.key, WITHDRAWN.key]))
    cycle.refresh_from_db()


def _move(
    actor: User, cycle: Cycle, moves: Mapping[str, datetime], reason: str, *, pin: bool = True
) -> None:
    """Running deadlines follow their milestone. A window that has closed stays closed."""
    running = Deadline.objects.running().filter(milestone__cycle=cycle, milestone__key__in=moves)
    cases = Case.objects.filter(pk__in=running.values("case"))
    known = {one.key: one for one in cycle.milestones.all()}
    require_order({key: one.at for key, one in known.items()} | dict(moves), field="day")
    moved = [_move_one(actor, known[key], at, reason, pin) for key, at in moves.items()]
    route_cycles = Case.objects.route_cycles().filter(timetable=cycle.timetable)
    if driving := [one for one in moved if one.is_driving]:
        to = [one for case in {*cases, *route_cycles} for one in parties.concerned(case)]
        outbox.send(to, "consultation/cycles/mail/moved.txt", {"cycle": cycle, "moved": driving})


def _move_one(actor: User, milestone: Milestone, at: datetime, reason: str, pin: bool) -> Milestone:
    affected = list(milestone.deadlines.running().select_related("case"))
    if at == milestone.at:
        raise Refused("That is the date already.", field="day")
    if affected and at < days.calendar().from_notice(clock.now(), 1).due:
        raise Refused(f"{milestone.key} must leave at least one working day.", field="day")
    name = milestone.code or milestone.label
    summary = f"Moved {name} from {milestone} to {wording.when(at)}: {reason}"
    milestone.at, milestone.reason, milestone.is_pinned = at, reason, pin
    milestone.save_as(actor)
    record(actor, "milestone.moved", milestone.cycle, summary)
    moved = {}
    for deadline in [*affected, *_running_past(milestone)]:
        term = deadlines.at_milestone(milestone, deadline.limit, deadline.set_at)
        if term.count.due != deadline.due_at:
            deadlines.move(actor, deadline, term, reason)
            moved[deadline.case] = deadline
    for case, deadline in moved.items():
        kept = "" if deadline.milestone else f" The period keeps its least length, to {deadline}."
        record(actor, "deadline.moved", case.subject, summary + kept, due=deadline.due_at)
    return milestone


def _running_past(milestone: Milestone) -> list[Deadline]:
    """Find the periods that began too late to end at this milestone, which may overtake them."""
    counted = Deadline.objects.running().filter(
        case__timetable=milestone.cycle.timetable_id, organisation=None, milestone=None
    )
    return [
        one
        for one in counted.select_related("case")
        if one.limit.least_days_setting and milestone.key in one.limit.milestones
    ]


def _neighbourhood(timetable: Timetable) -> list[timetables.TimetableDates]:
    """Return the nearby timetables, whose dates move with this one's if they were not entered."""
    near = [milestones.shifted(timetable.order, by) for by in range(-3, 4)]
    return list(timetables.spans_of(near).values())


def _move_editions(actor: User, before: list[timetables.TimetableDates]) -> None:
    after = timetables.spans_of([span.which for span in before])
    for span in before:
        if after[span.which].first_day != span.first_day:
            corrections.follow_change_date(actor, timetables.named(span.which), span.first_day)
