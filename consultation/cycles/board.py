"""The board, where planners rule on changes and answer objections for the Final Rules (D2.2.5).

Operators see none of this work until the Final Rules are issued.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction

from consultation.cases.dates import timetables
from consultation.cases.models import Answer, Case, Outcome, Result
from consultation.cases.services import decisions, outcomes
from consultation.cases.services.outcomes import Ruling
from consultation.cases.workflow import actions, steps
from consultation.cycles import contents
from consultation.cycles.contents import Representation
from consultation.publishing.amendments import cells, identity
from consultation.publishing.models import Amendment
from proposals.models import Change
from rulebook.models import Timetable
from rulebook.notation import half_minutes
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, Stale, require


@dataclass(frozen=True)
class Grounds:
    reasons: str
    criteria: Sequence[str]
    weighing: str
    defer_to: Timetable | None = None


@dataclass(frozen=True)
class Row:
    """One change on the board, with its ruling and what operators have said about it."""

    change: Change
    outcome: Outcome | None
    representations: list[Representation]
    drafted: Amendment | None

    @property
    def old_value(self) -> str:
        """The old value in the Draft Rules, which may be newer than the one in the proposal."""
        change, old = self.change, self.drafted.old if self.drafted else None
        if old and change.column is not None and cells(old) != cells(change.old):
            return old.cells[change.column]
        return "" if change.current_s is None else half_minutes(change.current_s)

    @property
    def unanswered(self) -> list[Representation]:
        return [one for one in self.representations if one.is_unanswered]

    @property
    def state(self) -> str:
        """A short digest that changes with the row's ruling, responses and answers."""
        said = [(p.position.pk, p.answer and p.answer.text) for p in self.representations]
        return digest([self.change.pk, self.outcome and self.outcome.pk, said])[:12]


def rows(route_cycle: Case) -> list[Row]:
    decided = contents.outcomes(route_cycle)
    drafted = {identity(one.change): one for one in contents.drafted(route_cycle)}
    by_topic = defaultdict(list)
    for representation in contents.representations(route_cycle):
        by_topic[representation.topic].append(representation)
    return [
        Row(one, decided.get(one.pk), by_topic[identity(one)], drafted.get(identity(one)))
        for one in contents.changes(route_cycle)
    ]


def floor_fault(route_cycle: Case, row: Row, outcome: Outcome) -> Refused | None:
    if not row.change.would_be_below_floor(outcome.planning_s):
        return None
    proposer = row.change.revision.proposal.organisation_id
    parties = [one for one in contents.operators(route_cycle) if one.pk != proposer]
    counting = [one.position for one in row.representations if not one.follows_timely]
    return outcomes.floor_fault(outcome, parties, counting)


@transaction.atomic
def rule(
    actor: User,
    route_cycle: Case,
    rulings: Mapping[int, Ruling],
    grounds: Grounds,
    *,
    answer: str = "",
    seen: str | None = None,
) -> None:
    """Rule on changes, by id, replacing earlier rulings. `answer` goes to their open objections."""
    actions.begin(actor, route_cycle, "rule")
    chosen = [row for row in rows(route_cycle) if row.change.pk in rulings]
    if not rulings or len(chosen) != len(rulings):
        raise Stale("Choose changes that are on the board now. One may have been revised.")
    _require_unchanged(chosen, seen)
    decisions.require_reasons(grounds.reasons, grounds.criteria, grounds.weighing)
    made = [_outcome(actor, route_cycle, row, rulings[row.change.pk], grounds) for row in chosen]
    Outcome.objects.filter(change__in=rulings).delete()
    Outcome.objects.bulk_create(made)
    names = wording.listing(dict.fromkeys(one.change.revision.proposal for one in made))
    how_many = wording.count(len(made), "change")
    summary = f"Ruled, for the Final Rules, on {how_many} in {names}: {outcomes.tally(made)}."
    record(actor, "board.ruled", route_cycle, summary, private_to=actor.organisation)
    if answer.strip():
        waiting = {one.position.pk: answer for row in chosen for one in row.unanswered}
        _answer(actor, route_cycle, waiting, ())
    steps.take(actor, route_cycle, "rule")


