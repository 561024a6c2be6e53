"""Comments on a case. They change nobody's position."""

from collections.abc import Sequence

from django.db import transaction

from consultation.cases import visibility
from consultation.cases.digests import statement_digest
from consultation.cases.models import Case, Comment
from consultation.cases.workflow import actions, parties
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import require
from tprflow.files.models import StoredFile


def followers(case: Case, author: User) -> list[User]:
    """Who is told of a comment: the planners, whoever began the case, and earlier commenters."""
    joined = sorted((one.entered_by for one in case.comments.select_related("entered_by")), key=str)
    everyone = dict.fromkeys([*parties.planners(case), case.kind.author(), *joined])
    return [person for person in everyone if person and person != author and person.is_active]


@transaction.atomic
def comment(
    actor: User,
    case: Case,
    *,
    text: str,
    files: Sequence[StoredFile] = (),
    confidential: bool = False,
) -> Comment:
    actions.begin(actor, case, "discuss")
    said = Comment.objects.create(
        case=case,
        organisation=actor.organisation,
        entered_by=actor,
        entered_at=clock.now(),
        text=require(text, "Write your comment.", field="text"),
        confidential=confidential,
    )
    said.files.set(files)
    summary = "Added a confidential comment." if confidential else "Added a comment."
    sealed = statement_digest(said, files)
    record(actor, "case.discussed", case.subject, summary, digest=sealed)
    readers = [one for one in followers(case, actor) if visibility.can_read(one.organisation, said)]
    parties.tell(readers, "comment", case, comment=said)
    return said
