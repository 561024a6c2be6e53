"""Writing a draft: its reasons, its evidence and its changes."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from ninja import Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.resources import proposals
from consultation.api.resources.proposals import ProposalOut, RevisionOut
from consultation.api.values import (
    ONE_LINE,
    Cells,
    Day,
    Id,
    In,
    Line,
    Out,
    Seconds,
    Text,
    TimetableKey,
)
from consultation.cases.services import submissions
from proposals import blank_entries, calculations, changes, checks, destinations, drafts, times
from proposals.methodology import limits
from proposals.methodology.calculators import CALCULATORS
from proposals.methodology.faults import BadInput
from proposals.models import Action, Change, Evidence, Proposal
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Edition, EntryVersion
from rulebook.network import register
from rulebook.notation import Style
from rulebook.srt import SrtKey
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


# Ninja needs every method of one address to be on the same router.
@proposals.router.post("/proposals", response={201: ProposalOut}, summary="Start a proposal")
def start_proposal(request: Request, body: ProposalIn) -> ProposalOut:
    """For an operator, or one of the route's planners."""
    [edition] = lookups.each(Edition.objects.all(), [body.edition], "an edition", "edition")
    timetable = destinations.timetable_for(edition, [])
    proposal = drafts.start(request.user, edition.route, timetable)
    _describe(request.user, proposal, body)
    return proposals.proposal_out(request.user, proposal.pk)


@router.get(DRAFT, response=DraftOut, summary="Read and check a draft")
def read_draft(request: Request, id: int) -> DraftOut:
    return _draft_out(request.user, lookups.proposal(request.user, id))


@router.post(DRAFT, response={201: DraftOut}, summary="Start the next revision")
def start_revision(request: Request, id: int) -> DraftOut:
    """It starts as a copy of the last. The case runs on as it is until you submit."""
    case = lookups.case(request.user, id)
    submissions.start_revision(request.user, case)
    return _draft_out(request.user, case.proposed)


@router.patch(DRAFT, response=DraftOut, summary="Edit a draft")
def edit_draft(request: Request, id: int, body: DraftIn) -> DraftOut:
    proposal = lookups.proposal(request.user, id)
    _describe(request.user, proposal, body)
    return _draft_out(request.user, proposal)


@router.delete(DRAFT, response={204: None}, summary="Discard a draft")
def discard_draft(request: Request, id: int) -> None:
    drafts.discard(request.user, lookups.proposal(request.user, id))


@router.post(f"{DRAFT}/evidence", response={201: DraftOut}, summary="Attach evidence")
def attach_evidence(request: Request, id: int, body: EvidenceIn) -> DraftOut:
    """Every operator can open it once the proposal is notified."""
    proposal = lookups.proposal(request.user, id)
    files = lookups.files(request.user, [body.file], "file")
    drafts.attach(request.user, proposal, files, body.description)
    return _draft_out(request.user, proposal)


@router.delete(
    f"{DRAFT}/evidence/{{int:evidence}}", response={204: None}, summary="Remove evidence"
)
def remove_evidence(request: Request, id: int, evidence: int) -> None:
    proposal = lookups.proposal(request.user, id)
    attached = Evidence.objects.filter(revision__in=proposal.revisions_for(request.user))
    drafts.detach(request.user, proposal, lookups.addressed(attached, "evidence", pk=evidence))


_PlaceName = Annotated[str, Field(min_length=1, max_length=80), ONE_LINE]


class SrtIn(In):
    origin: _PlaceName
    destination: _PlaceName
    line: Annotated[str, Field(max_length=20), ONE_LINE] = ""
    timing_load: Annotated[str, Field(min_length=1, max_length=60), ONE_LINE]
    starts: Literal["stop", "pass"]
    ends: Literal["stop", "pass"]


class PlaceIn(In):
    section: Annotated[str, Field(min_length=1, max_length=200), ONE_LINE]
    line_of_route: Line = ""
    """Its code, then its name if it is new."""
    location: Line = ""
    table: Annotated[str, Field(max_length=1000), ONE_LINE] = ""


class CalculationIn(In):
    calculator: Line
    inputs: dict[str, Any]
    """They must give one value."""


