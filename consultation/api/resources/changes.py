"""Adding changes to a draft, and removing them."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from ninja import Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.resources import drafts
from consultation.api.values import ONE_LINE, Cells, Id, In, Line, Seconds, Text
from proposals import calculations, changes, shapes, times
from proposals import drafts as proposal_drafts
from proposals.methodology import limits
from proposals.methodology.calculators import CALCULATORS
from proposals.methodology.faults import BadInput
from proposals.models import Action, Change
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Edition, EntryVersion
from rulebook.network import register
from rulebook.notation import Style
from rulebook.srt import SrtKey
from tprflow.web.request import Request

router = Router()

_Point = Annotated[str, Field(min_length=1, max_length=80), ONE_LINE]


class SrtIn(In):
    origin: _Point
    destination: _Point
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
    changes: Annotated[list[ChangeIn], Field(min_length=1, max_length=proposal_drafts.MAX_CHANGES)]


@router.post(f"{drafts.DRAFT}/changes", response={201: drafts.DraftOut}, summary="Add changes")
def add_changes(request: Request, id: int, body: ChangesIn) -> drafts.DraftOut:
    """They are numbered on from the last, in the order given."""
    proposal = lookups.proposal(request.user, id)
    proposal_drafts.open_draft(request.user, proposal)
    edition = editions.standing(proposal.route, proposal.timetable)
    named = editions.versions_in(edition).filter(entry__in=[one.rule or 0 for one in body.changes])
    rules = {version.entry_id: version for version in named}
    made = []
    for at, asked in enumerate(body.changes):
        with renaming({"destination": "srt.destination"}, within=f"changes.{at}"):
            made.append(_change(asked, edition, rules))
    with renaming({"": "changes"}):
        proposal_drafts.add_changes(request.user, proposal, made)
    return drafts.shown(request.user, proposal)


@router.delete(
    f"{drafts.DRAFT}/changes/{{int:number}}", response={204: None}, summary="Remove a change"
)
def remove_change(request: Request, id: int, number: int) -> None:
    proposal_drafts.remove_change(request.user, lookups.proposal(request.user, id), number)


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
    shape = shapes.beside(rule.content, kind)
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
    if asked.kind not in shapes.STANDARD:
        raise invalid(f"Choose from {', '.join(shapes.STANDARD)}.", "kind")
    where = place.model_dump(exclude={"line_of_route"})
    return shapes.placed(shapes.standard(asked.kind), edition, line=place.line_of_route, **where)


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
