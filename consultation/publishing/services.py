"""Publishing an edition, and editing the letterhead of its commentary.

`publish` issues an amended edition. Draft and Final Rules, in `consultation.cycles`, share its two
halves, `write_edition` and `release_edition`, whose caller must check permission, lock the route
and the cases, and hold the transaction.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.db import transaction

from consultation.books.services import order_printing
from consultation.cases.dates import days, in_force, timetables
from consultation.cases.models import Case
from consultation.cases.workflow import actions, parties
from consultation.procedures.change import CHANGE
from consultation.publishing import commentary, pending
from consultation.publishing.amendments import PlannedAmendment, cells
from consultation.publishing.commentary import Length
from consultation.publishing.models import Amendment, Carry, Letterhead, Publication
from rulebook import editions, routes
from rulebook.models import Edition, Timetable
from rulebook.network import register
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.documents.services import freeze_document
from tprflow.errors import Refused, Stale
from tprflow.mail import outbox


@dataclass(frozen=True)
class AmendedEdition:
    """An admin's choice of what to publish on top of `base`."""

    base: Edition
    cases: Sequence[Case]
    in_force_on: date
    length: Length = Length.SHORT


@transaction.atomic
def preview(actor: User, amended: AmendedEdition) -> commentary.Letter:
    """Return the commentary that publishing would write, by publishing and rolling back."""
    letter = _write(actor, amended)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def publish(actor: User, amended: AmendedEdition, *, seen: str | None = None) -> Edition:
    edition, letter = _write(actor, amended)
    release_edition(actor, edition, letter, seen=seen)
    operators = parties.audience(edition.route, amended.cases)
    to: list[outbox.Recipient] = [*operators, *routes.contacts(edition.route)]
    outbox.send(to, "consultation/publishing/published.txt", {"edition": edition, "letter": letter})
    return edition


def timetable_to_amend(base: Edition) -> Timetable:
    """Return the timetable of the edition that would follow `base`, or refuse if none can.

    That is the base's own timetable, unless that has ended and the book is still in force.
    """
    latest = editions.latest(base.route, base.timetable)
    if latest != base:
        raise Stale(f"{latest} has been issued since you began. Start again from Publish.")
    if base.is_draft:
        raise Refused(
            "Draft Rules are followed by Final Rules, not by an amended edition. Import the Final "
            "Rules, or issue them from the timetable's cycle, and then amend those."
        )
    window = in_force.window_for_next(base.route, base.timetable)
    if window.latest.day < clock.today():
        running = timetables.for_day(clock.today())
        if running.pk and in_force.outrun_books(running).get(base.route_id) == base:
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


@transaction.atomic
def save_letterhead(actor: User, **texts: str) -> None:
    """Commentaries that are already published keep the wording that they had."""
    actor.require_admin("edit the letterhead")
    head = Letterhead.in_use()
    for name, text in texts.items():
        setattr(head, name, text)
    head.save_as(actor)
    record(actor, "letterhead.saved", head, "Saved the letterhead.")


def write_edition(edition: Edition, plan: Sequence[PlannedAmendment]) -> None:
    """Save the edition with its amendments, and attach the SRTs agreed for TOVRs since the last."""
    if clash := next((one for one in plan if one.clashes), None):
        raise Refused(
            f"The rule in change {clash.change.number} of {clash.case} has changed since it was "
            "written, or another proposal here changes it. Settle the clash first.",
            field="cases",
        )
    lacking = next((one for one in plan if one.lacks), None)
    if lacking and edition.kind != Edition.Kind.DRAFT:
        raise Refused(
            f"Change {lacking.change.number} of {lacking.case} cannot be published, because "
            f"{lacking.lacks}. Publish them together, or set this change aside.",
            field="cases",
        )
    edited = [at for at, one in enumerate(plan) if not (one.change.key or one.confirms_draft)]
    made = editions.issue(edition, [_edit(plan[at]) for at in edited])
    entry_ids = {at: version.entry_id for at, version in zip(edited, made, strict=True) if version}
    for at, planned in enumerate(plan):
        amendment = _amendment(edition, planned, entry_ids.get(at, planned.entry_id))
        if edition.kind != Edition.Kind.DRAFT:
            _take_effect(amendment, planned)
    register.attach(register.unlisted().filter(cases__route=edition.route), edition)