class ChangeIn(In):
    """Name one of `rule`, `srt` and `place`."""

    action: Action
    rule: Id | None = None
    """The rule to amend or delete, or the one that a new rule follows."""
    srt: SrtIn | None = None
    place: PlaceIn | None = None
    """Where a new rule goes, if it follows no other."""
    kind: Kind | None = None
    """Of a new rule. After another rule it is the same kind, or `footnote`, or `text`."""
    cells: Cells | None = None
    """The whole wording, if that changes. The planning value is written in for you."""
    column: Annotated[int, Field(strict=True, ge=0)] | None = None
    """The cell that takes the planning value, from 0, where a row holds several. For a headway
    with Down and Up columns, the default is the one that `cells` fills."""
    current_s: Seconds | None = None
    """For a running time that is not in the register."""
    technical_s: Seconds | None = None
    calculation: CalculationIn | None = None
    """In place of `technical_s`. Consultees see its working."""
    planning_s: Seconds | None = None
    """Leave it out to have the method's value. If the cell holds bands or words, it is the time
    in them that the technical value is for."""
    allowance_s: Seconds | None = None
    """Makes a headway or a junction margin a restrictive-aspect rule, with this allowance."""
    departure: Text = ""
    """The reason for departing from the national method."""
    reason: Text = ""
    """Only if it differs from the proposal's."""


class ChangesIn(In):
    changes: Annotated[list[ChangeIn], Field(min_length=1, max_length=drafts.MAX_CHANGES)]


@router.post(f"{DRAFT}/changes", response={201: DraftOut}, summary="Add changes")
def add_changes(request: Request, id: int, body: ChangesIn) -> DraftOut:
    """They are numbered on from the last, in the order given."""
    proposal = lookups.proposal(request.user, id)
    drafts.open_draft(request.user, proposal)
    edition = editions.base_for(proposal.route, proposal.timetable)
    named = editions.versions_in(edition).filter(entry__in=[one.rule or 0 for one in body.changes])
    rules = {version.entry_id: version for version in named}
    made = []
    for at, asked in enumerate(body.changes):
        with renaming({"destination": "srt.destination"}, within=f"changes.{at}"):
            made.append(_change(asked, edition, rules))
    with renaming({"": "changes"}):
        drafts.add_changes(request.user, proposal, made)
    return _draft_out(request.user, proposal)


@router.delete(f"{DRAFT}/changes/{{int:number}}", response={204: None}, summary="Remove a change")
def remove_change(request: Request, id: int, number: int) -> None:
    drafts.remove_change(request.user, lookups.proposal(request.user, id), number)


def _draft_out(user: User, proposal: Proposal) -> DraftOut:
    draft = lookups.addressed(proposal.revisions_for(user), "draft", submitted_at=None)
    findings = [FindingOut.read(one, field=one.field or None) for one in checks.run(draft)]
    return DraftOut.of(draft, findings=findings)


def _describe(user: User, proposal: Proposal, body: DraftIn) -> None:
    given: dict[str, Any] = body.model_dump(exclude_unset=True, exclude={"edition"})
    if body.timetable:
        offered = destinations.timetables_for(proposal)
        given["timetable"] = lookups.timetable(body.timetable, offered, "timetable")
    if body.related:
        given["related"] = sorted({number.upper() for number in body.related})
    drafts.describe(user, proposal, **given)


def _change(asked: ChangeIn, edition: Edition | None, rules: dict[int, EntryVersion]) -> Change:
    if sum(map(bool, (asked.rule, asked.srt, asked.place))) != 1:
        raise invalid("Name one of rule, srt and place.", None)
    if asked.srt:
        key = SrtKey(**asked.srt.model_dump())
        known, working = register.latest([key]).get(key), _working(asked, None)
        return changes.to_srt(
            key, asked.action, working, known=known, current_s=asked.current_s, reason=asked.reason
        )
    if asked.place:
        shape = _placed(asked, asked.place, edition)
        return _to_entry(asked, shape, len(shape.cells) - 1 if shape.kind.is_row else None)
    if (rule := rules.get(asked.rule or 0)) is None:
        raise invalid(f"{asked.rule} is not a rule in {edition or 'this timetable'}.", "rule")
    if asked.action == Action.DELETE:
        return changes.deleting(rule, reason=asked.reason)
    column = _column(asked, rule.content)
    if asked.action == Action.AMEND:
        return _to_entry(asked, rule.content, column, base=rule)
    kind = asked.kind or rule.content.kind
    if kind.is_row and kind != rule.content.kind:
        raise invalid("A row is of the same kind as the row that it follows.", "kind")
    shape = blank_entries.beside(rule.content, kind)
    return _to_entry(asked, shape, column if kind.is_row else None, after_id=rule.entry_id)


