"""Writing a draft. Every function here refuses a revision that has been submitted."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.forms import model_to_dict
from simple_history.utils import bulk_create_with_history

from proposals import destinations
from proposals.models import Change, Evidence, Observations, Proposal, Revision
from rulebook import editions
from rulebook.content import footnotes
from rulebook.models import Edition, Entry, Route, Timetable
from rulebook.network import places
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import NotAllowed, Refused, Stale
from tprflow.files.models import StoredFile

MAX_CHANGES = 2000


@transaction.atomic
def start(actor: User, route: Route, timetable: Timetable) -> Proposal:
    require_proposer(actor, route)
    proposal = Proposal.objects.create(
        route=route,
        timetable=timetable,
        organisation=actor.organisation,
        author=actor,
        created_at=clock.now(),
    )
    Revision(proposal=proposal, number=1).save_as(actor)
    note(actor, proposal, "draft.started", "Started the draft.")
    return proposal


def may_propose(actor: User, route: Route) -> bool:
    return actor.is_operator or route.is_planned_by(actor)


def require_proposer(actor: User, route: Route) -> None:
    if not may_propose(actor, route):
        raise NotAllowed(f"Only an operator, or a planner for the {route} route, can propose here.")


def open_draft(actor: User, proposal: Proposal) -> Revision:
    """Return the draft, or refuse if this person may not edit it."""
    if not proposal.is_written_by(actor):
        who = (
            "its people" if proposal.organisation.is_operator else f"its {proposal.route} planners"
        )
        raise NotAllowed(
            f"This proposal belongs to {proposal.organisation}: only {who} can edit it."
        )
    draft = proposal.draft
    if draft is None or proposal.discarded:
        state = "discarded" if proposal.discarded else f"submitted as {proposal}"
        raise Stale(f"This draft has been {state}, so it can no longer be edited.")
    return draft


def locked_draft(actor: User, proposal: Proposal) -> Revision:
    proposal.refresh_from_db(from_queryset=Proposal.objects.select_for_update(no_key=True))
    return open_draft(actor, proposal)


def statement_of(revision: Revision) -> dict[str, Any]:
    return {name: getattr(revision, name) for name in Revision.STATEMENT}


def fingerprint(change: Change) -> str:
    return digest(filled(model_to_dict(change, exclude=["id"])))


def filled(fields: dict[str, Any]) -> dict[str, Any]:
    """Drop blank fields, so that adding a field to a model does not alter stored digests."""
    return {name: value for name, value in fields.items() if value not in (None, "", [], {})}


@transaction.atomic
def describe(
    actor: User,
    proposal: Proposal,
    *,
    timetable: Timetable | None = None,
    files: Iterable[StoredFile] = (),
    seen: str | None = None,
    **statement: Any,
) -> None:
    """Save any of `Revision.STATEMENT`, and attach any evidence. A draft may be incomplete."""
    draft = locked_draft(actor, proposal)
    if seen is not None and seen != digest(statement_of(draft)):
        raise Stale(
            "A colleague has changed these details since you opened them. "
            "Save again to replace their version with yours."
        )
    linked = statement.get("related", [])
    others = Proposal.objects.visible_to(actor).exclude(pk=proposal.pk).filter(number__in=linked)
    if unknown := sorted(set(linked) - {other.number for other in others}):
        raise Refused(f"No other proposal is numbered {wording.listing(unknown)}.", field="related")
    if timetable and timetable != proposal.timetable:
        if proposal.number:
            raise Refused("A revision stays in its proposal's timetable.", field="timetable")
        proposal.timetable = timetable
        proposal.save(update_fields=["timetable"])
    for name in statement.keys() & Revision.STATEMENT:
        setattr(draft, name, statement[name])
    draft.save_as(actor)
    proposal.copy_titles(draft)
    note(actor, proposal, "draft.described", "Saved the reasons and sources.")
    attach(actor, proposal, files, "")


@transaction.atomic
def add_changes(actor: User, proposal: Proposal, changes: Sequence[Change]) -> None:
    draft = locked_draft(actor, proposal)
    present = list(draft.changes.all())
    if len(present) + len(changes) > MAX_CHANGES:
        raise Refused(f"A proposal holds at most {MAX_CHANGES:,} changes. Split it in two.")
    everything = Change.objects.filter(revision__proposal=proposal)
    last = everything.aggregate(last=Max("number"))["last"] or 0
    for number, change in enumerate(changes, start=last + 1):
        change.revision, change.number = draft, number
    _check_targets(proposal, [*present, *changes])
    _quote_footnotes(proposal, changes)
    _name_links(changes)
    copy_in(actor, draft, changes)
    what = f"change {last + 1}, {changes[0]}" if len(changes) == 1 else f"{len(changes):,} changes"
    note(actor, proposal, "draft.changed", f"Added {what}.")


@transaction.atomic
def put(
    actor: User, edition: Edition, draft: Revision | None, changes: Sequence[Change], title: str
) -> Proposal:
    """Add changes to a draft or, if none is given, to a new proposal with this title."""
    if draft:
        add_changes(actor, draft.proposal, changes)
        return draft.proposal
    proposal = start(actor, edition.route, destinations.timetable_for(edition, changes))
    add_changes(actor, proposal, changes)
    describe(actor, proposal, title=title[:200])
    return proposal


@transaction.atomic
def use_method_value(actor: User, proposal: Proposal, number: int, planning_s: int | None) -> None:
    """Set a change's planning value to the one that the checks offered."""
    change = _numbered(locked_draft(actor, proposal), number)
    if planning_s is None or planning_s != change.method_s or change.is_worded:
        raise Stale(f"Change {number} has been edited since that value was offered.")
    new = change.reworded(planning_s)
    if change.old and new.cells == change.old.cells:
        raise Refused(f"That is the current value. Remove change {number} instead.")
    change.planning_s, change.content = planning_s, None if change.srt else new.as_dict()
    replace_change(actor, proposal, number, change)


