"""Writing a draft: its reasons and its evidence."""

from typing import Annotated, Any

from ninja import Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.resources import proposals
from consultation.api.resources.proposals import ProposalOut, RevisionOut
from consultation.api.values import ONE_LINE, Day, Id, In, Line, Out, Text, TimetableKey
from consultation.cases.services import submissions
from proposals import checks, destinations, drafts
from proposals.models import Evidence, Proposal
from rulebook.models import Edition
from tprflow.accounts.models import User
from tprflow.web.request import Request

DRAFT = "/proposals/{int:id}/draft"

router = Router()


class FindingOut(Out):
    message: str
    blocks: bool
    """Whether it stops submission."""
    field: str | None
    change: int | None
    offer_s: int | None
    """A planning value that would put it right."""


class DraftOut(RevisionOut):
    findings: list[FindingOut]


class DraftIn(In):
    """What is left out stays as it is. The draft's findings say what submission still needs."""

    title: Line = ""
    reason: Text = ""
    planned_date: Day | None = None
    timetable: TimetableKey | None = None
    """It is fixed once the proposal is submitted."""
    infrastructure: Text = ""
    """Source data and assumptions."""
    rolling_stock: Text = ""
    """Source data and assumptions."""
    remedies: Text = ""
    """The operational remedies considered. Needed if a value goes up."""
    impact: Text = ""
    """Whether a timetable impact assessment is needed. Needed if a value goes up."""
    related: Annotated[list[Line], Field(max_length=50)] = []
    """The numbers of proposals that should be decided with this one."""
    what_changed: Text = ""
    """Needed from the second revision."""
    dwell_sources: Text = ""
    berth_offsets: Text = ""
    dwell_plan: Text = ""
    dwell_phasing: Text = ""


class ProposalIn(DraftIn):
    """A draft can be incomplete."""

    edition: Id
    """It gives the route and, unless you name another or it has ended, the timetable."""


class EvidenceIn(In):
    file: Id
    description: Annotated[str, Field(max_length=300), ONE_LINE] = ""


def shown(user: User, proposal: Proposal) -> DraftOut:
    draft = lookups.addressed(proposal.revisions_for(user), "draft", submitted_at=None)
    findings = [FindingOut.read(one, field=one.field or None) for one in checks.run(draft)]
    return DraftOut.of(draft, findings=findings)


# One address has one router.
@proposals.router.post("/proposals", response={201: ProposalOut}, summary="Start a proposal")
def start_proposal(request: Request, body: ProposalIn) -> ProposalOut:
    """For an operator, or one of the route's planners."""
    [edition] = lookups.each(Edition.objects.all(), [body.edition], "an edition", "edition")
    timetable = destinations.timetable_for(edition, [])
    proposal = drafts.start(request.user, edition.route, timetable)
    _describe(request.user, proposal, body)
    return proposals.shown(request.user, proposal.pk)


@router.get(DRAFT, response=DraftOut, summary="Read and check a draft")
def read_draft(request: Request, id: int) -> DraftOut:
    return shown(request.user, lookups.proposal(request.user, id))


@router.post(DRAFT, response={201: DraftOut}, summary="Start the next revision")
def start_revision(request: Request, id: int) -> DraftOut:
    """It starts as a copy of the last. The case runs on as it is until you submit."""
    case = lookups.case(request.user, id)
    submissions.start_revision(request.user, case)
    return shown(request.user, case.proposed)


@router.patch(DRAFT, response=DraftOut, summary="Edit a draft")
def edit_draft(request: Request, id: int, body: DraftIn) -> DraftOut:
    proposal = lookups.proposal(request.user, id)
    _describe(request.user, proposal, body)
    return shown(request.user, proposal)


@router.delete(DRAFT, response={204: None}, summary="Discard a draft")
def discard_draft(request: Request, id: int) -> None:
    drafts.discard(request.user, lookups.proposal(request.user, id))


@router.post(f"{DRAFT}/evidence", response={201: DraftOut}, summary="Attach evidence")
def attach_evidence(request: Request, id: int, body: EvidenceIn) -> DraftOut:
    """Every operator can open it once the proposal is notified."""
    proposal = lookups.proposal(request.user, id)
    files = lookups.files(request.user, [body.file], "file")
    drafts.attach(request.user, proposal, files, body.description)
    return shown(request.user, proposal)


@router.delete(
    f"{DRAFT}/evidence/{{int:evidence}}", response={204: None}, summary="Remove evidence"
)
def remove_evidence(request: Request, id: int, evidence: int) -> None:
    proposal = lookups.proposal(request.user, id)
    attached = Evidence.objects.filter(revision__in=proposal.revisions_for(request.user))
    drafts.detach(request.user, proposal, lookups.addressed(attached, "evidence", pk=evidence))


def _describe(user: User, proposal: Proposal, body: DraftIn) -> None:
    given: dict[str, Any] = body.model_dump(exclude_unset=True, exclude={"edition"})
    if body.timetable:
        offered = destinations.timetables_for(proposal)
        given["timetable"] = lookups.timetable(body.timetable, offered, "timetable")
    if body.related:
        given["related"] = sorted({number.upper() for number in body.related})
    drafts.describe(user, proposal, **given)