def _column(asked: ChangeIn, rule: Content) -> int | None:
    if asked.column is not None:
        if asked.column not in rule.values.keys() | rule.directions.keys():
            raise invalid("That cell does not hold a time.", "column")
        return asked.column
    cells = dict(enumerate(asked.cells or ()))
    filled = [at for at in rule.directions if cells.get(at)]
    usual = changes.value_column(rule)
    if len(filled) == 1 and usual in rule.directions:
        return filled[0]
    if usual is None and asked.action == Action.ADD:
        is_timed = (
            asked.technical_s is not None or asked.calculation or asked.planning_s is not None
        )
        fallback = changes.column_for_row_below(rule)
        is_blank = fallback is not None and not filled and not cells.get(fallback)
        if is_timed and is_blank and rule.directions:
            raise invalid("Say which column takes the value: Down or Up.", "column")
        return fallback if is_timed and is_blank else None
    return usual


def _placed(asked: ChangeIn, place: PlaceIn, edition: Edition | None) -> Content:
    if asked.action != Action.ADD or edition is None:
        raise invalid("A place is only for adding a rule to a book.", "place")
    if asked.kind not in blank_entries.STANDARD:
        raise invalid(f"Choose from {', '.join(blank_entries.STANDARD)}.", "kind")
    where = place.model_dump(exclude={"line_of_route"})
    return blank_entries.placed(
        blank_entries.standard(asked.kind), edition, line=place.line_of_route, **where
    )


def _to_entry(asked: ChangeIn, shape: Content, column: int | None, **where: Any) -> Change:
    lookups.require_fit(asked.cells, shape, "cells")
    cells, working, style = tuple(asked.cells or shape.cells), _working(asked, shape.kind), None
    if working.calculation and shape.kind in (Kind.HEADWAY, Kind.ENGINEERING_ALLOWANCE):
        style = Style(working.calculation["style"])
    if asked.allowance_s is not None:
        cells = _restrictive(shape, cells, column, asked.allowance_s)
    worded = replace(shape, cells=cells)
    written = worded.values.get(column) if column is not None else None
    if not written and column in times.by_column(worded):  # bands are kept as they were typed
        column = None
    if column is not None and working.technical_s is working.planning_s is None:
        if written:
            working = replace(working, planning_s=written.seconds)
        elif cells[column]:  # words in place of a time
            column = None
    return changes.to_entry(
        shape,
        working,
        cells=cells,
        column=column,
        marks=written.marks if written else None,
        style=style or (written.style if written else None),
        reason=asked.reason,
        **where,
    )


def _restrictive(
    shape: Content, cells: tuple[str, ...], column: int | None, allowance_s: int
) -> tuple[str, ...]:
    at = max(set(range(len(cells))) - {column, *shape.directions}, default=None)
    if at is None or shape.kind not in (Kind.HEADWAY, Kind.JUNCTION_MARGIN):
        raise invalid("Only a headway or a junction margin can have this.", "allowance_s")
    label = changes.labelled_restrictive(limits.split_restrictive(cells[at])[0], allowance_s)
    return (*cells[:at], label, *cells[at + 1 :])


def _working(asked: ChangeIn, kind: Kind | None) -> changes.Working:
    """`kind` is None for a running time."""
    if asked.calculation is None:
        return changes.Working(asked.technical_s, asked.planning_s, asked.departure)
    if asked.technical_s is not None:
        raise invalid("Give this or a calculation, not both.", "technical_s")
    calculator = CALCULATORS.get(asked.calculation.calculator)
    if not (calculator and calculator.proposes and calculator.kind == kind):
        raise invalid("That is not a calculator for this kind of rule.", "calculation.calculator")
    try:
        records = calculations.records(calculator.run(asked.calculation.inputs))
    except BadInput as error:
        field = ".".join(filter(None, ["calculation.inputs", error.field]))
        raise invalid(str(error), field) from None
    if len(records) != 1:
        raise invalid(
            f"These give {len(records)} values. A change takes one.", "calculation.inputs"
        )
    return calculations.working(records[0], asked.planning_s, asked.departure)
