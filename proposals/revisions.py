"""Submitting a draft, opening the next revision, carrying changes forward, and their history.

The services of a case call these functions. They check permission and hold the transaction.
"""

from collections.abc import Sequence
from typing import Any

from django.db.models import Max

from proposals import checks, drafts, outlooks
from proposals.models import Change, Evidence, Proposal, Revision
from rulebook.models import Timetable
from tprflow import clock
from tprflow.accounts.history import FieldChange, field_changes
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, Stale

_CHANGE_FIELDS = ["action", "srt", "content", "technical_s", "planning_s", "departure", "reason"]


def fingerprint(revision: Revision) -> str:
    changes = [drafts.fingerprint(change) for change in revision.changes.all()]
    files = revision.evidence.filter(added_later_by=None).values_list("file__sha256", flat=True)
    return digest([drafts.filled(drafts.statement_of(revision)), changes, list(files)])


def freeze(actor: User, proposal: Proposal, *, seen: str | None = None) -> Revision:
    """Submit the draft, numbering the proposal if it is the first. The caller locks the route."""
    draft = drafts.locked_draft(actor, proposal)
    if seen is not None and seen != fingerprint(draft):
        raise Stale("The draft has changed since you opened this page. Check it again below.")
    if blocking := [finding for finding in checks.run(draft) if finding.blocks]:
        raise Refused(f"The proposal is not ready. {blocking[0].message}")
    if not proposal.serial:
        last = proposal.route.proposals.aggregate(last=Max("serial"))["last"] or 0
        proposal.serial = last + 1
        proposal.number = f"{proposal.route.series}-{proposal.serial:04}"
    draft.submitted_at = clock.now()
    draft.save_as(actor)
    proposal.current = draft
    proposal.save()
    proposal.copy_titles(draft)
    summary = f"Submitted revision {draft.number} of {proposal}."
    record(actor, "proposal.submitted", proposal, summary, digest=fingerprint(draft))
    return draft


def share(actor: User, proposal: Proposal) -> Revision:
    """Open the submitted revision, and its evidence, to every participant."""
    revision = proposal.shared = proposal.current
    assert revision
    revision.shared_at = revision.shared_at or clock.now()
    revision.save_as(actor)
    proposal.save(update_fields=["shared"])
    proposal.copy_titles(revision)
    return revision


def reopen(actor: User, proposal: Proposal) -> Revision:
    """Return the draft of the next revision, starting it as a copy of the last if need be."""
    if draft := proposal.draft:
        return draft
    last = proposal.current
    assert last
    statement = drafts.statement_of(last) | {"what_changed": ""}
    draft = Revision(proposal=proposal, number=last.number + 1, **statement)
    draft.save_as(actor)
    drafts.copy_in(actor, draft, last.changes.all())
    drafts.note(actor, proposal, "draft.started", f"Started revision {draft.number}.")
    return draft


def carry(
    actor: User,
    proposal: Proposal,
    changes: Sequence[Change],
    *,
    timetable: Timetable,
    organisation: Organisation,
) -> Proposal:
    """Start a linked draft with some of a proposal's changes, and its reasons and evidence.

    If the planned date is impossible in the new timetable, that timetable's first day is used. If
    that day has passed, the author has to give a new date.
    """
    assert proposal.current
    follower = Proposal.objects.create(
        route=proposal.route,
        timetable=timetable,
        organisation=organisation,
        author=proposal.author if organisation == proposal.organisation else actor,
        created_at=clock.now(),
        follows=proposal,
    )
    statement = drafts.statement_of(proposal.current) | {"what_changed": ""}
    draft, outlook = (
        Revision(proposal=follower, number=1, **statement),
        outlooks.for_timetable(timetable),
    )
    if draft.planned_date and outlook.date_fault(draft.planned_date):
        draft.planned_date = outlook.first_day if outlook.is_to_come else None
    draft.save_as(actor)
    follower.copy_titles(draft)
    drafts.copy_in(actor, draft, changes)
    for one in evidence_of(proposal.current):
        kept = ("file_id", "description", "observations_id", "added_at")
        draft.evidence.create(**{name: getattr(one, name) for name in kept})
    record(actor, "draft.carried", follower, f"Carried forward from {proposal}.")
    return follower


def submitted(proposal: Proposal, user: User) -> list[Revision]:
    """Return the submitted revisions that this person may see."""
    return list(proposal.revisions_for(user).exclude(submitted_at=None))


def evidence_of(revision: Revision) -> list[Evidence]:
    """Return the evidence attached to this revision and to the earlier ones."""
    return evidence_of_each([revision])[revision.pk]


def evidence_of_each(revisions: list[Revision]) -> dict[int, list[Evidence]]:
    by_proposal: dict[int, list[Evidence]] = {one.proposal_id: [] for one in revisions}
    found = Evidence.objects.filter(revision__proposal__in=list(by_proposal))
    for evidence in found.select_related("revision", "file", "added_later_by__organisation"):
        by_proposal[evidence.revision.proposal_id].append(evidence)
    return {
        one.pk: [e for e in by_proposal[one.proposal_id] if e.revision.number <= one.number]
        for one in revisions
    }


def history_for(proposal: Proposal, viewer: User) -> list[FieldChange]:
    """List the edits. Other organisations see each revision only as it was submitted."""
    visible = list(proposal.revisions_for(viewer).values_list("pk", flat=True))
    own = viewer.organisation_id == proposal.organisation_id

    def seen(records: list[Any], revision_key: str) -> list[Any]:
        if own:
            return records
        return list({getattr(record, revision_key): record for record in records}.values())

    def load(model: type[Revision | Change], **where: Any) -> list[Any]:
        records = model.history.filter(**where).select_related("history_user")
        return list(records.order_by("history_id"))

    statements = seen(load(Revision, id__in=visible, shared_at=None), "id")
    found = field_changes(statements, "Proposal", list(Revision.STATEMENT))
    by_number: dict[int, list[Any]] = {}
    for row in load(Change, revision_id__in=visible):
        by_number.setdefault(row.number, []).append(row)
    for number, records in by_number.items():
        found += field_changes(seen(records, "revision_id"), f"Change {number}", _CHANGE_FIELDS)
    return found
