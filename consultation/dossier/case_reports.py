"""The report on each case in a scope: what was proposed, what was said, and how it ended.

Text that the viewer may not read is removed here, so that no template can show it by mistake.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from django.db.models import Prefetch, Q, QuerySet, TextField

from consultation.cases import visibility
from consultation.cases.display.positions import number_ranges
from consultation.cases.models import (
    Answer,
    Appeal,
    Case,
    Comment,
    Consultee,
    Decision,
    Filing,
    Outcome,
    Position,
    Response,
    Round,
    Verdict,
)
from consultation.cases.models.case import Statement
from consultation.dossier.scope import Scope
from consultation.publishing.models import Amendment
from proposals import assurance, revisions
from proposals.models import Assessment, Change, Evidence, Grade, Grading, Revision
from rulebook.models import EntryVersion

_FOUNDATIONS = {assurance.MODEL: "The model", assurance.TRAIN_SETUP: "The train set-up"}


@dataclass(frozen=True)
class ShownAppeal:
    appeal: Appeal
    is_readable: bool
    grounds: str


@dataclass(frozen=True)
class ShownComment:
    comment: Comment
    is_readable: bool
    text: str


class ShownPosition:
    """One position: on changes of a revision, on an unchanged rule, or on a case as a whole."""

    def __init__(self, position: Position, *, is_readable: bool, is_superseded: bool) -> None:
        self.is_readable, self.is_superseded = is_readable, is_superseded
        self.response = position.response
        self.revision = position.change.revision if position.change else None
        self.numbers: list[int] = []
        self.unchanged: EntryVersion | None = position.unchanged
        self.verdict = Verdict(position.verdict)
        self.is_objection = position.is_objection
        self.counter_s = position.counter_s if is_readable else None
        self.reasons = position.reasons if is_readable else ""
        answer: Answer | None = getattr(position, "answer", None)
        self.answer = answer if is_readable and answer and answer.issued_at else None

    @property
    def changes(self) -> str:
        return number_ranges(self.numbers)

    @property
    def wording(self) -> object:
        """Positions with equal wording are shown as one, with all their change numbers."""
        about = (self.response, self.revision, self.unchanged)
        answer = self.answer and (self.answer.text, self.answer.carried_forward)
        return (about, self.verdict, self.counter_s, self.reasons, answer, self.is_superseded)


@dataclass(frozen=True)
class Statements:
    """The positions, appeals, comments and filings in a scope."""

    scope: Scope

    def can_read(self, statement: Statement) -> bool:
        return visibility.can_read(self.scope.viewer.organisation, statement)

    @cached_property
    def positions(self) -> list[ShownPosition]:
        """These come in the order in which they were received."""
        found = Position.objects.filter(
            Q(change__in=self.scope.changes)
            | Q(pk__in=[one.pk for one in self.scope.unchanged])
            | Q(change=None, response__consultee__round__case__in=self.scope.whole_cases)
        )
        responses = Response.objects.select_related(
            "organisation", "consultee__round__case__proposal"
        )
        positions = (
            found.order_by("response__received_at", "response", "pk")
            .select_related("answer", "unchanged")
            .prefetch_related("change__revision", Prefetch("response", responses))
        )
        current: dict[object, list[Position]] = defaultdict(list)
        for position in positions:
            kept = [one for one in current[_topic(position)] if not position.supersedes(one)]
            current[_topic(position)] = [*kept, position]
        groups: dict[object, ShownPosition] = {}
        for position in positions:
            shown = ShownPosition(
                position,
                is_readable=self.can_read(position.response),
                is_superseded=position not in current[_topic(position)],
            )
            group = groups.setdefault(shown.wording, shown)
            if position.change:
                group.numbers.append(position.change.number)
        return list(groups.values())

    @property
    def on_unchanged(self) -> list[ShownPosition]:
        return [one for one in self.positions if one.unchanged]

    @cached_property
    def appeals(self) -> list[ShownAppeal]:
        on_changes = Appeal.changes.through.objects.filter(change__in=self.scope.changes)
        found = Appeal.objects.filter(
            Q(pk__in=on_changes.values("appeal"))
            | Q(case__in=self.scope.whole_cases)
            | Q(edition__in=self.scope.editions)
        )
        return [
            ShownAppeal(one, self.can_read(one), one.grounds if self.can_read(one) else "")
            for one in found.select_related("organisation", "edition").prefetch_related("files")
        ]

    def appeals_in(self, case: Case | None) -> list[ShownAppeal]:
        """With no case, these are the appeals against editions."""
        return [one for one in self.appeals if one.appeal.case_id == (case and case.pk)]

    @cached_property
    def comments(self) -> list[ShownComment]:
        found = Comment.objects.filter(case__in=self.scope.cases).prefetch_related("files")
        return [
            ShownComment(one, self.can_read(one), one.text if self.can_read(one) else "")
            for one in found.select_related("organisation", "entered_by", "case__proposal")
        ]

    @cached_property
    def filings(self) -> list[Filing]:
        """One that the viewer may not read is left out, and only the chronology names its step."""
        found = Filing.objects.filter(case__in=self.scope.cases).prefetch_related("files")
        found = found.select_related("organisation", "entered_by__organisation")
        return [one for one in found if self.can_read(one)]

    @cached_property
    def readable(self) -> list[Statement]:
        """All the statements whose text and files the viewer may read."""
        responses = Response.objects.filter(
            Q(pk__in={one.response.pk for one in self.positions})
            | Q(consultee__round__case__in=self.scope.whole_cases)
        )
        statements = [
            *self.filings,
            *responses.select_related("organisation").prefetch_related("files"),
            *(one.comment for one in self.comments),
            *(one.appeal for one in self.appeals),
        ]
        return [one for one in statements if self.can_read(one)]

    @property
    def has_confidences(self) -> bool:
        """Responses on other rules count too, because a reply letter quotes all of them."""
        others = Response.objects.filter(consultee__round__case__in=self.scope.cases)
        statements = [*self.readable, *others.filter(confidential=True)]
        return any(one.confidential and self.can_read(one) for one in statements)


@dataclass(frozen=True)
class ChangeHistory:
    """One numbered change, from when it was proposed to when it was published."""

    versions: list[Change]  # as first proposed, and again in each revision that altered it
    outcomes: list[Outcome]
    amendments: list[Amendment]
    is_dropped: bool  # it is not in the latest revision


class ProposalReport:
    """A proposal, limited to those of its changes that are in the scope."""

    def __init__(self, statements: Statements, case: Case) -> None:
        self.scope, self.case, self.proposal = statements.scope, case, case.proposed
        self.revisions = revisions.submitted(self.proposal, self.scope.viewer)
        self.latest = self.revisions[-1]
        self.changes = [one for one in self.scope.changes if one.revision in self.revisions]
        self.positions = [one for one in statements.positions if one.revision in self.revisions]
        self.appeals = statements.appeals_in(case)

    @cached_property
    def decision(self) -> Decision | None:
        found = Decision.objects.select_related("decided_by", "investigation")
        return found.filter(case=self.case).first()

    @cached_property
    def evidence(self) -> list[Evidence]:
        return revisions.evidence_of(self.latest)

    @cached_property
    def deemed(self) -> QuerySet[Consultee]:
        asked = Consultee.objects.filter(round__revision=self.latest)
        return asked.filter(standing=Consultee.Standing.DEEMED).select_related("organisation")

    def rounds(self) -> QuerySet[Round]:
        return self.case.rounds.select_related("revision")

    def statement(self) -> list[tuple[str, str]]:
        """The latest revision's reasons and sources, each with its label."""
        return [
            (str(field.verbose_name), text)
            for field in Revision._meta.fields
            if isinstance(field, TextField) and field.name != "what_changed"
            if (text := field.value_from_object(self.latest))
        ]

    def histories(self) -> list[ChangeHistory]:
        by_number: dict[int, list[Change]] = defaultdict(list)
        for change in self.changes:
            by_number[change.number].append(change)
        # An outcome that has no decision yet is the planners' own working.
        outcomes = Outcome.objects.filter(change__in=self.changes).exclude(decision=None)
        outcomes = outcomes.select_related("appeal", "carried_to__timetable", "change__base")
        histories = []
        for _, versions in sorted(by_number.items()):
            ids = {change.pk for change in versions}
            altered = [new for old, new in pairwise(versions) if _substance(new) != _substance(old)]
            histories.append(
                ChangeHistory(
                    [versions[0], *altered],
                    [one for one in outcomes if one.change_id in ids],
                    [one for one in self.scope.amendments if one.change_id in ids],
                    is_dropped=versions[-1].revision_id != self.latest.pk,
                )
            )
        return histories

    def assessments(self) -> list[tuple[Assessment, list[tuple[str, Grade, str]]]]:
        parts = {*_FOUNDATIONS, *(str(change.number) for change in self.changes)}
        gradings = Prefetch("gradings", Grading.objects.filter(part__in=parts))
        found = Assessment.objects.filter(revision__in=self.revisions).prefetch_related(gradings)
        return [(one, _grades(one)) for one in found.select_related("assessor", "revision")]


