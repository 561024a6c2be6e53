"""Keeping what a calendar was last told, so that a change is sent as a change (RFC 5545)."""

from datetime import timedelta

from django.db import transaction

from consultation.following import dates
from consultation.following.models import Appointment
from tprflow import clock
from tprflow.accounts.models import User

KEPT_FOR = timedelta(days=90)
_STATED = ("summary", "description", "venue", "url", "starts_at", "minutes", "is_cancelled")


def up_to_date(user: User) -> list[Appointment]:
    """Something still ahead that no longer applies is cancelled. What has passed stays."""
    since = clock.now() - KEPT_FOR
    if _changes(user):  # most readings find none, and need no lock
        with transaction.atomic():
            User.objects.select_for_update(no_key=True).get(pk=user.pk)
            for one in _changes(user):
                one.user, one.changed_at = user, clock.now()
                one.save()
    return list(Appointment.objects.filter(user=user, starts_at__gte=since))


def _changes(user: User) -> list[Appointment]:
    now = clock.now()
    wanted = {one.key: one for one in dates.of(user, now - KEPT_FOR)}
    changed = []
    for told in Appointment.objects.filter(user=user):
        before = _stated(told)
        if fresh := wanted.pop(told.key, None):
            for name in _STATED:
                setattr(told, name, getattr(fresh, name))
        elif told.starts_at > now:
            told.is_cancelled = True
        if _stated(told) != before:
            told.sequence += 1
            changed.append(told)
    return changed + [one for one in wanted.values() if not one.is_cancelled]


def _stated(appointment: Appointment) -> list[object]:
    return [getattr(appointment, name) for name in _STATED]
