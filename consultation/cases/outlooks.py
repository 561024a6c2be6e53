"""Tells `proposals` when a timetable runs, and whose cycles for it are open."""

from consultation.cases import in_force, timetables
from consultation.cases.models import Case
from consultation.procedures.cycle import AFTER_DRAFT, BEFORE_DRAFT, REVISION
from proposals import outlooks
from rulebook.models import Edition, Timetable


@outlooks.source
def outlook(timetable: Timetable) -> outlooks.Outlook:
    span = timetables.of(timetable.order)
    books = Edition.objects.filter(timetable=timetable).select_related("timetable")
    newest = {one.route_id: day for one, day in in_force.starts(books).items()}
    in_cycle = routes_in_cycle(timetable)
    return outlooks.Outlook(timetable, span.first_day, span.last_day, in_cycle, newest)


def routes_in_cycle(timetable: Timetable) -> frozenset[int]:
    """Those whose Final Rules for it are still to come."""
    under_way = Case.objects.filter(
        procedure_key=REVISION.key,
        timetable=timetable,
        stage_key__in=[stage.key for stage in (*BEFORE_DRAFT, *AFTER_DRAFT)],
    )
    return frozenset(under_way.values_list("route", flat=True))
