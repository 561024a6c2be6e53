"""A proposal's field changes, from django-simple-history."""

from typing import Any

from proposals.models import Change, Proposal, Revision
from tprflow.accounts.history import FieldChange, field_changes
from tprflow.accounts.models import User

_CHANGE_FIELDS = ["action", "srt", "content", "technical_s", "planning_s", "departure", "reason"]


def for_viewer(proposal: Proposal, viewer: User) -> list[FieldChange]:
    """Its own organisation sees every edit. Others see each revision only as it was submitted."""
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
    for record in load(Change, revision_id__in=visible):
        by_number.setdefault(record.number, []).append(record)
    for number, records in by_number.items():
        found += field_changes(seen(records, "revision_id"), f"Change {number}", _CHANGE_FIELDS)
    return found
