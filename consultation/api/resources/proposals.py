"""Reading proposals, their revisions and their changes."""

from datetime import date
from typing import Any, Self

from django.db.models import Prefetch, Q
from ninja import Query, Router

from consultation.api.lookups import addressed, in_timetable, proposal
from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.resources.rules import WordingOut
from consultation.api.values import FileOut, Instant, Line, NamedOut, Out, RouteSlug, TimetableKey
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
            cautions=[CautionOut.read(one) for one in cautions.of(change)],
            calculation=kept and CalculationOut(calculator=kept["calc"], inputs=kept["inputs"]),
        )


class ProposalFilter(Paging):
    number: Line | None = None
    route: RouteSlug | None = None
    timetable: TimetableKey | None = None
    organisation: IdFilter | None = None
    stage: Line | None = None


def shown(user: User, pk: int) -> ProposalOut:
    return ProposalOut.of(proposal(user, pk), user)


@router.get("/proposals", response=Page.of(ProposalOut), summary="List proposals")
def list_proposals(request: Request, asked: Query[ProposalFilter]) -> Page:
    """Oldest first. To find one by its number, filter on `number`."""
    lookups = asked.lookups(
        number="number__iexact", route="route__slug", organisation="organisation"
    )
    stage = Q(case=None) if asked.stage == DRAFT else Q(**asked.lookups(stage="case__stage_key"))
    rows = (
        Proposal.objects.visible_to(request.user)
        .filter(stage, in_timetable(asked.timetable), **lookups)
        .select_related("case", "route", "timetable", "organisation", "current", "shared")
        .prefetch_related(Prefetch("revisions", Revision.objects.filter(proposal__current=None)))
    )
    return paged(request, asked, rows.order_by("pk"), lambda one: ProposalOut.of(one, request.user))


@router.get("/proposals/{int:id}", response=ProposalOut, summary="Read a proposal")
def read_proposal(request: Request, id: int) -> ProposalOut:
    return shown(request.user, id)


@router.get(
    "/proposals/{int:id}/revisions",
    response=Page.of(RevisionOut),
    summary="List a proposal's revisions",
)
def list_revisions(request: Request, id: int, asked: Query[Paging]) -> Page:
    rows = proposal(request.user, id).revisions_for(request.user)
    evidence = Prefetch("evidence", Evidence.objects.select_related("file"))
    return paged(request, asked, rows.prefetch_related(evidence), RevisionOut.of)


@router.get(
    "/proposals/{int:id}/revisions/{int:number}/changes",
    response=Page.of(ChangeOut),
    summary="List a revision's changes",
)
def list_changes(request: Request, id: int, number: int, asked: Query[Paging]) -> Page:
    revisions = proposal(request.user, id).revisions_for(request.user)
    revision = addressed(revisions, "revision", number=number)
    return paged(request, asked, revision.changes.all(), ChangeOut.of)
