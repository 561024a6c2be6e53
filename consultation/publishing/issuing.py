"""Publishing the next point version of a route's book."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.db import transaction

from consultation.cases import days, in_force, locks, outlooks, parties, timetables
from consultation.cases.models import Case
from consultation.procedures.change import CHANGE
from consultation.publishing import commentary, pending, releasing
from consultation.publishing.commentary import Form
from consultation.publishing.items import Item
from rulebook import editions, routes
from rulebook.models import Edition, Timetable
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.errors import Refused, Stale
from tprflow.mail import outbox


@dataclass(frozen=True)
class Order:
    """What to publish on top of `base`."""

    base: Edition
    cases: Sequence[Case]
    in_force_on: date
    form: Form = Form.SHORT


@transaction.atomic
def preview(actor: User, order: Order) -> commentary.Letter:
    """The letter that publishing would write, got by publishing and rolling back."""
    letter = _write(actor, order)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def publish(actor: User, order: Order, *, seen: str | None = None) -> Edition:
    edition, letter = _write(actor, order)
    releasing.release(actor, edition, letter, seen=seen)
    to: list[outbox.Recipient] = [*audience(order), *routes.contacts(edition.route)]
    outbox.send(to, "consultation/publishing/published.txt", {"edition": edition, "letter": letter})
    return edition


def audience(order: Order) -> list[Organisation]:
    """The route's operators, and any other that was notified."""
    notified = [one for case in order.cases for one in parties.notified(case)]
    everyone = {*order.base.route.operators.filter(is_active=True), *notified}
    return sorted(everyone, key=lambda one: one.name)


def timetable_to_amend(base: Edition) -> Timetable:
    """The timetable of the edition that would follow `base`. It refuses if none can follow.

    That is its own, or the one that is running if its own has ended and it is still in force.
    """
    latest = editions.current(base.route, base.timetable)
    if latest != base:
        raise Stale(f"{latest} has been issued since you began. Start again from Publish.")
    if base.is_draft:
        raise Refused("Draft Rules are followed by Final Rules, not by an amended edition.")
    window = in_force.window_for_next(base.route, base.timetable)
    if window.latest.day < clock.today():
        running = timetables.on(clock.today())
        if running.pk and outlooks.books_running_on(running).get(base.route_id) == base:
            return running
        raise Refused(
            f"The {base.timetable} timetable ended on {wording.day(window.latest.day)}, so no "
            "further edition can come into force in it."
        )
    if window.is_empty:
        raise Refused(
            f"The next version has no day to start on. {window.earliest.why} {window.latest.why} "
            "Correct the earlier version's date first."
        )
    return base.timetable


def offered_date(window: in_force.Window, items: Sequence[Item]) -> date:
    """The latest date that was planned for any of the changes, or the nearest that is possible."""
    planned = (item.change.revision.planned_date or date.min for item in items)
    return window.nearest(max(planned, default=date.min))


def _write(actor: User, order: Order) -> tuple[Edition, commentary.Letter]:
    actor.require_admin("publish")
    base = order.base
    routes.lock(base.route)
    locks.cases(order.cases)
    timetable = timetable_to_amend(base)
    items = _checked_items(order, timetable)
    edition = editions.next_after(base, Edition.Kind.AMENDED, timetable, order.in_force_on)
    releasing.write(edition, items)
    closes_at = None
    if not all(map(_had_its_own_appeal, items)):
        closes_at = days.calendar().from_notice(clock.now(), settings.AMENDED_APPEAL_DAYS).due
    return edition, commentary.letter(edition, form=order.form, closes_at=closes_at)


def _had_its_own_appeal(item: Item) -> bool:
    """Under the change procedure, time to appeal runs from the decision, not from the edition."""
    is_directed = item.wish.outcome is not None and item.wish.outcome.appeal_id is not None
    return item.case.procedure == CHANGE and not item.wish.carry and not is_directed


def _checked_items(order: Order, timetable: Timetable) -> list[Item]:
    in_force.window_for_next(order.base.route, timetable).require(order.in_force_on)
    items = pending.items(order.base.route, timetable, order.cases)
    if idle := set(order.cases) - {item.case for item in items}:
        raise Stale(f"Nothing from {wording.listing(idle)} is waiting to be published.")
    if not items:
        raise Refused("Choose at least one proposal.", field="cases")
    return items
