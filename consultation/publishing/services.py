"""Publishing an edition, and editing the letterhead of its commentary."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.db import transaction

from consultation.books.services import order_printing
from consultation.cases.dates import days, in_force, outlooks, timetables
from consultation.cases.models import Case
from consultation.cases.workflow import actions, parties
from consultation.procedures.change import CHANGE
from consultation.publishing import commentary, pending
from consultation.publishing.commentary import Length
from consultation.publishing.items import Item, cells
from consultation.publishing.models import Amendment, Carry, Letterhead, Publication
from rulebook import editions, routes
from rulebook.models import Edition, Timetable
from rulebook.network import register
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.documents.services import freeze_document
from tprflow.errors import Refused, Stale
from tprflow.mail import outbox

# The two halves of publishing any edition: writing it, then releasing it.
#
# The caller checks permission, locks the route and the cases, and holds the transaction.


def write_edition(edition: Edition, items: Sequence[Item]) -> None:
    """Save the edition, with an amendment for each item and the SRTs agreed for TOVRs since."""
    if clash := next((item for item in items if item.clashes), None):
        raise Refused(
            f"The rule in change {clash.change.number} of {clash.case} has changed since it was "
            "written, or another proposal here changes it. Settle the clash first.",
            field="cases",
        )
    lacking = next((item for item in items if item.lacks), None)
    if lacking and edition.kind != Edition.Kind.DRAFT:
        raise Refused(
            f"Change {lacking.change.number} of {lacking.case} cannot be published, because "
            f"{lacking.lacks}. Publish them together, or set this change aside.",
            field="cases",
        )
    edited = [at for at, item in enumerate(items) if not (item.change.key or item.confirms_draft)]
    made = editions.issue(edition, [_edit(items[at]) for at in edited])
    entry_ids = {at: version.entry_id for at, version in zip(edited, made, strict=True) if version}
    for at, item in enumerate(items):
        amendment = _amendment(edition, item, entry_ids.get(at, item.entry_id))
        if edition.kind != Edition.Kind.DRAFT:
            _take_effect(amendment, item)
    register.attach(register.unlisted().filter(cases__route=edition.route), edition)


def release_edition(
    actor: User, edition: Edition, letter: commentary.Letter, *, seen: str | None
) -> None:
    """`seen` is the fingerprint of the letter that was previewed."""
    if seen is not None and seen != letter.fingerprint:
        raise Stale("What would be published has changed since this preview. Check it again.")
    amendments = edition.amendments.select_related("change__revision__proposal")
    proposals = list(dict.fromkeys(one.change.revision.proposal for one in amendments))
    for proposal in proposals:
        record(actor, "case.published", proposal, f"Published in {edition} ({edition.title}).")
    summary = f"Published {edition}, with {wording.count(len(proposals), 'proposal')}."
    event = record(actor, "edition.published", edition, summary, digest=letter.fingerprint)
    html = commentary.as_html(letter, seal=event)
    Publication.objects.create(
        edition=edition,
        published_by=actor,
        published_at=clock.now(),
        commentary=freeze_document(commentary.commentary_name(edition), html),
        appeals_close_at=letter.closes_at if edition.kind == Edition.Kind.AMENDED else None,
    )
    order_printing(edition)


def _edit(item: Item) -> editions.Edit:
    after_id = item.change.after_id
    if item.earlier and item.entry_id and item.current is None:  # a deletion, undone
        after_id = editions.entry_before(item.earlier[0].edition.based_on, item.entry_id)
    return editions.Edit(item.entry_id, item.wanted, after_id)


def _amendment(edition: Edition, item: Item, entry_id: int | None) -> Amendment:
    old, new = item.in_force if item.confirms_draft else item.current, item.wanted
    return Amendment.objects.create(
        edition=edition,
        change=item.change,
        outcome=item.wish.outcome,
        entry_id=entry_id,
        before=old.as_dict() if old else None,
        after=new.as_dict() if new else None,
        confirms_draft=item.confirms_draft,
        carried_from=item.wish.carry.source.edition if item.wish.carry else None,
    )


def _take_effect(amendment: Amendment, item: Item) -> None:
    edition = amendment.edition
    pending.settle(item.wish)
    if cells(item.in_force) == cells(item.wanted):
        return  # it only takes back something that the draft proposed
    if key := item.change.key:
        since = in_force.start(edition)
        assert since
        seconds = item.wanted.seconds if item.wanted else None
        register.enter(key, seconds, valid_from=since, edition=edition)
    else:
        _carry_forward(amendment, item)


def _carry_forward(amendment: Amendment, item: Item) -> None:
    """A later timetable with no book yet will start from this one, so it needs nothing."""
    edition, expected = amendment.edition, item.in_force.as_dict() if item.in_force else None
    others = {one.timetable for one in editions.of(edition.route)}
    for timetable in (one for one in others if one.order > edition.timetable.order):
        Carry.objects.update_or_create(
            source__change=amendment.change,
            timetable=timetable,
            is_settled=False,
            defaults={"source": amendment},
            create_defaults={"source": amendment, "expected": expected},
        )


# Publishing the next point version of a route's book.


@dataclass(frozen=True)
class AmendedEdition:
    """What to publish on top of `base`."""

    base: Edition
    cases: Sequence[Case]
    in_force_on: date
    form: Length = Length.SHORT


@transaction.atomic
def preview(actor: User, order: AmendedEdition) -> commentary.Letter:
    """The letter that publishing would write, got by publishing and rolling back."""
    letter = _write(actor, order)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def publish(actor: User, order: AmendedEdition, *, seen: str | None = None) -> Edition:
    edition, letter = _write(actor, order)
    release_edition(actor, edition, letter, seen=seen)
    to: list[outbox.Recipient] = [*audience(order), *routes.contacts(edition.route)]
    outbox.send(to, "consultation/publishing/published.txt", {"edition": edition, "letter": letter})
    return edition


def audience(order: AmendedEdition) -> list[Organisation]:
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


def _write(actor: User, order: AmendedEdition) -> tuple[Edition, commentary.Letter]:
    actor.require_admin("publish")
    base = order.base
    routes.lock(base.route)
    actions.lock_cases(order.cases)
    timetable = timetable_to_amend(base)
    items = _checked_items(order, timetable)
    edition = editions.next_after(base, Edition.Kind.AMENDED, timetable, order.in_force_on)
    write_edition(edition, items)
    closes_at = None
    if not all(map(_had_its_own_appeal, items)):
        closes_at = days.calendar().from_notice(clock.now(), settings.AMENDED_APPEAL_DAYS).due
    return edition, commentary.letter(edition, form=order.form, closes_at=closes_at)


def _had_its_own_appeal(item: Item) -> bool:
    """Under the change procedure, time to appeal runs from the decision, not from the edition."""
    is_directed = item.wish.outcome is not None and item.wish.outcome.appeal_id is not None
    return item.case.procedure == CHANGE and not item.wish.carry and not is_directed


def _checked_items(order: AmendedEdition, timetable: Timetable) -> list[Item]:
    in_force.window_for_next(order.base.route, timetable).require(order.in_force_on)
    items = pending.items(order.base.route, timetable, order.cases)
    if idle := set(order.cases) - {item.case for item in items}:
        raise Stale(f"Nothing from {wording.listing(idle)} is waiting to be published.")
    if not items:
        raise Refused("Choose at least one proposal.", field="cases")
    return items


# Editing the issuer's part of the commentary. Published notes keep the wording they had.


@transaction.atomic
def save_letterhead(actor: User, **wording: str) -> None:
    actor.require_admin("edit the letterhead")
    head = Letterhead.in_use()
    for name, text in wording.items():
        setattr(head, name, text)
    head.save_as(actor)
    record(actor, "letterhead.saved", head, "Saved the letterhead.")
