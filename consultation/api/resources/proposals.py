"""Reading proposals, and submitting, notifying and withdrawing them."""

from datetime import date
from typing import Any, Literal, Self

from django.db.models import Prefetch, Q
from ninja import Query, Router
from pydantic import StrictInt

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.resources.rules import WordingOut
from consultation.api.values import (
    FileOut,
    Flag,
    Ids,
    In,
    Instant,
    Line,
    NamedOut,
    Out,
    RouteSlug,
    Seen,
    Text,
    TimetableKey,
)
from consultation.cases.models import Consultee
from consultation.cases.services import notices, submissions
from consultation.procedures import PROCEDURES
from proposals import cautions
from proposals.models import Action, Change, Evidence, Proposal, Revision
from tprflow.accounts.models import User
from tprflow.web.request import Request

DRAFT = "draft"

router = Router()


class ProposalOut(Out):
    id: int
    number: str | None
    """Like `WES-0001`. It is given on submission."""
    title: str
    route: RouteSlug
    timetable: TimetableKey
    organisation: NamedOut
    procedure: str | None
    """`change`, `amended-rules` (D2.2.7), or `cycle` if it is in the twice-yearly revision."""
    stage: str
    """`draft`, `received`, `acknowledged`, `listed`, `consulting`, `drafted`, `deciding`,
    `decided`, `appealed`, `closed` or `withdrawn`."""
    revision: int | None
    """The latest submitted revision that you may see."""
    serial: int
    """Goes up with each step taken. A notice or a decision can give it back as `seen_serial`."""
    created_at: Instant

    @classmethod
    def of(cls, proposal: Proposal, user: User) -> Self:
        case, latest = getattr(proposal, "case", None), proposal.revision_for(user)
        return cls.read(
            proposal,
            number=proposal.number or None,
            title=(latest or proposal.revisions.all()[0]).title,
            procedure=case and case.procedure_key,
            stage=case.stage_key if case else DRAFT,
            revision=latest and latest.number,
            serial=case.serial if case else 0,
        )


class EvidenceOut(Out):
    id: int
    file: FileOut
    description: str
    added_at: Instant


class RevisionOut(Out):
    number: int
    submitted_at: Instant | None
    """Null for a draft, which only its own organisation sees."""
    shared_at: Instant | None
    """When it was opened to every operator."""
    title: str
    reason: str
    planned_date: date | None
    infrastructure: str
    rolling_stock: str
    remedies: str
    impact: str
    related: list[str]
    what_changed: str
    dwell_sources: str
    berth_offsets: str
    dwell_plan: str
    dwell_phasing: str
    evidence: list[EvidenceOut]
    """What this revision added. That of earlier revisions still stands."""

    @classmethod
    def of(cls, revision: Revision, **given: Any) -> Self:
        return cls.read(revision, evidence=revision.evidence.all(), **given)


class SrtOut(Out):
    origin: str
    destination: str
    line: str
    timing_load: str
    starts: str
    ends: str


class CalculationOut(Out):
    calculator: str
    inputs: dict[str, Any] | None
    """Null where the value is one of a very long run."""


class CautionOut(Out):
    label: str
    text: str


class ChangeOut(Out):
    number: int
    """The same in every revision."""
    action: Action
    rule: int | None
    srt: SrtOut | None
    old: WordingOut | None
    new: WordingOut | None
    current_s: int | None
    technical_s: int | None
    planning_s: int | None
    is_below_floor: bool
    cautions: list[CautionOut]
    """A check that could not run, an uplift to be agreed, or a restrictive-aspect rule."""
    calculation: CalculationOut | None
    departure: str
    reason: str

    @classmethod
    def of(cls, change: Change) -> Self:
        kept = change.calculation
        return cls.read(
            change,
            rule=change.base and change.base.entry_id,
            old=WordingOut.of(change.old),
            new=WordingOut.of(change.new),
            cautions=[CautionOut.read(one) for one in cautions.for_change(change)],
            calculation=kept and CalculationOut(calculator=kept["calc"], inputs=kept["inputs"]),
        )


class ProposalFilter(Paging):
    number: Line | None = None
    route: RouteSlug | None = None
    timetable: TimetableKey | None = None
    organisation: IdFilter | None = None
    stage: Line | None = None


def proposal_out(user: User, pk: int) -> ProposalOut:
    return ProposalOut.of(lookups.proposal(user, pk), user)


@router.get("/proposals", response=Page.of(ProposalOut), summary="List proposals")
def list_proposals(request: Request, asked: Query[ProposalFilter]) -> Page:
    """Oldest first. To find one by its number, filter on `number`."""
    filters = asked.filters(
        number="number__iexact", route="route__slug", organisation="organisation"
    )
    stage = Q(case=None) if asked.stage == DRAFT else Q(**asked.filters(stage="case__stage_key"))
    rows = (
        Proposal.objects.visible_to(request.user)
        .filter(stage, lookups.in_timetable(asked.timetable), **filters)
        .select_related("case", "route", "timetable", "organisation", "current", "shared")
        .prefetch_related(Prefetch("revisions", Revision.objects.filter(proposal__current=None)))
    )
    return paged(request, asked, rows.order_by("pk"), lambda one: ProposalOut.of(one, request.user))


