"""Publishing the next point version of a route's book."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction

from consultation.cases import expiry, parties, steps
from consultation.cases.models import Case, Outcome
from consultation.publishing import commentary, pending
from consultation.publishing.models import Amendment, Publication
from rulebook import editions, routes
from rulebook.models import Edition
from rulebook.network import register
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused, Stale
from tprflow.jobs import queue
from tprflow.mail import outbox


@dataclass(frozen=True)
class Order:
    """What to publish on top of `base`."""

    base: Edition
    cases: Sequence[Case]
    in_force_on: date
    long_form: bool = False


@transaction.atomic
def preview(actor: User, order: Order) -> commentary.Letter:
    """The letter that publishing would write, got by publishing and rolling back."""
    letter = commentary.letter(_issue(actor, order), long_form=order.long_form)
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def publish(actor: User, order: Order, *, seen: str | None = None) -> Edition:
    """`seen` is the fingerprint of the letter that was previewed."""
    edition = _issue(actor, order)
    letter = commentary.letter(edition, long_form=order.long_form)
    if seen is not None and seen != letter.fingerprint:
        raise Stale("What would be published has changed since this preview. Check it again.")
    for case in order.cases:
        summary = f"Published in {edition}, in force from {wording.day(order.in_force_on)}."
        record(actor, "case.published", case.proposal, summary)
    summary = f"Published {edition}, with {wording.listing(order.cases)}."
    event = record(actor, "edition.published", edition, summary, digest=letter.fingerprint)
    publication = Publication.objects.create(
        edition=edition,
        published_by=actor,
        published_at=clock.now(),
        letter=commentary.as_html(letter, seal=event),
    )
    queue.schedule("publishing.render", publication.pk)
    to: list[outbox.Recipient] = [*audience(order), *edition.route.planners.all()]
    outbox.send(to, "consultation/publishing/published.txt", {"edition": edition, "letter": letter})
    return edition


def audience(order: Order) -> list[Organisation]:
    """The route's operators, and any other that was notified."""
    notified = [one for case in order.cases for one in parties.notified(case)]
    everyone = {*order.base.route.operators.filter(is_active=True), *notified}
    return sorted(everyone, key=lambda one: one.name)


def _issue(actor: User, order: Order) -> Edition:
    actor.require_admin("publish")
    base = order.base
    routes.lock(base.route)
    for case in sorted(order.cases, key=lambda case: case.pk):
        steps.lock(case)
    for case in order.cases:
        expiry.catch_up(case)
    items = _checked_items(order)
    in_book = [item for item in items if not item.outcome.change.key]
    edition, made = editions.issue(
        base, [_edit(item) for item in in_book], in_force_on=order.in_force_on
    )
    new_entries = {
        item.outcome: one.entry_id for item, one in zip(in_book, made, strict=True) if one
    }
    for item in items:
        old, new = item.current, item.wanted
        if key := item.outcome.change.key:
            seconds = new.seconds if new else None
            register.enter(key, seconds, valid_from=order.in_force_on, edition=edition)
        Amendment.objects.create(
            edition=edition,
            outcome=item.outcome,
            entry_id=new_entries.get(item.outcome, item.entry_id),
            before=old.as_dict() if old else None,
            after=new.as_dict() if new else None,
        )
    Outcome.objects.filter(pk__in=[item.outcome.pk for item in items]).update(is_settled=True)
    return edition


def _checked_items(order: Order) -> list[pending.Item]:
    base = order.base
    latest = editions.current(base.route, base.timetable)
    if latest != base:
        raise Stale(f"{latest} has been issued since you began. Start again from Publish.")
    if order.in_force_on < clock.today():
        raise Refused("An edition cannot be in force before it is published.", field="in_force_on")
    items = [item for item in pending.items(base.route, base.timetable) if item.case in order.cases]
    if idle := set(order.cases) - {item.case for item in items}:
        raise Stale(f"Nothing from {wording.listing(idle)} is waiting to be published.")
    if not items:
        raise Refused("Choose at least one proposal.", field="cases")
    first: dict[object, pending.Item] = {}
    for item in items:
        if item.clashes:
            raise Refused(
                f"The rule in change {item.outcome.change.number} of {item.case} has changed since "
                "it was written. Settle the clash, or leave that proposal out.",
                field="cases",
            )
        if item.target and (other := first.setdefault(item.target, item)) is not item:
            raise Refused(
                f"{other.case} and {item.case} change the same rule. Publish one, then settle the "
                "other.",
                field="cases",
            )
    return items


def _edit(item: pending.Item) -> editions.Edit:
    after_id = item.outcome.change.after_id
    if item.published and item.entry_id and item.current is None:  # a deletion, overturned
        after_id = editions.entry_before(item.published.edition.based_on, item.entry_id)
    return editions.Edit(item.entry_id, item.wanted, after_id)
