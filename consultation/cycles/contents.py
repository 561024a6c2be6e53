"""What a route cycle holds: its proposals, its editions, and the operators' representations."""

from dataclasses import dataclass, replace

from django.db.models import Prefetch, QuerySet, prefetch_related_objects

from consultation.cases import visibility
from consultation.cases.models import Answer, Case, Outcome, Position, Response, Verdict
from consultation.cases.workflow import parties
from consultation.procedures.table import WITHDRAWN
from consultation.publishing.amendments import cells, identity
from consultation.publishing.models import Amendment
from proposals.models import Change, Proposal, Revision
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition
from tprflow.accounts.models import Organisation, User

# What a representation is about: a change, by its `identity`, or an entry, by its id.
Topic = tuple[int, int] | int


@dataclass(frozen=True)
class Representation:
    """An operator's current position on one topic, or a late one that stands beside it."""

    position: Position
    answer: Answer | None
    follows_timely: bool = False

    @property
    def organisation(self) -> Organisation:
        return self.position.response.organisation

    @property
    def topic(self) -> Topic:
        change, unchanged = self.position.change, self.position.unchanged
        if change:
            return identity(change)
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
        if change is None or not _is_superseded(change):
            return False
        current = change.revision.proposal.current
        assert current
        now = next((one for one in current.changes.all() if one.number == change.number), None)
        return now is None or cells(now.new) != cells(change.new)

    @property
    def is_unanswered(self) -> bool:
        return self.position.is_objection and self.answer is None


@dataclass(frozen=True)
class ShownRepresentation:
    """A representation as one person may see it, without whatever they may not read."""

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
    if not visibility.can_read(user.organisation, position.response):
        return ShownRepresentation(representation, None, "", None, is_withheld=True)
    if answer and not visibility.can_read_answer(user, answer):
        answer = None
    return ShownRepresentation(representation, position.counter_s, position.reasons, answer, False)


def route_cycle_of(member: Case) -> Case:
    """Return the route cycle that a proposal is in."""
    return Case.objects.route_cycles().get(route=member.route_id, timetable=member.timetable_id)


def members(route_cycle: Case) -> QuerySet[Case]:
    """Return the cases of the route cycle's proposals, apart from any that is withdrawn."""
    live = route_cycle.kind.members().exclude(stage_key=WITHDRAWN.key)
    return live.select_related("proposal__current", "organisation").order_by("proposal__serial")


def changes(route_cycle: Case) -> QuerySet[Change]:
    """Return the changes in each proposal's latest revision."""
    current = _changes().filter(revision__in=members(route_cycle).values("proposal__current"))
    return current.order_by("revision__proposal__serial", "number")


def outcomes(route_cycle: Case) -> dict[int, Outcome]:
    """Return the rulings on those changes, by change id."""
    found = Outcome.objects.filter(change__in=changes(route_cycle), superseded=False)
    found = found.select_related("defer_to").prefetch_related(Prefetch("change", _changes()))
    return {one.change_id: one for one in found}


def edition(route_cycle: Case, kind: str) -> Edition | None:
    known = editions.for_route(route_cycle.route)
    return known.filter(timetable=route_cycle.timetable_id, kind=kind).last()


def drafted(route_cycle: Case) -> QuerySet[Amendment]:
    """Return what the Draft Rules changed."""
    amendments = Amendment.objects.filter(edition=edition(route_cycle, Edition.Kind.DRAFT))
    return amendments.prefetch_related(Prefetch("change", _changes()))


def operators(route_cycle: Case) -> list[Organisation]:
    """Return the operators that were sent the Draft Rules, or until then those on the route."""
    asked = parties.notified(route_cycle) or route_cycle.route.operators.filter(is_active=True)
    return sorted(asked, key=lambda one: one.name)


def representations(route_cycle: Case) -> list[Representation]:
    """Return each operator's latest position on each topic, on a notice or on the Draft Rules."""
    proposals = members(route_cycle).values("proposal")
    on_changes = _latest(Position.objects.filter(change__revision__proposal__in=proposals))
    found = [*on_changes, *_on_unchanged(route_cycle)]
    return sorted(found, key=lambda one: one.organisation.name)


def representations_on(proposal: Proposal) -> list[Representation]:
    return _latest(Position.objects.filter(change__revision__proposal=proposal))


def objections_to_unchanged(route_cycle: Case) -> list[Representation]:
    return [one for one in _on_unchanged(route_cycle) if one.position.is_objection]


def carried_in(route_cycle: Case) -> list[Representation]:
    """Return the objections that the route's previous cycle left unsettled."""
    own = Case.objects.route_cycles().filter(route=route_cycle.route_id).select_related("timetable")
    earlier = [one for one in own if one.timetable.order < route_cycle.timetable.order]
    if not earlier:
        return []
    made = representations(max(earlier, key=lambda one: one.timetable.order))
    return [
        one for one in made if one.answer and one.answer.carried_forward and one.answer.issued_at
    ]


def deferred_here(route_cycle: Case) -> QuerySet[Proposal]:
    """Return the proposals deferred to this timetable that are yet to be submitted again."""
    waiting = Proposal.objects.filter(
        route=route_cycle.route_id, timetable=route_cycle.timetable_id, serial=None, discarded=False
    )
    return waiting.exclude(follows=None).select_related("follows__shared", "organisation")


def _changes() -> QuerySet[Change]:
    revisions = Revision.objects.select_related("proposal__case")
    return Change.objects.prefetch_related(Prefetch("revision", revisions))


def _is_superseded(change: Change) -> bool:
    return change.revision_id != change.revision.proposal.current_id


def _on_unchanged(route_cycle: Case) -> list[Representation]:
    on_draft = Position.objects.filter(response__consultee__round__case=route_cycle)
    return _latest(on_draft.filter(change=None))


def _latest(positions: QuerySet[Position]) -> list[Representation]:
    """Drop the superseded positions. A late one follows the timely one, and does not replace it."""
    responses = Response.objects.select_related("organisation", "consultee__round")
    positions = positions.select_related("answer").prefetch_related(
        "unchanged", Prefetch("change", _changes()), Prefetch("response", responses)
    )
    latest: dict[tuple[Organisation, Topic], list[Representation]] = {}
    for position in positions.order_by("response__received_at", "response_id", "pk"):
        made = Representation(position, getattr(position, "answer", None))
        key = (made.organisation, made.topic)
        timely = [one for one in latest.get(key, ()) if not position.supersedes(one.position)]
        latest[key] = [*timely, replace(made, follows_timely=True) if timely else made]
    found = [one for own in latest.values() for one in own]
    # `is_on_other_wording` compares each of these with the change as it now stands.
    superseded = filter(_is_superseded, filter(None, (one.position.change for one in found)))
    prefetch_related_objects(list(superseded), "revision__proposal__current__changes")
    return sorted(found, key=lambda one: one.organisation.name)
