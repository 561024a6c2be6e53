"""Quality assurance: a second planner's grades for the model, the trains and each calculation."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db import transaction
from django.db.models import QuerySet, prefetch_related_objects
from django.forms import model_to_dict

from proposals import drafts, revisions
from proposals.models import Assessment, Change, Evidence, Grade, Grading, Proposal, Revision
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, key_of, record
from tprflow.audit.models import Event
from tprflow.errors import NotAllowed, Refused, Stale

MODEL, TRAIN_SETUP = "model", "train_setup"
_EDITS = ("draft.changed", "draft.described")
_UNGRADED = "not yet assured"


@dataclass(frozen=True)
class Mark:
    """A grade as the assessor enters it. Every grade but `suitable` needs findings."""

    grade: str
    findings: str = ""


@dataclass(frozen=True)
class Part:
    """One thing to be graded. It `is_outdated` if it has changed since it was last graded."""

    key: str
    label: str
    fingerprint: str
    change: Change | None
    grading: Grading | None
    is_outdated: bool


class Report:
    """A revision's grades, including those of earlier revisions that still apply."""

    def __init__(
        self,
        revision: Revision,
        evidence: list[Evidence] | None = None,
        gradings: list[Grading] | None = None,
    ) -> None:
        """Pass `evidence` and `gradings` if they are already loaded, to save two queries."""
        self.evidence = revisions.evidence_of(revision) if evidence is None else evidence
        files = {one.file.sha256 for one in self.evidence}
        known = _gradings([revision.proposal_id]) if gradings is None else gradings
        given = [one for one in known if one.assessment.revision.number <= revision.number]
        graded = {one.part for one in given}
        holding = {
            (one.part, one.fingerprint): one
            for one in given
            if one.part != MODEL or files.issuperset(one.assessment.evidence)
        }
        self.parts: dict[str, Part] = {}
        for key, label, change, content in _assessable(revision):
            grading = holding.get((key, seal := digest(content)))
            self.parts[key] = Part(key, label, seal, change, grading, key in graded and not grading)

    @property
    def fingerprint(self) -> str:
        files = [one.file.sha256 for one in self.evidence]
        return digest([files, {key: part.fingerprint for key, part in self.parts.items()}])

    @property
    def change_count(self) -> int:
        return len(self.parts) - len(self.foundations)

    @property
    def foundations(self) -> list[Part]:
        """The model and the train set-up, on which every calculation depends."""
        return [self.parts[MODEL], self.parts[TRAIN_SETUP]]

    @property
    def calculations(self) -> list[Part]:
        return [part for part in self.parts.values() if part.change]

    @property
    def tally(self) -> dict[str, int]:
        """How many calculations have each grade, or none."""
        grades = (part.grading.grade if part.grading else _UNGRADED for part in self.calculations)
        return dict(Counter(grades))

    @cached_property
    def assessments(self) -> list[Assessment]:
        """The assessments whose grades still apply, oldest first."""
        found = {part.grading.assessment for part in self.parts.values() if part.grading}
        return sorted(found, key=lambda one: one.pk)

    @property
    def ungraded(self) -> list[Part]:
        return [part for part in self.parts.values() if not part.grading]

    @property
    def grade(self) -> Grade | None:
        """The worst grade. Unless a part has failed, this is None until all are graded."""
        grades = [Grade(part.grading.grade) for part in self.parts.values() if part.grading]
        worst = max(grades, key=list(Grade).index, default=None)
        return worst if worst is Grade.FAILED or not self.ungraded else None

    @property
    def verdict(self) -> str:
        return self.grade.label.lower() if self.grade else _UNGRADED

    @property
    def unseen_evidence(self) -> list[str]:
        """The files that came after the last assessment."""
        seen = {sha256 for one in self.assessments for sha256 in one.evidence}
        return [str(one) for one in self.evidence if one.file.sha256 not in seen]

    def with_grade(self, grade: Grade) -> list[tuple[Part, Grading]]:
        graded = ((part, part.grading) for part in self.parts.values() if part.grading)
        return [(part, grading) for part, grading in graded if grading.grade == grade]


def reports(wanted: Iterable[Revision]) -> dict[int, Report]:
    """Build a report for each revision, by its id, in a fixed number of queries."""
    distinct, by_proposal = list(dict.fromkeys(wanted)), defaultdict(list)
    prefetch_related_objects(distinct, "changes")
    for grading in _gradings([one.proposal_id for one in distinct]):
        by_proposal[grading.assessment.revision.proposal_id].append(grading)
    evidence = revisions.evidence_of_each(distinct)
    return {one.pk: Report(one, evidence[one.pk], by_proposal[one.proposal_id]) for one in distinct}


def failures(revisions: Iterable[Revision]) -> dict[int, list[str]]:
    """Describe the parts that failed and are still unchanged, by the id of their revision."""
    return {
        pk: [f"{part.label} failed assurance: {grading.findings}" for part, grading in failed]
        for pk, failed in _failed_parts(revisions).items()
    }


def failed_among(changes: Sequence[Change]) -> list[Change]:
    """Return the changes that failed assurance, or whose model or train set-up failed."""
    found = _failed_parts({change.revision for change in changes})
    failed = {pk: {part.key for part, _ in parts} for pk, parts in found.items()}
    return [
        change
        for change in changes
        if failed.get(change.revision_id, set()) & {MODEL, TRAIN_SETUP, str(change.number)}
    ]


