"""What operators said, and the answers issued. What the viewer may not read is left out here."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from consultation.cases.display.positions import number_ranges
from consultation.cases.models import (
    Answer,
    Appeal,
    Case,
    Comment,
    Filing,
    Position,
    Response,
    Verdict,
)
from consultation.cases.models.case import Statement
from consultation.cycles import contents
from consultation.dossier.scope import Scope
from proposals.models import Change, Revision
from rulebook.models import Edition, EntryVersion
from tprflow.compiled import compiled
from tprflow.files.models import StoredFile
from tprflow.related import link


@dataclass(frozen=True)
class Said:
    """A response, a comment, an appeal or a filing."""

    statement: Statement
    is_readable: bool
    text: str
    files: list[StoredFile]


@dataclass(frozen=True)
class ShownPosition:
    """One position: on changes of a revision, on an unchanged rule, or on a case as a whole."""

    response: Response
    revision: Revision | None
    numbers: list[int]
    unchanged: EntryVersion | None
    verdict: Verdict
    is_objection: bool
    is_readable: bool
    counter_s: int | None
    reasons: str
    answer: Answer | None
    is_superseded: bool

    @property
    def changes(self) -> str:
        return number_ranges(self.numbers)

    @property
    def case(self) -> Case:
        return self.response.consultee.round.case


def of(scope: Scope) -> list[ShownPosition]:
    """In the order received. The same words on several changes are one point."""
    unchanged, whole = [one.pk for one in scope.unchanged], list(scope.whole)
    positions = _positions(scope.changes, unchanged, whole)
    link(positions, "change", scope.changes)
    link(positions, "response", _responses({one.response_id for one in positions}))
    standing: dict[object, list[Position]] = {}
    for position in positions:
        earlier = standing.get(_topic(position), [])
        timely = [one for one in earlier if not position.supersedes(one)]
        standing[_topic(position)] = [*timely, position]
    points: dict[object, ShownPosition] = {}
    for position in positions:
        point = _shown(scope, position, is_superseded=position not in standing[_topic(position)])
        answered = point.answer and (point.answer.text, point.answer.carried_forward)
        words = (point.verdict, point.counter_s, point.reasons, answered, point.is_superseded)
        same = points.setdefault((point.response, point.revision, point.unchanged, words), point)
        if position.change:
            same.numbers.append(position.change.number)
    return list(points.values())


@compiled
def _positions(changes: list[Change], ids: list[int], whole: list[Case]) -> QuerySet[Position]:
    on_a_case = Q(change=None, response__consultee__round__case__in=whole) if whole else Q()
    found = Position.objects.filter(Q(change__in=changes) | Q(pk__in=ids) | on_a_case)
    ordered = found.order_by("response__received_at", "response", "pk")
    return ordered.select_related("answer", "unchanged")


@compiled
def _responses(ids: set[int]) -> QuerySet[Response]:
    found = Response.objects.filter(pk__in=ids)
    return found.select_related("organisation", "consultee__round__case__proposal")


def responses(scope: Scope, points: list[ShownPosition]) -> list[Said]:
    found = Response.objects.filter(
        Q(pk__in={point.response.pk for point in points})
        | Q(consultee__round__case__in=scope.whole)
    )
    related = found.select_related("organisation").prefetch_related("files")
    return [_said(scope, one, "") for one in related]


def comments(scope: Scope) -> list[Said]:
    found = Comment.objects.filter(case__in=scope.cases).prefetch_related("files")
    related = found.select_related("organisation", "entered_by", "case__proposal")
    return [_said(scope, one, one.text) for one in related]


def filings(scope: Scope) -> list[Said]:
    """One that the viewer may not read is left out: the chronology names its step."""
    found = Filing.objects.filter(case__in=scope.cases).prefetch_related("files")
    related = found.select_related("organisation", "entered_by__organisation")
    return [said for one in related if (said := _said(scope, one, "")).is_readable]


def appeals(scope: Scope) -> list[Said]:
    found = _appeals(scope.changes, list(scope.whole), scope.editions)
    return [_said(scope, one, one.grounds) for one in found]


@compiled
def _appeals(changes: list[Change], whole: list[Case], editions: list[Edition]) -> QuerySet[Appeal]:
    on_changes = Appeal.changes.through.objects.filter(change__in=changes).values("appeal")
    found = Appeal.objects.filter(
        Q(pk__in=on_changes) | Q(case__in=whole) | Q(edition__in=editions)
    )
    related = found.select_related("organisation", "case", "edition")
    return related.prefetch_related("files")


def has_confidences(scope: Scope, statements: list[Said]) -> bool:
    """A reply letter quotes all of an operator's points, even those on other rules."""
    others = Response.objects.filter(consultee__round__case__in=scope.cases, confidential=True)
    every = (*(said.statement for said in statements), *others)
    return any(one.confidential and one.is_readable_by(scope.viewer.organisation) for one in every)


def _topic(position: Position) -> object:
    change, response = position.change, position.response
    if change:
        return (response.organisation_id, change.revision.proposal_id, change.number)
    return (response.consultee_id, position.unchanged_id)


def _shown(scope: Scope, position: Position, *, is_superseded: bool) -> ShownPosition:
    shown = contents.shown_to(
        scope.viewer, contents.Representation(position, getattr(position, "answer", None))
    )
    return ShownPosition(
        response=position.response,
        revision=position.change.revision if position.change else None,
        numbers=[],
        unchanged=position.unchanged,
        verdict=shown.verdict,
        is_objection=position.is_objection,
        is_readable=not shown.is_withheld,
        counter_s=shown.counter_s,
        reasons=shown.reasons,
        answer=shown.answer if shown.answer and shown.answer.issued_at else None,
        is_superseded=is_superseded,
    )


def _said(scope: Scope, statement: Statement, text: str) -> Said:
    if not statement.is_readable_by(scope.viewer.organisation):
        return Said(statement, False, "", [])
    return Said(statement, True, text, list(statement.files.all()))