@transaction.atomic
def answer(
    actor: User,
    route_cycle: Case,
    answers: Mapping[int, str],
    *,
    carried: Sequence[int] = (),
    seen: str | None = None,
) -> None:
    """Answer objections, by position id. Those in `carried` go on, unsettled, to the next cycle."""
    actions.begin(actor, route_cycle, "rule")
    made = contents.representations(route_cycle)
    if answers.keys() - {one.position.pk for one in made if one.position.is_objection}:
        raise Stale("The operator has changed that response since you opened this page.")
    if seen:
        topics = {one.topic for one in made if one.position.pk in answers}
        _require_unchanged(
            [one for one in rows(route_cycle) if identity(one.change) in topics], seen
        )
    _answer(actor, route_cycle, answers, carried)
    steps.take(actor, route_cycle, "rule")


def row_of(route_cycle: Case, change_id: int) -> Row:
    for row in rows(route_cycle):
        if row.change.pk == change_id:
            return row
    raise Refused("That change has been revised or withdrawn, so it is no longer on the board.")


@transaction.atomic
def rule_and_answer(
    actor: User,
    route_cycle: Case,
    row: Row,
    ruling: Ruling | None,
    grounds: Grounds,
    answers: Mapping[int, str],
    *,
    carried: Sequence[int],
    seen: str,
) -> None:
    """Save one row's form. Answers may come without a ruling, but reasons would then be lost."""
    if ruling:
        rule(actor, route_cycle, {row.change.pk: ruling}, grounds, seen=seen)
    elif grounds.reasons or not answers:
        raise Refused("Choose what happens to the change.", field=f"result_{row.change.number}")
    answer(actor, route_cycle, answers, carried=carried, seen=None if ruling else seen)


def _require_unchanged(chosen: Sequence[Row], seen: str | None) -> None:
    """Refuse if any of these rows has changed since the form listed their states in `seen`."""
    states = set(seen.split()) if seen else {row.state for row in chosen}
    if moved := [row.change for row in chosen if row.state not in states]:
        names = wording.listing(f"change {one.number} of {one.revision.proposal}" for one in moved)
        raise Stale(
            f"A decision, answer or response has been saved on {names} since you opened this "
            "page. Check it as it now stands, then send this again."
        )


def _answer(
    actor: User, route_cycle: Case, answers: Mapping[int, str], carried: Sequence[int]
) -> None:
    for pk, text in answers.items():
        text = require(text, "Write the answer.", field=f"answer_{pk}")
        Answer.objects.update_or_create(
            position_id=pk, defaults={"text": text, "carried_forward": pk in carried}
        )
    if answers:
        summary = f"Answered {wording.count(len(answers), 'objection')}, for the Final Rules."
        record(actor, "board.answered", route_cycle, summary, private_to=actor.organisation)


def _outcome(actor: User, route_cycle: Case, row: Row, ruling: Ruling, grounds: Grounds) -> Outcome:
    outcome = outcomes.outcome_of(row.change, ruling)
    if refusal := floor_fault(route_cycle, row, outcome):
        raise Refused(f"{row.change.revision.proposal}: {refusal}", field=refusal.field)
    if outcome.result == Result.DEFER:
        if not grounds.defer_to or grounds.defer_to.order <= route_cycle.timetable.order:
            raise Refused("Choose a later timetable for what is deferred.", field="defer_to")
        outcome.defer_to = timetables.stored(grounds.defer_to)
    outcome.ruled_by, outcome.reasons = actor, grounds.reasons
    outcome.criteria, outcome.weighing = sorted(grounds.criteria), grounds.weighing
    return outcome
