"""Tells `proposals` when a timetable runs, and whose cycles for it are open."""

from consultation.cases.dates import in_force, timetables
from consultation.cases.models import Case
from consultation.procedures.cycle import AFTER_DRAFT, BEFORE_DRAFT
from proposals import outlooks
from rulebook.models import Edition, Timetable
from tprflow import clock


def outlook(timetable: Timetable) -> outlooks.Outlook:
    span = timetables.span_of(timetable.order)
    books = Edition.objects.filter(timetable=timetable).select_related("timetable")
    newest = {one.route_id: day for one, day in in_force.starts(books).items()}
    return outlooks.Outlook(
        timetable,
        span.first_day,
        span.last_day,
        routes_in_cycle=routes_in_cycle(timetable),
        newest_starts=newest,
        routes_running_on=frozenset(books_running_on(timetable)),
        running=timetables.running_on(clock.today()).which,
    )


def books_running_on(timetable: Timetable) -> dict[int, Edition]:
    """By route, the books of ended timetables that are still in force in this one.

    That happens when it is running, and has neither a book of its own nor a cycle to make one.
    The first change that is published in it starts its own book from the old one.
    """
    if timetables.running_on(clock.today()).which != timetable.order:
        return {}
    known = Edition.objects.select_related("route", "timetable")
    last = {one.route_id: one for one in known if one.timetable.order <= timetable.order}
    in_cycle = routes_in_cycle(timetable) if timetable.pk else frozenset()
    return {
        route_id: one
        for route_id, one in last.items()
        if one.timetable != timetable and not one.is_draft and route_id not in in_cycle
    }


def routes_in_cycle(timetable: Timetable) -> frozenset[int]:
    """The ids of the routes whose Final Rules for this timetable are still to come."""
    under_way = Case.objects.route_cycles().filter(
        timetable=timetable,
        stage_key__in=[stage.key for stage in (*BEFORE_DRAFT, *AFTER_DRAFT)],
    )
    return frozenset(under_way.values_list("route", flat=True))
