"""Which edition of a route's book was in force on a date."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from consultation.calendar.milestones import usual_change_date
from consultation.cases import timetables
from rulebook import editions
from rulebook.models import Edition, Route, Timetable
from tprflow.compiled import compiled


@dataclass(frozen=True)
class OnDate:
    """`newest` is the last edition published by then, which is often for a later timetable."""

    route: Route
    edition: Edition | None
    since: date | None
    is_outrun: bool  # its timetable had ended, and no book is held for the next
    newest: Edition | None


def start(edition: Edition) -> date | None:
    """Draft Rules, ours or imported, are never in force.

    A baseline states no date, so it starts with its timetable, or on its own date if that is later.
    """
    is_baseline = edition.kind == Edition.Kind.BASELINE
    is_draft = is_baseline and edition.major == edition.timetable.draft_version
    if is_draft or edition.kind == Edition.Kind.DRAFT:
        return None
    opening = edition.in_force_on or _change_date(edition.timetable)
    return max(opening, edition.published_on or opening) if is_baseline else opening


@compiled
def editions_of(route: Route) -> QuerySet[Edition]:
    return editions.of(route).select_related("timetable__cycle")


def on(route: Route, day: date) -> OnDate:
    known = editions_of(route)
    begun = [(one, since) for one in known if (since := start(one)) and since <= day]
    edition, since = begun[-1] if begun else (None, None)
    published = [(one.published_on, at) for at, one in enumerate(known) if one.published_on]
    _, newest = max((one for one in published if one[0] <= day), default=(None, None))
    is_outrun = edition is not None and timetables.of(edition.timetable.order).last_day < day
    return OnDate(route, edition, since, is_outrun, None if newest is None else known[newest])


def _change_date(timetable: Timetable) -> date:
    if hasattr(timetable, "cycle"):
        return timetable.cycle.change_date
    return usual_change_date(timetable.year, timetable.period)
