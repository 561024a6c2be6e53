"""What a route's revision holds: its proposals, its editions, and the points made on them."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from consultation.cases import parties
from consultation.cases.models import Answer, Case, Outcome, Position, Verdict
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
    found = Outcome.objects.filter(change__in=changes(revision), superseded=False)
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
    about = Q(change__revision__proposal__in=members(revision).values("proposal"))
    about |= Q(change=None, response__consultee__round__case=revision)
    found = Position.objects.filter(Q(change__revision__proposal=only) if only else about)
    related = found.select_related(
        *("response__organisation", "response__consultee__round", "answer", "unchanged"),
        *("change__revision__proposal", "change__base"),
    )
    latest = {}
    for position in related.order_by("response__received_at", "response", "pk"):
        point = Point(position, getattr(position, "answer", None))
        latest[point.organisation.name, point.topic] = point
    return sorted(latest.values(), key=lambda point: point.organisation.name)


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
