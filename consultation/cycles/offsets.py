"""The offsets that a new cycle's milestones come from."""

from collections.abc import Mapping
from datetime import date, datetime
from itertools import pairwise

from django.db import transaction

from consultation.calendar import milestones
from consultation.calendar.milestones import Offset
from consultation.cases import days
from consultation.cycles.models import EditedOffset
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused


def in_use(period: str, year: int | None = None) -> list[Offset]:
    edited = EditedOffset.objects.filter(period=period)
    return milestones.offsets(period, {one.key: (one.weeks, one.days) for one in edited}, year)


def instants(change_date: date, offsets: list[Offset]) -> dict[str, datetime]:
    """A milestone does not move for a bank holiday."""
    calendar = days.calendar(())
    return {one.key: calendar.end_of(one.date_for(change_date)) for one in offsets}


def require_order(instants: Mapping[str, datetime], *, field: str | None = None) -> None:
    for earlier, later in pairwise(milestones.DRIVING):
        if instants[earlier] >= instants[later]:
            raise Refused(f"{earlier} must come before {later}.", field=field)


@transaction.atomic
def save(actor: User, period: str, distances: Mapping[str, tuple[int, int]]) -> None:
    """Weeks and days by key. Cycles already entered keep their dates."""
    actor.require_admin("change the offsets")
    require_order(instants(clock.today(), milestones.offsets(period, distances)))
    for one in in_use(period):
        weeks, extra = distances.get(one.key, (one.weeks, one.days))
        if (weeks, extra) != (one.weeks, one.days):
            known = EditedOffset.objects.filter(period=period, key=one.key).first()
            edited = known or EditedOffset(period=period, key=one.key)
            edited.weeks, edited.days = weeks, extra
            edited.save_as(actor)
            summary = f"Set {edited} to {weeks} weeks and {extra} days before the change."
            record(actor, "offset.edited", edited, summary)
