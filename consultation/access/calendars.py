"""The calendar of Timetable Weeks, which every operator is to have by D-26 (3.1.4)."""

from datetime import date, timedelta

from django.db import transaction

from consultation.access.models import CalendarIssue
from consultation.calendar import weeks
from consultation.cases.dates import timetables
from consultation.cases.models import Cycle, Milestone
from consultation.procedures.weekly import DATED, PROPOSE_BY_WEEK
from rulebook.models import Timetable
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.mail import outbox

NUMBERS = [PROPOSE_BY_WEEK, *(limit.week for limit in DATED)]
HEADINGS = ["Week from", *(f"TW-{number}" for number in NUMBERS)]
WARNING = timedelta(weeks=8)  # how long before D-26 it becomes an admin's task


def rows(timetable: Timetable) -> list[list[date]]:
    span = timetables.span_of(timetable.order)
    starts = weeks.between(span.first_day, span.last_day)
    return [[week, *(weeks.before(week, number) for number in NUMBERS)] for week in starts]


def due() -> list[tuple[Cycle, date]]:
    """Timetables yet to start whose calendar has not been issued, each with its D-26."""
    near = Milestone.objects.filter(
        key="D-26",
        at__lte=clock.now() + WARNING,
        cycle__change_date__gt=clock.today(),
        cycle__timetable__calendar_issues=None,
    )
    return [(one.cycle, one.day) for one in near.select_related("cycle__timetable")]


@transaction.atomic
def issue(actor: User, timetable: Timetable) -> CalendarIssue:
    actor.require_admin("issue the calendar")
    issued = CalendarIssue.objects.create(
        timetable=timetables.stored(timetable), issued_by=actor, issued_at=clock.now()
    )
    dates = rows(timetable)
    record(actor, "calendar.issued", issued, f"Issued the {issued}.", digest=digest(dates))
    context = {"issued": issued, "rows": dates, "headings": HEADINGS}
    outbox.send(Organisation.operators(), "consultation/access/calendar.txt", context)
    return issued
