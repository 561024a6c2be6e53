"""What a route's revision holds: its proposals, its editions, and the points made on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.db.models import QuerySet
from django.utils.functional import cached_property

from consultation.cases.models import Answer, Case, Outcome, Position, Response, Verdict
from consultation.cases.workflow import parties
from consultation.procedures.cycle import CYCLE_PROPOSAL, ROUTE_CYCLE
from consultation.procedures.table import WITHDRAWN
from consultation.publishing.amendments import cells
from consultation.publishing.models import Amendment
from proposals.models import Change, Proposal, Revision
from proposals.models.change import changes_of
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition
from tprflow.accounts.models import Organisation, User
from tprflow.compiled import compiled
from tprflow.related import link

# What a point is about: a change, the same through its proposal's revisions, or an entry.
Topic = tuple[int, int] | int


def topic_of(change: Change) -> Topic:
    return (change.revision.proposal_id, change.number)


@dataclass(frozen=True)
class Representation:
    """An operator's current position on one topic, or a late one that stands beside it."""

    position: Position
    answer: Answer | None
    follows_timely: bool = False

    @cached_property
    def organisation(self) -> Organisation:
        return self.position.response.organisation

    @cached_property
    def topic(self) -> Topic:
        change, unchanged = self.position.change, self.position.unchanged
        if change:
            return topic_of(change)
        assert unchanged
        return unchanged.entry_id

    @property
    def subject(self) -> Content:
        change, unchanged = self.position.change, self.position.unchanged
        if change:
            return change.subject
        assert unchanged
        return unchanged.content

    @property
    def is_on_other_wording(self) -> bool:
        """Whether the proposal has been revised, since this was said, to say something else."""
        change = self.position.change
        if change is None or change.revision_id == change.revision.proposal.current_id:
            return False
        now = Change.objects.filter(
            revision=change.revision.proposal.current_id, number=change.number
        ).first()
        return now is None or cells(now.new) != cells(change.new)

    @property
    def is_unanswered(self) -> bool:
        return self.position.is_objection and self.answer is None


@dataclass(frozen=True)
class ShownRepresentation:
    """A point as one person may see it: what they may not read is left out here."""

    representation: Representation
    counter_s: int | None
    reasons: str
    answer: Answer | None
    is_withheld: bool

    @property
    def verdict(self) -> Verdict:
        return Verdict(self.representation.position.verdict)


def shown_to(user: User, representation: Representation) -> ShownRepresentation:
    position, answer = representation.position, representation.answer
    if not position.response.is_readable_by(user.organisation):
        return ShownRepresentation(representation, None, "", None, is_withheld=True)
    is_open = answer is not None and (answer.issued_at is not None or not user.is_operator)
    return ShownRepresentation(
        representation, position.counter_s, position.reasons, answer if is_open else None, False
    )


def route_cycle_of(member: Case) -> Case:
    """The revision that a proposal is in."""
    [route_cycle] = _route_cycle_of(member)
    return route_cycle


@compiled
def _route_cycle_of(member: Case) -> QuerySet[Case]:
    return Case.objects.filter(
        procedure_key=ROUTE_CYCLE.key, route=member.route_id, timetable=member.timetable_id
    )


def members(route_cycle: Case) -> QuerySet[Case]:
    """Its proposals, less any withdrawn."""
    cases = Case.objects.filter(
        procedure_key=CYCLE_PROPOSAL.key,
        route=route_cycle.route_id,
        timetable=route_cycle.timetable_id,
    )
    live = cases.exclude(stage_key=WITHDRAWN.key)
    return live.select_related("proposal__current", "organisation").order_by("proposal__serial")


def changes(route_cycle: Case) -> list[Change]:
    """Those of each proposal's latest revision."""
    found = _with_proposals(changes_of(_current(route_cycle)))
    return sorted(found, key=lambda one: (one.revision.proposal.serial, one.number))


@compiled
def _current(route_cycle: Case) -> QuerySet:
    """Each proposal's latest revision, by id."""
    return members(route_cycle).order_by().values_list("proposal__current", flat=True)


def _with_proposals(changes: list[Change]) -> list[Change]:
    """Many share a revision, so each of those is read once."""
    link(changes, "revision", _revisions({one.revision_id for one in changes}))
    return changes


@compiled
def _revisions(ids: set[int]) -> QuerySet[Revision]:
    return Revision.objects.filter(pk__in=ids).select_related("proposal__case").order_by()


def _link(rows: Sequence[Amendment | Position], known: Sequence[Change]) -> None:
    """Give each its change, reading only those that are not known."""
    missing = {one.change_id for one in rows if one.change_id} - {one.pk for one in known}
    link(rows, "change", [*known, *_with_proposals(_changes(missing))])


@compiled
def _changes(ids: set[int]) -> QuerySet[Change]:
    return Change.objects.filter(pk__in=ids).order_by()


