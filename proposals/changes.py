"""Building a change from what someone entered. Nothing here is saved."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from proposals import times
from proposals.methodology import limits
from proposals.models import Action, Change
from rulebook.content import Content, Kind
from rulebook.models import EntryVersion
from rulebook.network.models import Srt
from rulebook.notation import Style, Value, half_minutes
from rulebook.readers.values import value_columns
from rulebook.srt import SrtKey
from tprflow.errors import Refused

_STYLES = {Kind.ADJUSTMENT: Style.ADJUSTMENT, Kind.ENGINEERING_ALLOWANCE: Style.ENGINEERING}


@dataclass(frozen=True)
class Working:
    """The working behind a value. If it has no planning value, the method supplies one."""

    technical_s: int | None = None
    planning_s: int | None = None
    departure: str = ""
    calculation: dict[str, Any] | None = None
    calculated_s: int | None = None

    def style_for(self, kind: Kind) -> Style | None:
        """AB+2 and a headway of 2 are different rules, so the calculator decides which this is."""
        is_decided = kind in (Kind.HEADWAY, Kind.ENGINEERING_ALLOWANCE)
        return Style(self.calculation["style"]) if self.calculation and is_decided else None


def value_column(content: Content) -> int | None:
    """The cell that a proposal most likely means to change."""
    values = content.values
    read = [at for at, value in values.items() if value.seconds == content.seconds]
    return read[0] if read else max(values, default=None)


def column_for_row_below(neighbour: Content) -> int | None:
    """The cell that takes the value of a new row, even where its neighbour holds only words."""
    column = value_column(neighbour)
    if column is None and neighbour.kind not in (Kind.ROW, Kind.PLATFORM_LENGTH):
        width = len(neighbour.cells)
        return max(value_columns(neighbour.columns[:width], width), default=None)
    return column


def to_entry(
    shape: Content,
    working: Working,
    *,
    base: EntryVersion | None = None,
    after_id: int | None = None,
    cells: Sequence[str] | None = None,
    column: int | None = None,
    copy_to: int | None = None,
    marks: str | None = None,
    style: Style | None = None,
    reason: str = "",
) -> Change:
    """Amend `base`, or add an entry of that shape. The planning value is written into `column`.

    `copy_to` is a second column that is to say the same. With no `column`, the planning value of a
    row is read from its wording.
    """
    content = replace(shape, cells=tuple(shape.cells if cells is None else cells)).reread(shape)
    change = Change(
        action=Action.AMEND if base else Action.ADD,
        base=base,
        after_id=after_id,
        content=content.as_dict(),
        column=column,
        reason=reason,
    )
    _set_values(change, working, needed=column is not None)
    if base:
        was = base.content.values.get(column) if column is not None else None
        change.current_s = was.seconds if was else base.seconds
    if change.is_worded and change.planning_s is not None:
        _read_from_wording(change, working.planning_s)
    if column is not None and change.planning_s is not None:
        old = shape.values.get(column, Value(0, _STYLES.get(shape.kind, Style.PLAIN)))
        value = Value(change.planning_s, style or old.style, old.marks if marks is None else marks)
        # An untouched value keeps its cell exactly as printed.
        if value != shape.values.get(column) or content.cells[column] != shape.cells[column]:
            content = content.with_value(column, value)
        if copy_to is not None:
            content = content.with_value(copy_to, value)
    if content.kind is Kind.FOOTNOTE and not all(content.cells):
        raise Refused("A footnote needs both its mark and its wording.")
    if not any(content.cells):
        raise Refused("The entry would be empty. Enter its wording, or delete it instead.")
    # Keeping a value that is below the floor is saved, so that the checks can offer a better one.
    awaits_offer = change.is_below_floor and not change.departure
    if base and content.cells == base.content.cells and not awaits_offer:
        raise Refused("This is what the entry says already. Change its value or its wording.")
    change.content = content.as_dict()
    return change


def labelled_restrictive(cell: str, allowance_s: int) -> str:
    """Add the label and allowance that a restrictive-aspect rule must carry (1.2.10)."""
    limits.require_half_minutes(allowance_s, field="allowance_s")
    if allowance_s < 0:
        raise Refused("The allowance cannot be negative.", field="allowance_s")
    return f"{cell} {limits.restrictive_label(allowance_s)}".strip()


def deleting(base: EntryVersion, *, reason: str = "") -> Change:
    return Change(action=Action.DELETE, base=base, current_s=base.seconds, reason=reason)


def to_srt(
    key: SrtKey,
    action: str,
    working: Working,
    *,
    known: Srt | None,
    current_s: int | None = None,
    reason: str = "",
) -> Change:
    """Build a change to a running time. The register's value, `known`, outranks `current_s`."""
    held = known.seconds if known else None
    if key.origin == key.destination:
        raise Refused("A running time is between two different points.", field="destination")
    if action == Action.ADD and held is not None:
        raise Refused(
            f"This running time exists already, at {half_minutes(held)}. Amend it instead.",
            field="action",
        )
    if held is not None and current_s not in (None, held):
        raise Refused(f"The register has {half_minutes(held)} for this.", field="current_s")
    current_s = current_s if held is None else held
    if action != Action.ADD and current_s is None:
        raise Refused(
            "This running time is not in the register, so enter its current value.",
            field="current_s",
        )
    change = Change(action=action, srt=key.as_dict(), base_srt=known, reason=reason)
    change.current_s = None if action == Action.ADD else current_s
    if action != Action.DELETE:
        _set_values(change, working, needed=True)
        if change.planning_s == change.current_s:
            raise Refused("That is the current value, so nothing would change.", field="planning_s")
    return change


def _set_values(change: Change, working: Working, *, needed: bool) -> None:
    planning = working.planning_s if working.planning_s is not None else working.calculated_s
    if planning is None and working.technical_s is not None:
        planning = limits.planning_value(change.basis, working.technical_s)
    if planning is None and needed:
        raise Refused("Enter a technical value, a planning value, or both.", field="planning_s")
    if planning is not None:
        change.require_possible(planning, field="planning_s")
    is_adjustment = change.subject.kind is Kind.ADJUSTMENT
    if (working.technical_s or 0) < 0 <= (planning or 0) and not is_adjustment:
        raise Refused("A technical value cannot be negative.", field="technical_s")
    change.technical_s, change.planning_s = working.technical_s, planning
    change.calculation, change.calculated_s = working.calculation, working.calculated_s
    change.departure = working.departure


def _read_from_wording(change: Change, stated_s: int | None) -> None:
    """Take the planning value from the wording, since the wording is what the book prints."""
    old, new = change.old, change.subject
    change.planning_s = times.planning_value(old, new, stated_s)
    if stated_s is not None and stated_s != change.planning_s:
        raise Refused(
            f"The wording does not say {half_minutes(stated_s)}. Write that time in it, or leave "
            "the planning value blank.",
            field="planning_s",
        )
    if change.planning_s is None:
        return
    if old and times.printed(old):
        change.current_s = max(times.changed(new, old), default=change.planning_s)
    altered = times.changed_by_column(old, new)
    if altered.keys() <= new.values.keys():  # the words have given way to plain times
        holding = (at for at, found in altered.items() if found == [change.planning_s])
        change.column = next(holding, None)
