"""Submitting a proposal, giving notice of it, and withdrawing it."""

from typing import Annotated, Literal, Self

from ninja import Query, Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.pagination import Page, Paging, paged
from consultation.api.resources import proposals
from consultation.api.resources.proposals import ProposalOut
from consultation.api.values import Flag, Ids, In, Instant, NamedOut, Out, Seen, Text
from consultation.cases.models import Consultee
from consultation.cases.services import notices, submissions
from consultation.procedures import PROCEDURES
from proposals.models import Proposal
from tprflow.web.request import Request

ONE = "/proposals/{int:id}"
_Days = Annotated[int, Field(strict=True)]

router = Router()


class SubmissionIn(In):
    """The notice, for a planner. An operator sends an empty object."""

    operators: Ids | None = None
    """Leave it out for those on the route or, for a revision, those notified last time."""
    comments: Text = ""
    emergency: Text = ""
    """Why the limits below are shortened (3.4.3). They are in working days."""
    respond_days: _Days | None = None
    decide_days: _Days | None = None
    appeal_days: _Days | None = None
    procedure: Literal["change", "amended-rules"] | None = None
    """Once the timetable has Final Rules, a proposal's first notice can give `amended-rules` to
    revise them under D2.2.7. Nobody is then deemed to agree."""
    period_days: _Days | None = None
    """Working days to respond under `amended-rules`, if not the installation's usual number."""

    def notice(self, proposal: Proposal, supported: bool | None = None) -> notices.Notice:
        days = {key: getattr(self, f"{key}_days") for key in ("respond", "decide", "appeal")}
        return notices.Notice(
            operators=notices.suggested(proposal)
            if self.operators is None
            else lookups.operators(self.operators, "operators"),
            supported=supported,
            comments=self.comments,
            shortened={key: length for key, length in days.items() if length is not None},
            emergency=self.emergency,
            procedure=PROCEDURES[self.procedure] if self.procedure else None,
            period=self.period_days,
        )


class NoticeIn(SubmissionIn):
    """For an operator's proposal, `is_supported` and `comments` are needed (3.4.4.5)."""

    is_supported: Flag | None = None
    seen_serial: Seen = None


class WithdrawalIn(In):
    reason: Text


class NoticeOut(Out):
    organisation: NamedOut
    revision: int
    is_supported: bool | None
    comments: str
    emergency: str
    sent_at: Instant | None
    """When the first copy left. Silence is not deemed agreement unless one did."""
    due_at: Instant
    standing: str
    """`awaited`, `answered`, `deemed` (to agree), `silent` or `unnotified`."""

    @classmethod
    def of(cls, consultee: Consultee) -> Self:
        round = consultee.round
        return cls.read(
            consultee,
            revision=round.revision and round.revision.number,
            is_supported=round.supported,
            comments=round.comments,
            emergency=round.emergency,
            sent_at=consultee.notice_left_at,
            due_at=consultee.deadline.due_at,
        )


@router.post(f"{ONE}/submit", response=ProposalOut, summary="Submit the draft")
def submit_proposal(request: Request, id: int, body: SubmissionIn) -> ProposalOut:
    """An operator's goes to the planners. A planner's is e-mailed to operators at once."""
    user, proposal = request.user, lookups.proposal(request.user, id)
    if user.is_operator and body.model_fields_set:
        raise invalid("Only a planner gives notice.", min(body.model_fields_set))
    submissions.submit(user, proposal, None if user.is_operator else body.notice(proposal))
    return proposals.shown(user, id)


@router.post(f"{ONE}/acknowledge", response=ProposalOut, summary="Acknowledge a proposal")
def acknowledge_proposal(request: Request, id: int) -> ProposalOut:
    """For a planner."""
    notices.acknowledge(request.user, lookups.case(request.user, id))
    return proposals.shown(request.user, id)


@router.post(f"{ONE}/notify", response=ProposalOut, summary="Notify operators")
def notify_operators(request: Request, id: int, body: NoticeIn) -> ProposalOut:
    """For a planner. It acknowledges the proposal too, if that is still to do."""
    case = lookups.case(request.user, id)
    notice = body.notice(case.proposed, body.is_supported)
    with renaming({"supported": "is_supported"}):
        notices.notify(request.user, case, notice, seen=lookups.seen(body.seen_serial))
    return proposals.shown(request.user, id)


@router.post(f"{ONE}/withdraw", response=ProposalOut, summary="Withdraw a proposal")
def withdraw_proposal(request: Request, id: int, body: WithdrawalIn) -> ProposalOut:
    submissions.withdraw(request.user, lookups.case(request.user, id), reason=body.reason)
    return proposals.shown(request.user, id)


@router.get(f"{ONE}/notices", response=Page.of(NoticeOut), summary="List who was notified")
def list_notices(request: Request, id: int, asked: Query[Paging]) -> Page:
    """One for each operator and revision, with where that operator stands."""
    rows = (
        Consultee.objects.filter(round__case__proposal=lookups.proposal(request.user, id))
        .select_related("organisation", "deadline", "round__revision")
        .prefetch_related("notices__job")
    )
    return paged(request, asked, rows.order_by("pk"), NoticeOut.of)