def why_not(user: User, revision: Revision) -> Refused | None:
    """Return the reason that this person cannot assure the revision, or None if they can."""
    proposal = revision.proposal
    if not proposal.route.is_planned_by(user):
        return NotAllowed(f"Only a planner for the {proposal.route} route can assure this.")
    if user.pk == proposal.author_id:
        return NotAllowed("You wrote this proposal, so another planner must assure it.")
    if _has_edited(user, revision):
        return NotAllowed("You wrote part of this revision, so another planner must assure it.")
    if proposal.discarded or not _is_open(revision, user):
        return NotAllowed("This revision is not open to you.")
    if revision.submitted_at and revision.pk != proposal.current_id:
        return Stale(f"Revision {revision.number} has been superseded. Assure the latest one.")
    return None


@transaction.atomic
def assess(
    actor: User,
    proposal: Proposal,
    *,
    model: Mark,
    train_setup: Mark,
    calculations: Mark | Mapping[int, Mark],
    revision_number: int | None = None,
    seen: str | None = None,
) -> Assessment:
    """Grade a revision: without a number, the latest that the actor can see.

    `calculations` is one mark for all, or marks by change number. A change that is left out keeps
    any grade that it has.
    """
    proposal.refresh_from_db(from_queryset=Proposal.objects.select_for_update(no_key=True))
    visible = proposal.revisions_for(actor)
    revision = (visible.filter(number=revision_number) if revision_number else visible).last()
    if revision is None:
        raise NotAllowed("This revision is not open to you.")
    if refusal := why_not(actor, revision):
        raise refusal
    report = Report(revision)
    if seen is not None and seen != report.fingerprint:
        raise Stale("The proposal has changed since you opened this page. Check it again below.")
    if isinstance(calculations, Mark):
        numbers = [part.change.number for part in report.parts.values() if part.change]
        calculations = dict.fromkeys(numbers, calculations)
    marks = {MODEL: model, TRAIN_SETUP: train_setup} | {str(n): m for n, m in calculations.items()}
    gradings = [_grading(report, key, mark) for key, mark in marks.items()]
    assessment = revision.assessments.create(
        assessor=actor,
        assessed_at=clock.now(),
        evidence=[one.file.sha256 for one in report.evidence],
    )
    for grading in gradings:
        grading.assessment = assessment
    Grading.objects.bulk_create(gradings)
    _log(actor, revision, gradings)
    return assessment


def digest_of(gradings: Iterable[Grading]) -> str:
    """The digest in an assessment's event. Stored logs depend on it, so it must never change."""
    return digest([(one.part, one.fingerprint, one.grade, one.findings) for one in gradings])


def _assessable(revision: Revision) -> list[tuple[str, str, Change | None, object]]:
    """Each part's key, label and change, and all that it says."""
    parts: list[tuple[str, str, Change | None, object]] = [
        (MODEL, "The model", None, [revision.infrastructure, revision.dwell_review]),
        (TRAIN_SETUP, "The train set-up", None, revision.rolling_stock),
    ]
    for change in revision.changes.all():
        content = model_to_dict(change, exclude=["id", "revision"])
        parts.append((str(change.number), f"Change {change.number}", change, content))
    return parts


def _grading(report: Report, key: str, mark: Mark) -> Grading:
    if not (part := report.parts.get(key)):
        raise Stale(f"There is no change {key} in this revision.")
    if mark.grade not in Grade.values:
        message = f"{part.label}: choose from {wording.listing(Grade.values)}."
        raise Refused(message, field=f"grade_{key}")
    findings = mark.findings.strip()
    if mark.grade != Grade.SUITABLE and not findings:
        raise Refused(f"{part.label}: say what you found.", field=f"findings_{key}")
    return Grading(part=key, fingerprint=part.fingerprint, grade=mark.grade, findings=findings)


def _log(actor: User, revision: Revision, gradings: list[Grading]) -> None:
    sealed = digest_of(gradings)
    result = f"The result is: {Report(revision).verdict}."
    if not revision.submitted_at:
        summary = f"Assessed the draft. {result}"
        drafts.note(actor, revision.proposal, "draft.assessed", summary, digest=sealed)
        return
    # Operators can read the log before they are told of a later revision.
    summary = f"Assessed revision {revision.number}. {result if revision.shared_at else ''}"
    record(actor, "proposal.assessed", revision.proposal, summary.strip(), digest=sealed)


def _gradings(proposal_ids: list[int]) -> QuerySet[Grading]:
    given = Grading.objects.filter(assessment__revision__proposal__in=proposal_ids)
    return given.select_related("assessment__assessor", "assessment__revision")


def _failed_parts(revisions: Iterable[Revision]) -> dict[int, list[tuple[Part, Grading]]]:
    revisions = list(revisions)
    failed = Grading.objects.filter(
        grade=Grade.FAILED, assessment__revision__proposal__in={r.proposal_id for r in revisions}
    )
    suspect = set(failed.values_list("assessment__revision__proposal", flat=True))
    found = {
        r.pk: Report(r).with_grade(Grade.FAILED) for r in revisions if r.proposal_id in suspect
    }
    return {pk: parts for pk, parts in found.items() if parts}


def _has_edited(user: User, revision: Revision) -> bool:
    """Whether they edited this revision, an earlier one, or a proposal that it was carried from."""
    subjects, proposal = [key_of(revision.proposal)], revision.proposal
    while proposal.follows:
        proposal = proposal.follows
        subjects.append(key_of(proposal))
    edits = Event.objects.filter(actor=user, subject__in=subjects, kind__in=_EDITS)
    return edits.filter(at__lte=revision.submitted_at or clock.now()).exists()


def _is_open(revision: Revision, planner: User) -> bool:
    own = planner.organisation_id == revision.proposal.organisation_id
    return own or revision.submitted_at is not None