@router.get("/proposals/{int:id}", response=ProposalOut, summary="Read a proposal")
def read_proposal(request: Request, id: int) -> ProposalOut:
    return proposal_out(request.user, id)


@router.get(
    "/proposals/{int:id}/revisions",
    response=Page.of(RevisionOut),
    summary="List a proposal's revisions",
)
def list_revisions(request: Request, id: int, asked: Query[Paging]) -> Page:
    rows = lookups.proposal(request.user, id).revisions_for(request.user)
    evidence = Prefetch("evidence", Evidence.objects.select_related("file"))
    return paged(request, asked, rows.prefetch_related(evidence), RevisionOut.of)


@router.get(
    "/proposals/{int:id}/revisions/{int:number}/changes",
    response=Page.of(ChangeOut),
    summary="List a revision's changes",
)
def list_changes(request: Request, id: int, number: int, asked: Query[Paging]) -> Page:
    revisions = lookups.proposal(request.user, id).revisions_for(request.user)
    revision = lookups.addressed(revisions, "revision", number=number)
    return paged(request, asked, revision.changes.all(), ChangeOut.of)


class SubmissionIn(In):
    """The notice, for a planner. An operator sends an empty object."""

    operators: Ids | None = None
    """Leave it out for those on the route or, for a revision, those notified last time."""
    comments: Text = ""
    emergency: Text = ""
    """Why the limits below are shortened (3.4.3). They are in working days."""
    respond_days: StrictInt | None = None
    decide_days: StrictInt | None = None
    appeal_days: StrictInt | None = None
    procedure: Literal["change", "amended-rules"] | None = None
    """Once the timetable has Final Rules, a proposal's first notice can give `amended-rules` to
    revise them under D2.2.7. Nobody is then deemed to agree."""
    period_days: StrictInt | None = None
    """Working days to respond under `amended-rules`, if not the installation's usual number."""

    def notice(self, proposal: Proposal, supported: bool | None = None) -> notices.Notice:
        return notices.Notice(
            operators=notices.suggested(proposal)
            if self.operators is None
            else lookups.operators(self.operators, "operators"),
            supported=supported,
            comments=self.comments,
            shortened=notices.shortened_in(dict(self)),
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


@router.post("/proposals/{int:id}/submit", response=ProposalOut, summary="Submit the draft")
def submit_proposal(request: Request, id: int, body: SubmissionIn) -> ProposalOut:
    """An operator's goes to the planners. A planner's is e-mailed to operators at once."""
    user, proposal = request.user, lookups.proposal(request.user, id)
    if user.is_operator and body.model_fields_set:
        raise invalid("Only a planner gives notice.", min(body.model_fields_set))
    submissions.submit(user, proposal, None if user.is_operator else body.notice(proposal))
    return proposal_out(user, id)


@router.post(
    "/proposals/{int:id}/acknowledge", response=ProposalOut, summary="Acknowledge a proposal"
)
def acknowledge_proposal(request: Request, id: int) -> ProposalOut:
    """For a planner."""
    notices.acknowledge(request.user, lookups.case(request.user, id))
    return proposal_out(request.user, id)


@router.post("/proposals/{int:id}/notify", response=ProposalOut, summary="Notify operators")
def notify_operators(request: Request, id: int, body: NoticeIn) -> ProposalOut:
    """For a planner. It acknowledges the proposal too, if that is still to do."""
    case = lookups.case(request.user, id)
    notice = body.notice(case.proposed, body.is_supported)
    with renaming({"supported": "is_supported"}):
        notices.notify(request.user, case, notice, seen=lookups.seen(body.seen_serial))
    return proposal_out(request.user, id)


@router.post("/proposals/{int:id}/withdraw", response=ProposalOut, summary="Withdraw a proposal")
def withdraw_proposal(request: Request, id: int, body: WithdrawalIn) -> ProposalOut:
    submissions.withdraw(request.user, lookups.case(request.user, id), reason=body.reason)
    return proposal_out(request.user, id)


@router.get(
    "/proposals/{int:id}/notices", response=Page.of(NoticeOut), summary="List who was notified"
)
def list_notices(request: Request, id: int, asked: Query[Paging]) -> Page:
    """One for each operator and revision, with where that operator stands."""
    rows = (
        Consultee.objects.filter(round__case__proposal=lookups.proposal(request.user, id))
        .select_related("organisation", "deadline", "round__revision")
        .prefetch_related("notices__job")
    )
    return paged(request, asked, rows.order_by("pk"), NoticeOut.of)
