"""Correcting the date from which a published edition is in force.

The edition's rules and its commentary stay as they were issued. The date changes, the running times
issued with it follow, and its book is printed again.
"""

from datetime import date

from django.db import transaction

from consultation.books.services import order_printing
from consultation.cases.dates import in_force, timetables
from consultation.cases.models import Consultee
from consultation.publishing.models import DateCorrection
from rulebook import routes
from rulebook.models import Edition, Timetable
from rulebook.network import register
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, require
from tprflow.mail import outbox


def require_correctable(edition: Edition) -> None:
    if edition.is_draft:
        raise Refused(f"{edition} is Draft Rules, which are never in force.")
    if edition.kind == Edition.Kind.BASELINE:
        raise Refused(f"{edition} was imported, so it has no date of its own to correct.")


def audience(edition: Edition) -> list[Organisation]:
    """Return the route's operators, and any other that was consulted on the edition's changes."""
    proposals = edition.amendments.values("change__revision__proposal")
    consulted = Consultee.objects.filter(round__case__proposal__in=proposals)
    others = Organisation.operators().filter(pk__in=consulted.values("organisation"))
    everyone = {*edition.route.operators.filter(is_active=True), *others}
    return sorted(everyone, key=lambda one: one.name)


@transaction.atomic
def correct(actor: User, edition: Edition, *, in_force_on: date, reason: str) -> DateCorrection:
    actor.require_admin("correct an edition's date")
    routes.lock(edition.route)
    edition.refresh_from_db()
    require_correctable(edition)
    in_force.window_of(edition).require(in_force_on)
    if in_force_on == in_force.start(edition):
        raise Refused("That is its date already.", field="in_force_on")
    reason = require(reason, "Say why the date is being corrected.", field="reason")
    return _move(actor, edition, in_force_on, reason)


def follow_change_date(actor: User, timetable: Timetable, was: date) -> None:
    """Keep editions within their timetables, after the first day of this one has moved from `was`.

    Those that started with it move with it. The caller has locked every route.
    """
    first_day = timetables.span_of(timetable.order).first_day
    days = sorted([was, first_day])
    reason = f"The {timetable} timetable starts on {wording.day(first_day)}."
    nearby = Edition.objects.filter(in_force_on__range=days).select_related("route", "timetable")
    for edition, since in in_force.starts(nearby).items():
        if edition.timetable == timetable:
            day = max(first_day, edition.published_on or first_day)
        else:
            day = min(since, timetables.span_of(edition.timetable.order).last_day)
        if day != since and edition.timetable.order <= timetable.order:
            _move(actor, edition, day, reason)


def seal(was: date, day: date | None, reason: str) -> str:
    """Return the digest that a correction's event holds."""
    return digest([str(was), str(day), reason])


def _move(actor: User, edition: Edition, day: date, reason: str) -> DateCorrection:
    was = in_force.start(edition)
    assert was
    correction = DateCorrection.objects.create(
        edition=edition,
        was=was,
        in_force_on=day,
        reason=reason,
        corrected_by=actor,
        corrected_at=clock.now(),
    )
    edition.in_force_on = day
    edition.save(update_fields=["in_force_on"])
    moved = register.redate(edition, day)
    summary = (
        f"Corrected the date from which {edition} is in force, from {wording.day(was)} to "
        f"{wording.day(day)}: {reason}"
    )
    record(actor, "edition.redated", edition, summary, digest=seal(was, day, reason))
    order_printing(edition)
    to: list[outbox.Recipient] = [*audience(edition), *routes.contacts(edition.route)]
    context = {"edition": edition, "correction": correction, "running_times": moved}
    outbox.send(to, "consultation/publishing/corrected.txt", context)
    return correction
