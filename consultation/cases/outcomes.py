"""Turning a ruling on one change into its outcome, for a decision or an appeal."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from consultation.cases.models import Outcome, Position, Result
from proposals.models import Action, Change
from tprflow import wording
from tprflow.accounts.models import Organisation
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


def floor_fault(
    outcome: Outcome, parties: Sequence[Organisation], positions: Sequence[Position]
) -> Refused | None:
    """A value below the floor needs every party's recorded agreement to that value (1.1.1)."""
    change = outcome.change
    if not change.would_be_below_floor(outcome.planning_s):
        return None
    agreed = {
        one.response.organisation_id
        for one in positions
        if one.change_id == change.pk
        and outcome.planning_s == (one.counter_s if one.is_objection else change.planning_s)
    }
    if others := [one for one in parties if one.pk not in agreed]:
        return Refused(
            f"Change {change.number} would be below its technical value (1.2.6). That needs every "
            f"party's recorded agreement, and there is none from {wording.listing(others)}. "
            "Silence does not count.",
            field=f"result_{change.number}",
        )
    return None


def tally(outcomes: Sequence[Outcome]) -> str:
    """`accepted`, or `2 accepted and 1 rejected`."""
    counts = Counter(outcome.get_result_display().lower() for outcome in outcomes)
    if len(counts) == 1:
        return next(iter(counts))
    return wording.listing(f"{number} {result}" for result, number in counts.items())
