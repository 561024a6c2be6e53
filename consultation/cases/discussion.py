"""Talk about a case. It changes nobody's position."""

from collections.abc import Sequence

from django.db import transaction

from consultation.cases import acting, parties
from consultation.cases.models import Case, Comment
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import require
from tprflow.files.models import StoredFile


def followers(case: Case, author: User) -> list[User]:
    """The planners, whoever began it, and whoever has joined in."""
    joined = User.objects.filter(pk__in=case.comments.values("entered_by"))
    first = case.proposal.author if case.proposal else case.filings.all()[0].entered_by
    everyone = dict.fromkeys([*parties.planners(case), first, *joined])
    return [person for person in everyone if person != author]


@transaction.atomic
def comment(
    actor: User,
    case: Case,
    *,
    text: str,
    files: Sequence[StoredFile] = (),
    confidential: bool = False,
) -> Comment:
    acting.begin(actor, case, "discuss")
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
    sealed = digest([said.text, [file.sha256 for file in files]])
    record(actor, "case.discussed", case.subject, summary, digest=sealed)
    readers = [one for one in followers(case, actor) if said.is_readable_by(one.organisation)]
    parties.tell(readers, "comment", case, comment=said)
    return said
