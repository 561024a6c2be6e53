"""Each case's account: what was proposed, what was said of it, and how it ended."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Prefetch, QuerySet, TextField

from consultation.cases.display.positions import number_ranges
from consultation.cases.models import Appeal, Case, Consultee, Decision, Filing, Outcome, Round
from consultation.cases.services import decisions
from consultation.dossier.scope import Scope
from consultation.dossier.statements import Said, ShownPosition
from consultation.publishing.models import Amendment
from proposals import assurance, revisions
from proposals.models import Assessment, Change, Evidence, Grade, Grading, Proposal, Revision
from tprflow.compiled import compiled

_FOUNDATIONS = {assurance.MODEL: "The model", assurance.TRAIN_SETUP: "The train set-up"}


@dataclass(frozen=True)
class Course:
    """One numbered change. `forms` has it as first proposed, and again wherever it was altered."""

    forms: list[Change]
    outcomes: list[Outcome]
    amendments: list[Amendment]
    is_dropped: bool  # the latest revision no longer has it

    @property
    def last(self) -> Change:
        return self.forms[-1]


@dataclass(frozen=True)
class Assured:
    assessment: Assessment
    grades: list[tuple[str, Grade, str]]  # the part, its grade and the findings


@dataclass(frozen=True)
class CaseReport:
    proposal: Proposal
    case: Case
    revisions: list[Revision]
    rounds: list[Round]
    courses: list[Course]
    evidence: list[Evidence]
    assured: list[Assured]
    points: list[ShownPosition]
    decision: Decision | None
    appeals: list[Said]

    @property
    def latest(self) -> Revision:
        return self.revisions[-1]

    @property
    def statement(self) -> list[tuple[str, str]]:
        """The latest revision's reasons and sources, each with its label."""
        fields = (one for one in Revision._meta.fields if isinstance(one, TextField))
        stated = (one for one in fields if one.name != "what_changed")
        texts = ((str(one.verbose_name), one.value_from_object(self.latest)) for one in stated)
        return [(label, text) for label, text in texts if text]

    @cached_property
    def deemed(self) -> list[Consultee]:
        return _deemed(self.latest)


@dataclass(frozen=True)
class RequestReport:
    """A case with no proposal: what each step recorded, with the positions taken on it."""

    case: Case
    steps: list[tuple[Filing, list[ShownPosition]]]
    appeals: list[Said]


def of(scope: Scope, points: list[ShownPosition], appeals: list[Said]) -> list[CaseReport]:
    changes: dict[int, list[Change]] = defaultdict(list)
    for change in scope.changes:
        changes[change.revision.proposal_id].append(change)
    return [
        _account(scope, case, changes[case.proposal_id], points, appeals)
        for case in scope.cases
        if case.proposal_id in changes and case.proposal_id
    ]


def filed(
    scope: Scope, filings: list[Said], points: list[ShownPosition], appeals: list[Said]
) -> list[RequestReport]:
    steps: dict[int, list[tuple[Filing, list[ShownPosition]]]] = defaultdict(list)
    for said in filings:
        if isinstance(filing := said.statement, Filing):
            taken = [one for one in points if one.response.consultee.round_id == filing.round_id]
            steps[filing.case_id].append((filing, taken))
    return [
        RequestReport(case, steps[case.pk], [one for one in appeals if appealed(one) == case])
        for case in scope.cases
        if case.pk in steps
    ]


def _account(
    scope: Scope,
    case: Case,
    changes: list[Change],
    points: list[ShownPosition],
    appeals: list[Said],
) -> CaseReport:
    proposal = case.proposed
    readable = revisions.submitted(proposal, scope.viewer)
    return CaseReport(
        proposal=proposal,
        case=case,
        revisions=readable,
        rounds=_rounds(case),
        courses=_courses(scope, changes, readable[-1]),
        evidence=revisions.evidence_of(readable[-1]),
        assured=_assured(readable, {str(change.number) for change in changes}),
        points=[one for one in points if one.revision and one.revision.proposal_id == proposal.pk],
        decision=decisions.of.first(case),
        appeals=[one for one in appeals if appealed(one) == case],
    )


@compiled
def _rounds(case: Case) -> QuerySet[Round]:
    return Round.objects.filter(case=case).select_related("revision")


@compiled
def _deemed(revision: Revision) -> QuerySet[Consultee]:
    asked = Consultee.objects.filter(round__revision=revision)
    return asked.filter(standing=Consultee.Standing.DEEMED).select_related("organisation")


@compiled
def _decided(changes: list[Change]) -> QuerySet[Outcome]:
    """An outcome with no decision is the planners' own working."""
    decided = Outcome.objects.filter(change__in=changes).exclude(decision=None)
    return decided.select_related("appeal", "carried_to__timetable", "change__base")


def appealed(said: Said) -> Case | None:
    """The case whose decision an appeal is against, unless it is against an edition."""
    appeal = said.statement
    return appeal.case if isinstance(appeal, Appeal) else None


def _courses(scope: Scope, changes: list[Change], latest: Revision) -> list[Course]:
    by_number: dict[int, list[Change]] = defaultdict(list)
    for change in changes:
        by_number[change.number].append(change)
    outcomes = _decided(changes)
    courses = []
    for _, all_forms in sorted(by_number.items()):
        ids = {change.pk for change in all_forms}
        forms = [
            change
            for at, change in enumerate(all_forms)
            if at == 0 or _substance(change) != _substance(all_forms[at - 1])
        ]
        courses.append(
            Course(
                forms,
                [one for one in outcomes if one.change_id in ids],
                [one for one in scope.amendments if one.change_id in ids],
                is_dropped=all_forms[-1].revision_id != latest.pk,
            )
        )
    return courses


def _substance(change: Change) -> object:
    working = (change.technical_s, change.calculation, change.departure, change.reason)
    return (change.old, change.new, working)


def _assured(readable: list[Revision], numbers: set[str]) -> list[Assured]:
    relevant = Grading.objects.filter(part__in=[*_FOUNDATIONS, *numbers])
    found = Assessment.objects.filter(revision__in=readable).select_related("assessor", "revision")
    return [
        Assured(one, _grades(list(one.gradings.all())))
        for one in found.prefetch_related(Prefetch("gradings", relevant))
    ]


def _grades(gradings: list[Grading]) -> list[tuple[str, Grade, str]]:
    """Calculations with the same grade and findings share a line."""
    lines, alike = [], defaultdict(list)
    for one in gradings:
        if one.part in _FOUNDATIONS:
            lines.append((_FOUNDATIONS[one.part], Grade(one.grade), one.findings))
        else:
            alike[Grade(one.grade), one.findings].append(int(one.part))
    for (grade, findings), numbers in alike.items():
        noun = "Changes" if numbers[1:] else "Change"
        lines.append((f"{noun} {number_ranges(numbers)}", grade, findings))
    return lines
