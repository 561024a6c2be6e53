"""What a route's revision holds: its proposals, its editions, and the points made on them."""

from dataclasses import dataclass

from django.db.models import Prefetch, QuerySet

from consultation.cases import parties
from consultation.cases.models import Answer, Case, Outcome, Position, Response, Verdict
from consultation.procedures.cycle import CYCLE, REVISION
from consultation.procedures.table import WITHDRAWN
from consultation.publishing.items import cells
from consultation.publishing.models import Amendment
from proposals.models import Change, Proposal
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition
from tprflow.accounts.models import Organisation, User

# What a point is about: a change, the same through its proposal's revisions, or an entry.
Topic = tuple[int, int] | int


def topic_of(change: Change) -> Topic:
    return (change.revision.proposal_id, change.number)


@dataclass(frozen=True)
class Point:
    """An operator's current position on one topic."""

    position: Position
    answer: Answer | None

    @property
    def organisation(self) -> Organisation:
        return self.position.response.organisation

    @property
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
class ShownPoint:
    """A point as one person may see it: what they may not read is left out here."""

    point: Point
    counter_s: int | None
    reasons: str
    answer: Answer | None
    is_withheld: bool

    @property
    def verdict(self) -> Verdict:
        return Verdict(self.point.position.verdict)


def shown_to(user: User, point: Point) -> ShownPoint:
    position, answer = point.position, point.answer
    if not position.response.is_readable_by(user.organisation):
        return ShownPoint(point, None, "", None, is_withheld=True)
    is_open = answer is not None and (answer.issued_at is not None or not user.is_operator)
    return ShownPoint(
        point, position.counter_s, position.reasons, answer if is_open else None, False
    )


def of(member: Case) -> Case:
    """The revision that a proposal is in."""
    return Case.objects.get(
        procedure_key=REVISION.key, route=member.route_id, timetable=member.timetable_id
    )


def members(revision: Case) -> QuerySet[Case]:
    """Its proposals, less any withdrawn."""
    cases = Case.objects.filter(
        procedure_key=CYCLE.key, route=revision.route_id, timetable=revision.timetable_id
    )
    live = cases.exclude(stage_key=WITHDRAWN.key)
    return live.select_related("proposal__current", "organisation").order_by("proposal__serial")


def changes(revision: Case) -> QuerySet[Change]:
    """Those of each proposal's latest revision."""
    current = Change.objects.filter(revision__in=members(revision).values("proposal__current"))
    ordered = current.order_by("revision__proposal__serial", "number")
    return ordered.select_related("revision__proposal__case")


def outcomes(revision: Case) -> dict[int, Outcome]:
    """By change id."""
    # As a list: with this many joins, PostgreSQL would apply a subquery last.
    current = list(members(revision).values_list("proposal__current", flat=True))
    found = Outcome.objects.filter(change__revision__in=current, superseded=False)
    related = found.select_related("change__base", "change__revision__proposal__case", "defer_to")
    return {outcome.change_id: outcome for outcome in related}


def edition(revision: Case, kind: str) -> Edition | None:
    return editions.of(revision.route).filter(timetable=revision.timetable_id, kind=kind).last()


def drafted(revision: Case) -> list[Amendment]:
    """What the Draft Rules changed."""
    found = Amendment.objects.filter(edition=edition(revision, Edition.Kind.DRAFT))
    return list(found.select_related("change__base", "change__revision__proposal__case"))


def operators(revision: Case) -> list[Organisation]:
    """Those asked about the Draft Rules, or until then those on the route."""
    asked = parties.notified(revision) or revision.route.operators.filter(is_active=True)
    return sorted(asked, key=lambda one: one.name)


def points(revision: Case, only: Proposal | None = None) -> list[Point]:
    """Each operator's latest position on each topic, whether on a notice or on the Draft Rules."""
    proposals = [only.pk] if only else list(members(revision).values_list("proposal", flat=True))
    on_changes = _latest(Position.objects.filter(change__revision__proposal__in=proposals))
    found = on_changes if only else [*on_changes, *points_on_unchanged(revision)]
    return sorted(found, key=lambda point: point.organisation.name)


def points_on_unchanged(revision: Case) -> list[Point]:
    found = _latest(Position.objects.filter(change=None, response__consultee__round__case=revision))
    return sorted(found, key=lambda point: point.organisation.name)


def _latest(positions: QuerySet[Position]) -> list[Point]:
    """Many positions share a response or a change, so those are read once each."""
    related = positions.select_related("answer", "unchanged").prefetch_related(
        Prefetch("response", Response.objects.select_related("organisation", "consultee__round")),
        Prefetch("change", Change.objects.select_related("revision__proposal")),
    )
    latest = {}
    for position in related.order_by("response__received_at", "response", "pk"):
        point = Point(position, getattr(position, "answer", None))
        latest[point.organisation.name, point.topic] = point
    return list(latest.values())


def carried_in(revision: Case) -> list[Point]:
    """Objections that the route's previous revision left unsettled."""
    revisions = Case.objects.filter(procedure_key=REVISION.key, route=revision.route_id)
    earlier = [
        one
        for one in revisions.select_related("timetable")
        if one.timetable.order < revision.timetable.order
    ]
    if not earlier:
        return []
    previous = max(earlier, key=lambda one: one.timetable.order)
    return [
        p for p in points(previous) if p.answer and p.answer.carried_forward and p.answer.issued_at
    ]


def deferred_here(revision: Case) -> QuerySet[Proposal]:
    """Proposals deferred to this timetable that their proposer has yet to submit again."""
    waiting = Proposal.objects.filter(
        route=revision.route_id, timetable=revision.timetable_id, serial=None, discarded=False
    )
    return waiting.exclude(follows=None).select_related("follows__shared", "organisation")
