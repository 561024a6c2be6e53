"""Evidence that comes after submission."""

from collections.abc import Sequence

from django.db import transaction

from consultation.cases import steps
from consultation.cases.models import Case
from consultation.evidence import announcing
from proposals.models import Evidence
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import NotAllowed, Refused, require
from tprflow.files.models import StoredFile


def why_not(user: User, case: Case) -> Refused | None:
    if not (case.proposed.is_written_by(user) or case.route.is_planned_by(user)):
        return NotAllowed(
            f"Only the proposer, or a planner for the {case.route} route, can add evidence. "
            "Attach your files to a response or a comment instead."
        )
    return announcing.why_closed(case)


@transaction.atomic
def add(actor: User, case: Case, files: Sequence[StoredFile], description: str) -> list[Evidence]:
    steps.lock(case)
    if refusal := why_not(actor, case):
        raise refusal
    if not files:
        raise Refused("Choose at least one file.", field="files")
    description = require(description, "Say what the files show.", field="description")
    revision = case.proposed.current
    assert revision
    added = [
        revision.evidence.create(
            file=file, description=description, added_at=clock.now(), added_later_by=actor
        )
        for file in files
    ]
    summary = f"Added evidence to revision {revision.number}"
    summary += f": {wording.listing(files)}." if announcing.is_notified(case) else "."
    record(actor, "evidence.added", case.proposed, summary, sha256=[one.sha256 for one in files])
    announcing.announce(actor, case, "added", files=files, description=description)
    return added
