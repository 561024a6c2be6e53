"""The planners' work between the Draft and Final Rules (D2.2.5). Operators see none of it yet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.functional import cached_property

from consultation.cases.dates import timetables
from consultation.cases.models import Answer, Case, Outcome, Result
from consultation.cases.services import decisions, outcomes
from consultation.cases.services.outcomes import Ruling
from consultation.cases.workflow import actions, steps
from consultation.cycles import contents
from consultation.cycles.contents import Representation
from consultation.publishing.amendments import cells
from consultation.publishing.models import Amendment
from proposals.models import Change
from rulebook.models import Timetable
from rulebook.notation import half_minutes
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, Stale, require

# The planners' work between the Draft and Final Rules (D2.2.5). Operators see none of it yet.


@dataclass(frozen=True)
class Grounds:
    reasons: str
    criteria: Sequence[str]
    weighing: str
    defer_to: Timetable | None = None


@dataclass(frozen=True)
class Row:
    change: Change
    outcome: Outcome | None
    representations: list[Representation]
    drafted: Amendment | None

    @property
    def is_drafted(self) -> bool:
        return self.drafted is not None

    @property
    def old_value(self) -> str:
        """As the Draft Rules give it: the rule may have moved on since the change was written."""
        change, old = self.change, self.drafted.old if self.drafted else None
        if old and change.column is not None and cells(old) != cells(change.old):
            return old.cells[change.column]
        return "" if change.current_s is None else half_minutes(change.current_s)

    @cached_property
    def unanswered(self) -> list[Representation]:
        return [
            representation
            for representation in self.representations
            if representation.is_unanswered
        ]

    @property
    def state(self) -> str:
        """A short mark that differs once its ruling, a response or an answer has changed."""
        said = [(p.position.pk, p.answer and p.answer.text) for p in self.representations]
        return digest([self.change.pk, self.outcome and self.outcome.pk, said])[:12]


def state_of(shown: Sequence[Row]) -> str:
    """What a form showed of the board, for `seen`."""
    return " ".join(row.state for row in shown)


def _require_unchanged(chosen: Sequence[Row], seen: str | None) -> None:
    """Work on other changes does not make a form stale."""
    states = set(seen.split()) if seen else {row.state for row in chosen}
    if moved := [row.change for row in chosen if row.state not in states]:
        names = wording.listing(f"change {one.number} of {one.revision.proposal}" for one in moved)
        raise Stale(
            f"A decision, answer or response has been saved on {names} since you opened this "
            "page. Check it as it now stands, then send this again."
        )


def rows(route_cycle: Case) -> list[Row]:
    changes = contents.changes(route_cycle)
    decided, by_topic = contents.outcomes_of(changes), dict[contents.Topic, list[Representation]]()
    for representation in contents.representations(route_cycle, known=changes):
        by_topic.setdefault(representation.topic, []).append(representation)
    drafted = {contents.topic_of(one.change): one for one in contents.drafted(route_cycle, changes)}
    topics = {change: contents.topic_of(change) for change in changes}
    return [
        Row(change, decided.get(change.pk), by_topic.get(topic, []), drafted.get(topic))
        for change, topic in topics.items()
    ]


def objections_to_unchanged(route_cycle: Case) -> list[Representation]:
    return [
        one
        for one in contents.representations_on_unchanged(route_cycle)
        if one.position.is_objection
    ]


def floor_fault(route_cycle: Case, row: Row, outcome: Outcome) -> Refused | None:
    if not row.change.would_be_below_floor(outcome.planning_s):
        return None
    proposer = row.change.revision.proposal.organisation_id
    parties = [one for one in contents.operators(route_cycle) if one.pk != proposer]
    counting = [
        representation.position
        for representation in row.representations
        if not representation.follows_timely
    ]
    return outcomes.floor_fault(outcome, parties, counting)


@transaction.atomic
def rule(
    actor: User,
    route_cycle: Case,
    rulings: Mapping[int, outcomes.Ruling],
    grounds: Grounds,
    *,
    answer: str = "",
    seen: str | None = None,
) -> None:
    """Decide changes, by id, replacing any earlier ruling. `answer` meets their open objections."""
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
        waiting = {
            representation.position.pk: answer
            for row in chosen
            for representation in row.unanswered
        }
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
    """Answers by position id. Those in `carried` are unsettled, and go on to the next revision."""
    actions.begin(actor, route_cycle, "rule")
    objections = {
        p.position.pk for p in contents.representations(route_cycle) if p.position.is_objection
    }
    if answers.keys() - objections:
        raise Stale("The operator has changed that response since you opened this page.")
    if seen:
        answered = [
            r for r in rows(route_cycle) if any(p.position.pk in answers for p in r.representations)
        ]
        _require_unchanged(answered, seen)
    _answer(actor, route_cycle, answers, carried)
    steps.take(actor, route_cycle, "rule")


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


def _outcome(
    actor: User, route_cycle: Case, row: Row, ruling: outcomes.Ruling, grounds: Grounds
) -> Outcome:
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


# One change on the board: finding it, and saving its answers and its ruling together.


def row_of(route_cycle: Case, change_id: int) -> Row:
    for row in rows(route_cycle):
        if row.change.pk == change_id:
            return row
    raise Refused("That change has been revised or withdrawn, so it is no longer on the board.")


@transaction.atomic
def save(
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
    """Answers can be saved before there is a ruling. Reasons cannot: they would be lost."""
    if ruling:
        rule(actor, route_cycle, {row.change.pk: ruling}, grounds, seen=seen)
    elif grounds.reasons or not answers:
        raise Refused("Choose what happens to the change.", field=f"result_{row.change.number}")
    answer(actor, route_cycle, answers, carried=carried, seen=None if ruling else seen)
