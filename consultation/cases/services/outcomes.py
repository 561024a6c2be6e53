"""Turning a ruling on one change into its outcome, for a decision or an appeal."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from consultation.cases.models import Case, Outcome, Position, Result
from consultation.procedures.table import WITHDRAWN
from proposals import dependencies, times
from proposals.models import Action, Change
from rulebook import editions
from rulebook.content import Content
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
    """Check a ruling on a change, and return its outcome unsaved."""
    field = f"result_{change.number}"
    if ruling.result not in Result.values:
        raise Refused(f"Choose what happens to change {change.number}.", field=field)
    outcome = Outcome(change=change, result=ruling.result)
    if ruling.result != Result.AMEND:
        if outcome.is_adopted:
            outcome.planning_s = _as_printed(change, change.new, change.planning_s)
        return outcome
    if change.action == Action.DELETE:
        raise Refused(f"Change {change.number} is a deletion: accept or reject it.", field=field)
    outcome.planning_s = change.planning_s
    if ruling.planning_s is not None and change.planning_s is not None:
        change.require_possible(ruling.planning_s, field=f"planning_s_{change.number}")
        outcome.planning_s = ruling.planning_s
    amended = change.reworded(outcome.planning_s, ruling.cells)
    outcome.planning_s = _as_printed(change, amended, outcome.planning_s)
    if change.planning_s is not None and ruling.planning_s not in (None, outcome.planning_s):
        message = f"Change {change.number} is in words or bands: write the amended value in them."
        raise Refused(message, field=f"planning_s_{change.number}")
    if amended.cells == change.subject.cells or not any(amended.cells):
        raise Refused(f"Give the amended value or wording of change {change.number}.", field=field)
    if change.old and amended.cells == change.old.cells:
        raise Refused(f"That leaves the rule as it is: reject change {change.number}.", field=field)
    outcome.content = amended.as_dict()
    return outcome


def require_dependencies(case: Case, results: Sequence[Outcome]) -> None:
    """Refuse to adopt a change that needs another which is not going ahead.

    One that another proposal may yet bring in can be waited for: publishing checks again.
    """
    edits = [
        dependencies.Edit(
            one.change, one.change.base.entry_id if one.change.base else None, one.new
        )
        for one in results
        if one.is_adopted
    ]
    for unmet in dependencies.unmet(
        case.route, editions.base_for(case.route, case.timetable), edits
    ):
        if not any(_may_go_ahead(needed, case) for needed in unmet.needs):
            number = unmet.change.number
            raise Refused(
                f"Change {number} cannot be accepted, because {unmet.reason}. What it needs is not "
                f"going ahead for the {case.timetable} timetable. Defer or reject it too.",
                field=f"result_{number}",
            )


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
    """The results in a few words, such as “accepted” or “2 accepted and 1 rejected”."""
    counts = Counter(outcome.get_result_display().lower() for outcome in outcomes)
    if len(counts) == 1:
        return next(iter(counts))
    return wording.listing(f"{number} {result}" for result, number in counts.items())


def _as_printed(change: Change, new: Content | None, planning_s: int | None) -> int | None:
    """Where the value is in words or bands, the wording says what it is."""
    if new is None or planning_s is None or not change.is_worded:
        return planning_s
    return times.planning_value(change.old, new, planning_s)


def _may_go_ahead(needed: Change, case: Case) -> bool:
    proposal = needed.revision.proposal
    if proposal == case.proposal or proposal.current_id != needed.revision_id:
        return False
    if proposal.case.stage == WITHDRAWN or proposal.timetable.order > case.timetable.order:
        return False
    decided = needed.outcomes.filter(superseded=False).exclude(decision=None)
    return all(outcome.is_adopted for outcome in decided)