def outcomes(route_cycle: Case) -> dict[int, Outcome]:
    """By change id."""
    return outcomes_of(changes(route_cycle))


def outcomes_of(changes: list[Change]) -> dict[int, Outcome]:
    found = _outcomes(changes)
    link(found, "change", changes)
    return {one.change_id: one for one in found}


@compiled
def _outcomes(changes: list[Change]) -> QuerySet[Outcome]:
    return Outcome.objects.filter(change__in=changes, superseded=False).select_related("defer_to")


def edition(route_cycle: Case, kind: str) -> Edition | None:
    own = (
        one
        for one in editions.every(route_cycle.route)
        if one.timetable_id == route_cycle.timetable_id
    )
    return next((one for one in reversed(list(own)) if one.kind == kind), None)


def drafted(route_cycle: Case, known: Sequence[Change] = ()) -> list[Amendment]:
    """What the Draft Rules changed. `known` are changes that have been read already."""
    found = _amendments(edition(route_cycle, Edition.Kind.DRAFT))
    _link(found, known)
    return found


@compiled
def _amendments(edition: Edition | None) -> QuerySet[Amendment]:
    return Amendment.objects.filter(edition=edition)


def operators(route_cycle: Case) -> list[Organisation]:
    """Those asked about the Draft Rules, or until then those on the route."""
    asked = parties.notified(route_cycle) or route_cycle.route.operators.filter(is_active=True)
    return sorted(asked, key=lambda one: one.name)


def representations(
    route_cycle: Case, only: Proposal | None = None, known: Sequence[Change] = ()
) -> list[Representation]:
    """Each operator's latest position on each topic, whether on a notice or on the Draft Rules.

    A late position comes after the timely one, which it does not replace.
    """
    on_changes = _on_changes([only.pk] if only else _proposals(route_cycle))
    _link(on_changes, known)
    return _latest(on_changes if only else [*on_changes, *_on_unchanged(route_cycle)])


def representations_on_unchanged(route_cycle: Case) -> list[Representation]:
    return _latest(_on_unchanged(route_cycle))


def _latest(positions: list[Position]) -> list[Representation]:
    """By operator, and then in the order in which each topic was first answered."""
    responses = _responses({one.response_id for one in positions})
    link(positions, "response", responses)
    turn = {one.pk: at for at, one in enumerate(responses)}
    answers = {one.position_id: one for one in _answers(responses)}
    latest: dict[tuple[str, Topic], list[Representation]] = {}
    for one in sorted(
        positions, key=lambda one: (not one.change_id, turn[one.response_id], one.pk)
    ):
        representation = Representation(one, answers.get(one.pk))
        key = (representation.organisation.name, representation.topic)
        timely = [held for held in latest.get(key, ()) if not one.supersedes(held.position)]
        latest[key] = [
            *timely,
            replace(representation, follows_timely=True) if timely else representation,
        ]
    return [
        representation
        for key in sorted(latest, key=lambda key: key[0])
        for representation in latest[key]
    ]


@compiled
def _proposals(route_cycle: Case) -> QuerySet:
    return members(route_cycle).order_by().values_list("proposal", flat=True)


@compiled
def _on_changes(proposal_ids: list[int]) -> QuerySet[Position]:
    said = Position.objects.filter(change__revision__proposal__in=proposal_ids)
    return said.order_by()


@compiled
def _on_unchanged(route_cycle: Case) -> QuerySet[Position]:
    said = Position.objects.filter(change=None, response__consultee__round__case=route_cycle)
    return said.select_related("unchanged").order_by()


@compiled
def _responses(ids: set[int]) -> QuerySet[Response]:
    return Response.objects.filter(pk__in=ids).select_related("organisation", "consultee__round")


@compiled
def _answers(responses: list[Response]) -> QuerySet[Answer]:
    return Answer.objects.filter(position__response__in=responses)


def carried_in(route_cycle: Case) -> list[Representation]:
    """Objections that the route's previous revision left unsettled."""
    earlier = [
        one for one in _of_route(route_cycle) if one.timetable.order < route_cycle.timetable.order
    ]
    if not earlier:
        return []
    previous = max(earlier, key=lambda one: one.timetable.order)
    return [
        p
        for p in representations(previous)
        if p.answer and p.answer.carried_forward and p.answer.issued_at
    ]


@compiled
def _of_route(route_cycle: Case) -> QuerySet[Case]:
    route_cycles = Case.objects.filter(procedure_key=ROUTE_CYCLE.key, route=route_cycle.route_id)
    return route_cycles.select_related("timetable")


@compiled
def deferred_here(route_cycle: Case) -> QuerySet[Proposal]:
    """Proposals deferred to this timetable that their proposer has yet to submit again."""
    waiting = Proposal.objects.filter(
        route=route_cycle.route_id, timetable=route_cycle.timetable_id, serial=None, discarded=False
    )
    return waiting.exclude(follows=None).select_related("follows__shared", "organisation")
