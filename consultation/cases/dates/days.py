"""The calendar in use: bank holidays, and the days that an admin has entered."""

from collections.abc import Iterable
from datetime import date

from django.conf import settings
from django.db import transaction

from consultation.calendar.working_days import Calendar
from consultation.cases.models import SpecialDay
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused


def calendar(special: Iterable[SpecialDay] | None = None) -> Calendar:
    days = list(SpecialDay.objects.all() if special is None else special)
    return Calendar(
        day_ends=settings.DAY_ENDS,
        nation=settings.HOLIDAYS,
        counts_day_of_receipt=settings.COUNT_DAY_OF_RECEIPT,
        closed={one.day: one.name for one in days if not one.is_working},
        worked=frozenset(one.day for one in days if one.is_working),
    )


@transaction.atomic
def add(actor: User, *, day: date, name: str, is_working: bool) -> SpecialDay:
    """Add a special day to the calendar. Deadlines that are already set stay where they are."""
    actor.require_admin("change the working days")
    kind = "a working day" if is_working else "a non-working day"
    if calendar().is_working(day) == is_working:
        raise Refused(f"{wording.day(day)} is {kind} already.", field="day")
    if SpecialDay.objects.filter(day=day).exists():
        raise Refused(f"{wording.day(day)} is in the list. Remove it instead.", field="day")
    special = SpecialDay(day=day, name=name, is_working=is_working)
    special.save_as(actor)
    record(actor, "day.added", special, f"Made {special} {kind}.")
    return special


@transaction.atomic
def remove(actor: User, special: SpecialDay) -> None:
    actor.require_admin("change the working days")
    record(actor, "day.removed", special, f"Removed {special} from the calendar.")
    special.delete_as(actor)