def release_edition(
    actor: User, edition: Edition, letter: commentary.Letter, *, seen: str | None
) -> None:
    """Record the publication and store its commentary. `seen` is the preview's fingerprint."""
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


def _write(actor: User, amended: AmendedEdition) -> tuple[Edition, commentary.Letter]:
    actor.require_admin("publish")
    base = amended.base
    routes.lock(base.route)
    actions.lock_cases(amended.cases)
    timetable = timetable_to_amend(base)
    in_force.window_for_next(base.route, timetable).require(amended.in_force_on)
    plan = pending.planned_amendments(base.route, timetable, amended.cases)
    if idle := set(amended.cases) - {planned.case for planned in plan}:
        raise Stale(f"Nothing from {wording.listing(idle)} is waiting to be published.")
    if not plan:
        raise Refused("Choose at least one proposal.", field="cases")
    edition = editions.next_after(base, Edition.Kind.AMENDED, timetable, amended.in_force_on)
    write_edition(edition, plan)
    closes_at = None
    if not all(map(_had_its_own_appeal, plan)):
        closes_at = days.calendar().from_notice(clock.now(), settings.AMENDED_APPEAL_DAYS).due
    return edition, commentary.letter(edition, length=amended.length, closes_at=closes_at)


def _had_its_own_appeal(planned: PlannedAmendment) -> bool:
    """Under the change procedure, time to appeal runs from the decision, not from the edition."""
    is_directed = planned.pending.outcome and planned.pending.outcome.appeal_id
    return planned.case.procedure == CHANGE and not planned.pending.carry and not is_directed


def _edit(planned: PlannedAmendment) -> editions.Edit:
    after_id = planned.change.after_id
    if planned.earlier and planned.entry_id and planned.current is None:  # a deletion, undone
        after_id = editions.entry_before(planned.earlier[0].edition.based_on, planned.entry_id)
    return editions.Edit(planned.entry_id, planned.wanted, after_id)


def _amendment(edition: Edition, planned: PlannedAmendment, entry_id: int | None) -> Amendment:
    old, new = planned.before_draft if planned.confirms_draft else planned.current, planned.wanted
    return Amendment.objects.create(
        edition=edition,
        change=planned.change,
        outcome=planned.pending.outcome,
        entry_id=entry_id,
        before=old.as_dict() if old else None,
        after=new.as_dict() if new else None,
        confirms_draft=planned.confirms_draft,
        carried_from=planned.pending.carry.source.edition if planned.pending.carry else None,
    )


def _take_effect(amendment: Amendment, planned: PlannedAmendment) -> None:
    edition = amendment.edition
    pending.settle(planned.pending)
    if cells(planned.before_draft) == cells(planned.wanted):
        return  # it only takes back something that the draft proposed
    if key := planned.change.key:
        since = in_force.start(edition)
        assert since
        seconds = planned.wanted.seconds if planned.wanted else None
        register.enter(key, seconds, valid_from=since, edition=edition)
    else:
        _carry_forward(amendment, planned)


def _carry_forward(amendment: Amendment, planned: PlannedAmendment) -> None:
    """Queue the amendment for each later timetable that has a book. The rest will inherit it."""
    edition, expected = (
        amendment.edition,
        planned.before_draft.as_dict() if planned.before_draft else None,
    )
    others = {one.timetable for one in editions.for_route(edition.route)}
    for timetable in (one for one in others if one.order > edition.timetable.order):
        Carry.objects.update_or_create(
            source__change=amendment.change,
            timetable=timetable,
            is_settled=False,
            defaults={"source": amendment},
            create_defaults={"source": amendment, "expected": expected},
        )
