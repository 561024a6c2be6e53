"""Turning a ruling on one change into its outcome, for a decision or an appeal."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from consultation.cases.models import Outcome, Result
from proposals.models import Action, Change
from tprflow import wording
from tprflow.errors import Refused


@dataclass(frozen=True)
class Ruling:
    """To amend, give a planning value, the entry's cells, or both."""

    result: str
    planning_s: int | None = None
    cells: Sequence[str] | None = None


def outcome_of(change: Change, ruling: Ruling) -> Outcome:
    """Not yet saved."""
    field = f"result_{change.number}"
    if ruling.result not in Result.values:
        raise Refused(f"Choose what happens to change {change.number}.", field=field)
    outcome = Outcome(change=change, result=ruling.result)
    if ruling.result != Result.AMEND:
        outcome.planning_s = change.planning_s if outcome.is_adopted else None
        return outcome
    if change.action == Action.DELETE:
        raise Refused(f"Change {change.number} is a deletion: accept or reject it.", field=field)
    outcome.planning_s = change.planning_s
    if ruling.planning_s is not None and change.planning_s is not None:
        change.require_possible(ruling.planning_s, field=f"planning_s_{change.number}")
        outcome.planning_s = ruling.planning_s
    amended = change.reworded(outcome.planning_s, ruling.cells)
    if amended.cells == change.subject.cells or not any(amended.cells):
        raise Refused(f"Give the amended value or wording of change {change.number}.", field=field)
    if change.old and amended.cells == change.old.cells:
        raise Refused(f"That leaves the rule as it is: reject change {change.number}.", field=field)
    outcome.content = amended.as_dict()
    return outcome


def tally(outcomes: Sequence[Outcome]) -> str:
    """`accepted`, or `2 accepted and 1 rejected`."""
    counts = Counter(outcome.get_result_display().lower() for outcome in outcomes)
    if len(counts) == 1:
        return next(iter(counts))
    return wording.listing(f"{number} {result}" for result, number in counts.items())
