"""Talk about a case. It changes nobody's position."""

from collections.abc import Iterable, Sequence

from django.db import transaction
from django.db.models import QuerySet

from consultation.cases.models import Case, Comment, Filing
from consultation.cases.workflow import actions, parties
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.compiled import compiled
from tprflow.errors import require
from tprflow.files.models import StoredFile


def followers(case: Case, author: User, said: Iterable[Comment]) -> list[User]:
    """The planners, whoever began it, and whoever has joined in."""
    joined = sorted((one.entered_by for one in said), key=str)
    everyone = dict.fromkeys([*parties.planners(case), *_first_writer(case), *joined])
    return [person for person in everyone if person != author and person.is_active]


@compiled
def _first_writer(case: Case) -> QuerySet[User]:
    if case.proposal_id:
        return User.objects.filter(pk=case.proposed.author_id)
    return User.objects.filter(pk__in=Filing.objects.filter(case=case).values("entered_by")[:1])


@compiled
def comments(case: Case) -> QuerySet[Comment]:
    said = Comment.objects.filter(case=case).select_related("organisation", "entered_by")
    return said.prefetch_related("files")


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
    sealed = digest([said.text, [file.sha256 for file in files]])
    record(actor, "case.discussed", case.subject, summary, digest=sealed)
    everyone = followers(case, actor, comments(case))
    readers = [one for one in everyone if said.is_readable_by(one.organisation)]
    parties.tell(readers, "comment", case, comment=said)
    return said
