"""The two halves of publishing any edition: writing it, then releasing it.

The caller checks permission, locks the route and the cases, and holds the transaction.
"""

from collections.abc import Sequence

from consultation.books import printing
from consultation.cases import in_force
from consultation.publishing import commentary, documents, pending
from consultation.publishing.items import Item, cells
from consultation.publishing.models import Amendment, Carry, Publication
from rulebook import editions
from rulebook.models import Edition
from rulebook.network import register
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.documents import freezing
from tprflow.errors import Refused, Stale


def write(edition: Edition, items: Sequence[Item]) -> None:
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


def release(actor: User, edition: Edition, letter: commentary.Letter, *, seen: str | None) -> None:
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
        commentary=freezing.freeze(documents.commentary_name(edition), html),
        appeals_close_at=letter.closes_at if edition.kind == Edition.Kind.AMENDED else None,
    )
    printing.order(edition)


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