@dataclass(frozen=True)
class RequestReport:
    """A request: what each of its steps recorded, with the positions taken on that step."""

    case: Case
    steps: list[tuple[Filing, list[ShownPosition]]]
    appeals: list[ShownAppeal]


def on_proposals(statements: Statements) -> list[ProposalReport]:
    scope = statements.scope
    cases = [case for case in scope.cases if case.proposal_id in scope.proposals]
    return [ProposalReport(statements, case) for case in cases]


def on_requests(statements: Statements) -> list[RequestReport]:
    steps: dict[int, list[tuple[Filing, list[ShownPosition]]]] = defaultdict(list)
    for filing in statements.filings:
        positions = [
            one
            for one in statements.positions
            if one.response.consultee.round_id == filing.round_id
        ]
        steps[filing.case_id].append((filing, positions))
    cases = [case for case in statements.scope.cases if case.pk in steps]
    return [RequestReport(case, steps[case.pk], statements.appeals_in(case)) for case in cases]


def _topic(position: Position) -> object:
    """A position can supersede only an earlier one that has the same topic."""
    change, response = position.change, position.response
    if change:
        return (response.organisation_id, change.revision.proposal_id, change.number)
    return (response.consultee_id, position.unchanged_id)


def _substance(change: Change) -> object:
    working = (change.technical_s, change.calculation, change.departure, change.reason)
    return (change.old, change.new, working)


def _grades(assessment: Assessment) -> list[tuple[str, Grade, str]]:
    """Each part with its grade and findings. Calculations that were graded alike share a line."""
    lines, alike = [], defaultdict(list)
    for one in assessment.gradings.all():
        if one.part in _FOUNDATIONS:
            lines.append((_FOUNDATIONS[one.part], Grade(one.grade), one.findings))
        else:
            alike[Grade(one.grade), one.findings].append(int(one.part))
    for (grade, findings), numbers in alike.items():
        noun = "Changes" if numbers[1:] else "Change"
        lines.append((f"{noun} {number_ranges(numbers)}", grade, findings))
    return lines