@transaction.atomic
def replace_change(
    actor: User, proposal: Proposal, number: int, change: Change, *, seen: str | None = None
) -> None:
    draft = locked_draft(actor, proposal)
    old = _numbered(draft, number)
    if seen is not None and seen != fingerprint(old):
        raise Stale(
            "A colleague has edited this change since you opened it. "
            "Save again to replace their version with yours."
        )
    change.pk, change.revision, change.number = old.pk, draft, number
    _check_targets(proposal, [*draft.changes.exclude(pk=old.pk), change])
    _quote_footnotes(proposal, [change])
    _name_links([change])
    change.save_as(actor)
    note(actor, proposal, "draft.changed", f"Edited change {number}, {change}.")


@transaction.atomic
def remove_change(actor: User, proposal: Proposal, number: int) -> None:
    change = _numbered(locked_draft(actor, proposal), number)
    note(actor, proposal, "draft.changed", f"Removed change {number}, {change}.")
    change.delete_as(actor)


@transaction.atomic
def attach(
    actor: User,
    proposal: Proposal,
    files: Iterable[StoredFile],
    description: str,
    *,
    observations: Observations | None = None,
) -> None:
    draft = locked_draft(actor, proposal)
    for file in files:
        draft.evidence.create(
            file=file, description=description, observations=observations, added_at=clock.now()
        )
        note(actor, proposal, "draft.attached", f"Attached {file}.", sha256=file.sha256)


@transaction.atomic
def detach(actor: User, proposal: Proposal, evidence: Evidence) -> None:
    if evidence.revision != locked_draft(actor, proposal):
        raise Refused("Evidence that has been submitted stays on the record.")
    note(actor, proposal, "draft.detached", f"Removed {evidence}.")
    evidence.delete()


@transaction.atomic
def discard(actor: User, proposal: Proposal) -> None:
    draft = locked_draft(actor, proposal)
    note(actor, proposal, "draft.discarded", f"Discarded the draft of revision {draft.number}.")
    if proposal.number:
        draft.delete_as(actor)
    else:
        proposal.discarded = True
        proposal.save(update_fields=["discarded"])


def copy_in(actor: User, draft: Revision, changes: Iterable[Change]) -> None:
    """Save copies of these changes in a draft, keeping their numbers."""
    names = [field.attname for field in Change._meta.concrete_fields if not field.primary_key]
    copies = [
        Change(**{name: getattr(change, name) for name in names} | {"revision_id": draft.pk})
        for change in changes
    ]
    bulk_create_with_history(copies, Change, default_user=actor, default_date=clock.now())


def note(actor: User, proposal: Proposal, kind: str, summary: str, **data: Any) -> None:
    """Record an event that only the proposal's own organisation can see."""
    record(actor, kind, proposal, summary, private_to=proposal.organisation, **data)


def _numbered(draft: Revision, number: int) -> Change:
    if change := draft.changes.filter(number=number).first():
        return change
    raise Stale(f"Change {number} has been removed from this draft.")


def _quote_footnotes(proposal: Proposal, changes: Sequence[Change]) -> None:
    edition = editions.base_for(proposal.route, proposal.timetable)
    for change in changes:
        sides = [side for side in (change.old, change.new) if side and side.marks]
        if sides and not change.srt:
            printed = editions.around(edition, change.subject)
            anchor = change.base.entry_id if change.base else change.after_id
            at = next((i for i, one in enumerate(printed) if one.entry_id == anchor), 0)
            contents = [one.content for one in printed]
            found = footnotes([*contents[:at], *sides, *contents[at:]])[at : at + len(sides)]
            quoted = (" ".join(note.cells) for notes in found for note in notes)
            change.footnotes = list(dict.fromkeys(quoted))


def _name_links(changes: Sequence[Change]) -> None:
    keyed = [(change, key) for change in changes if (key := change.key)]
    names = places.names_on(key for _, key in keyed)
    for change, key in keyed:
        change.link_name = key.named_link(names)


def _check_targets(proposal: Proposal, changes: list[Change]) -> None:
    first: dict[object, Change] = {}
    for change in changes:
        change.touches = str(change.target or "")
        if change.target and first.setdefault(change.target, change) is not change:
            raise Refused(
                f"Change {first[change.target].number} of this proposal already covers "
                f"{change.key or 'this entry'}. Edit that change instead."
            )
    entries = {change.target for change in changes if change.base}
    if Entry.objects.filter(pk__in=entries).exclude(route=proposal.route).exists():
        raise Refused(f"That entry is not in the {proposal.route} book.")
