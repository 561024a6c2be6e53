"""Tells `proposals` when a timetable runs, and whose cycles for it are open."""

from consultation.cases.dates import in_force, timetables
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
        routes_in_cycle=in_force.routes_in_cycle(timetable),
        newest_starts=newest,
        routes_running_on=frozenset(in_force.outrun_books(timetable)),
        running=timetables.running_on(clock.today()).which,
    )
