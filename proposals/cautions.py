"""The warnings that are shown beside a change's value wherever it is read."""

from dataclasses import dataclass

from proposals import times
from proposals.methodology import limits
from proposals.models import Change
from rulebook.content import Content, Kind
from rulebook.notation import half_minutes

# The calculator input that holds each kind of uplift, and the clause that asks for agreement.
_UPLIFTS = {
    "srt": ("uplift_percent", "1.4.5"),
    "engineering_allowance": ("percent", "1.4.5"),
    "junction_margin": ("uplift_percent", "1.6.6"),
    "headway": ("uplift_s", "1.5.3"),
    "platform_reoccupation": ("uplift_s", "1.7.6"),
}
_ROUNDING_CLAUSES = {Kind.HEADWAY: "1.5.3", Kind.JUNCTION_MARGIN: "1.6.6"}


@dataclass(frozen=True)
class Caution:
    label: str
    text: str


def for_change(change: Change) -> list[Caution]:
    found = []
    if why := why_floor_is_unchecked(change, change.new):
        text = f"It could not be fully checked against a technical value (1.2.6), because {why}."
        found.append(Caution("Not checked", text))
    if added := uplift(change):
        found.append(Caution("Needs agreement", f"It includes {added}."))
    if is_restrictive(change.new):
        text = "The rule and its allowance apply only together (1.2.10)."
        found.append(Caution("Restrictive-aspect rule", text))
    return found


def why_floor_is_unchecked(change: Change, new: Content | None) -> str:
    """Say why a changed time was not compared with a technical value, or return "".

    `new` is the entry as it is proposed, or as it was decided.
    """
    if change.srt or new is None:
        return ""
    changed = times.changed_by_column(change.old, new)
    if change.technical_s is None:
        is_worked_out = change.calculation is not None  # a paragraph on dwells and spare time
        return "no technical value is given" if changed and not is_worked_out else ""
    if change.column is None:
        return "its wording is not a single time"
    own = new.values.get(change.column)
    if own and any(time != own.seconds for many in changed.values() for time in many):
        return "another time in the row changes too"
    return ""


def uplift(change: Change) -> str:
    """Describe what the value adds to plain rounding, or return "" if it adds nothing."""
    calculation = change.calculation or {}
    key, clause = _UPLIFTS.get(calculation.get("calc", ""), ("", ""))
    planning, method = change.planning_s, change.method_s
    if amount := (calculation.get("inputs") or {}).get(key):
        size = f"{amount}%" if key.endswith("percent") else f"{half_minutes(amount)} min"
    elif change.basis is limits.Basis.MINIMUM and planning and method and planning > method:
        size = f"{half_minutes(planning - method)} min"
        clause = _ROUNDING_CLAUSES.get(change.subject.kind, "1.1.1")
    else:
        return ""
    return f"an uplift of {size}, which the affected parties must agree ({clause})"


def is_restrictive(content: Content | None) -> bool:
    """Whether it is a headway or a margin for running on restrictive signal aspects."""
    if content is None or content.kind not in (Kind.HEADWAY, Kind.JUNCTION_MARGIN):
        return False
    return limits.is_restrictive(content.cells)
