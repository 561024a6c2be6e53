"""Appeals, and what the panel made of them."""

from typing import Literal, Self

from django.db.models import Q, QuerySet
from ninja import Query, Router

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.resources.decisions import Rulings, ruling_fields, rulings_on
from consultation.api.values import (
    FileIds,
    FileOut,
    Flag,
    Ids,
    In,
    Instant,
    NamedOut,
    Out,
    Reference,
    Text,
)
from consultation.cases.models import Appeal
from consultation.cases.services import appeals
from proposals.models import Change, Proposal
from tprflow.accounts.models import User
from tprflow.web.request import Request

router = Router()


class AppealOut(Out):
    id: int
    proposal: int | None
    changes: list[int]
    edition: int | None
    """In place of a proposal, for an appeal against another part of an edition."""
    organisation: NamedOut
    lodged_at: Instant
    is_confidential: bool
    is_withheld: bool
    """It is another operator's and confidential: the grounds, files and reference are left out."""
    grounds: str
    files: list[FileOut]
    reference: str
    """The panel's."""
    ruling: str | None
    """`upheld`, `dismissed` or `withdrawn`."""
    determination: str
    determined_at: Instant | None

    @classmethod
    def of(cls, appeal: Appeal, user: User) -> Self:
        is_readable = appeal.is_readable_by(user.organisation)
        return cls.read(
            appeal,
            proposal=appeal.case and appeal.case.proposal_id,
            changes=[one.number for one in appeal.changes.all()],
            edition=appeal.edition_id,
            is_confidential=appeal.confidential,
            is_withheld=not is_readable,
            grounds=appeal.grounds if is_readable else "",
            files=appeal.files.all() if is_readable else [],
            reference=appeal.reference if is_readable else "",
            ruling=appeal.ruling or None,
        )


class AppealIn(In):
    changes: Ids
    """The numbers of those whose outcomes are appealed."""
    grounds: Text
    reference: Reference = ""
    is_confidential: Flag = False
    files: FileIds = []


class DeterminationIn(In):
    ruling: Literal["upheld", "dismissed", "withdrawn"]
    reference: Reference = ""
    """The panel's. Needed unless the appeal is withdrawn or has one already."""
    determination: Text
    """Every operator sees this."""
    rulings: Rulings = []
    """What an upheld appeal directs."""


class AppealFilter(Paging):
    proposal: IdFilter | None = None
    edition: IdFilter | None = None


def appeals_for(user: User) -> QuerySet[Appeal]:
    on_a_proposal = Q(case__proposal__in=Proposal.objects.visible_to(user))
    return Appeal.objects.filter(on_a_proposal | Q(edition__isnull=False))


@router.get("/appeals", response=Page.of(AppealOut), summary="List appeals")
def list_appeals(request: Request, asked: Query[AppealFilter]) -> Page:
    rows = (
        appeals_for(request.user)
        .filter(**asked.lookups(proposal="case__proposal", edition="edition"))
        .select_related("organisation", "case")
        .prefetch_related("changes", "files")
    )
    return paged(request, asked, rows, lambda one: AppealOut.of(one, request.user))


@router.post("/proposals/{int:id}/appeal", response=AppealOut, summary="Record your appeal")
def appeal_decision(request: Request, id: int, body: AppealIn) -> AppealOut:
    """For an operator. It does not refer the appeal to the Access Disputes Secretary for you."""
    user, case = request.user, lookups.case(request.user, id)
    changes = Change.objects.filter(revision=case.proposed.shared_id, number__in=body.changes)
    if unknown := set(body.changes) - {one.number for one in changes}:
        raise invalid(f"{case} has no change {min(unknown)}.", "changes")
    with renaming({"lodged_at": ""}):
        appeal = appeals.lodge(
            user,
            case,
            changes=list(changes),
            grounds=body.grounds,
            reference=body.reference,
            confidential=body.is_confidential,
            files=lookups.files(user, body.files),
        )
    return AppealOut.of(appeal, user)


@router.post(
    "/appeals/{int:id}/determine", response=AppealOut, summary="Record an appeal's outcome"
)
def determine_appeal(request: Request, id: int, body: DeterminationIn) -> AppealOut:
    """For a planner."""
    user = request.user
    appeal = lookups.addressed(appeals_for(user), "appeal", pk=id)
    changes, reference = appeal.changes.all(), body.reference or appeal.reference
    rulings = rulings_on(changes, body.rulings)
    said = {"ruling": body.ruling, "reference": reference, "determination": body.determination}
    with renaming(ruling_fields(changes, body.rulings)):
        appeals.determine(user, appeal, rulings=rulings, **said)
    return AppealOut.of(appeal, user)
