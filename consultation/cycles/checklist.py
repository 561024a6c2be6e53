"""What an admin must see before issuing Draft or Final Rules."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q
from django.urls import reverse

from consultation.cases.models import Case, Deadline, Result, Round
from consultation.cycles import board, contents
from consultation.publishing.items import Item, cells
from proposals import assurance
from proposals.models import Change
from tprflow import clock
from tprflow.errors import Refused

Finding = tuple[str, str]  # its words, and where to deal with it


@dataclass(frozen=True)
class Check:
    title: str
    blocks: bool
    findings: list[Finding]
    unchecked: Sequence[Finding] = ()  # where the check could not run, each with the reason


def before_draft(revision: Case, items: Sequence[Item]) -> list[Check]:
    deferred = [
        (f"{one.follows}, held as a draft by {one.organisation}", one.follows.get_absolute_url())
        for one in contents.deferred_here(revision)
        if one.follows
    ]
    return [
        _clashes(revision, items),
        Check(
            "Operators still have time to respond: issuing ends it", False, _still_open(revision)
        ),
        _dependencies(revision, items, blocks=False),
        Check(
            "Below the technical value",
            False,
            [_on(revision, item.change) for item in items if item.change.is_below_floor],
            _floor_unchecked(items),
        ),
        _assurance([item.change for item in items]),
        Check("Deferred to this timetable, and not submitted again", False, deferred),
    ]


def before_final(revision: Case, items: Sequence[Item]) -> list[Check]:
    rows = board.rows(revision)
    adopted = [row for row in rows if row.outcome and row.outcome.is_adopted]
    below = [
        row for row in adopted if row.outcome and board.floor_fault(revision, row, row.outcome)
    ]
    return [
        Check(
            "Changes not yet decided",
            True,
            [_on(revision, r.change) for r in rows if not r.outcome],
        ),
        Check("Unanswered objections", True, _unanswered(revision, rows)),
        _clashes(revision, items),
        _dependencies(revision, items, blocks=True),
        Check(
            "Below the technical value, without every party's agreement",
            True,
            [_on(revision, r.change) for r in below],
            _floor_unchecked(items),
        ),
        Check("Operators still have time to respond", True, _still_open(revision)),
        _assurance([row.change for row in adopted]),
        Check("Never consulted on in their final form", False, _unconsulted(revision, adopted)),
    ]


def require_clear(checks: Sequence[Check]) -> None:
    if failed := next((one for one in checks if one.blocks and one.findings), None):
        raise Refused(f"{failed.title}: {failed.findings[0][0]}.")


def _named(change: Change) -> str:
    return f"{change.revision.proposal} change {change.number}, {change}"


def _on(revision: Case, change: Change, more: str = "") -> Finding:
    return (_named(change) + more, reverse("cycles:change", args=[revision.pk, change.pk]))


def _unanswered(revision: Case, rows: list[board.Row]) -> list[Finding]:
    on_changes = [
        _on(revision, row.change, f", from {point.organisation}")
        for row in rows
        for point in row.unanswered
    ]
    return on_changes + [
        (
            f"{point.organisation}, on an unchanged rule at {point.subject.place_name}",
            reverse("cycles:objection", args=[revision.pk, point.position.pk]),
        )
        for point in board.objections_to_unchanged(revision)
        if point.is_unanswered
    ]


def _still_open(revision: Case) -> list[Finding]:
    theirs = Q(case__in=contents.members(revision)) | Q(case=revision, organisation__isnull=False)
    running = Deadline.objects.unmet().filter(theirs, due_at__gt=clock.now())
    last = {one.case: one for one in running.select_related("case__proposal")}
    return [
        (f"{case}, until {deadline}", case.get_absolute_url()) for case, deadline in last.items()
    ]


def _clashes(revision: Case, items: Sequence[Item]) -> Check:
    found = [
        (_named(item.change), reverse("cycles:settle", args=[revision.pk, item.change.pk]))
        for item in items
        if item.clashes
    ]
    return Check("Clashes", True, found)


def _dependencies(revision: Case, items: Sequence[Item], *, blocks: bool) -> Check:
    found = [
        (
            f"{_named(item.change)}, because {item.lacks}",
            reverse("cycles:settle", args=[revision.pk, item.change.pk])
            if item.is_decided
            else _on(revision, item.change)[1],
        )
        for item in items
        if item.lacks
    ]
    return Check("Needs a change that is not in this edition", blocks, found)


def _floor_unchecked(items: Sequence[Item]) -> list[Finding]:
    return [
        (f"{_named(item.change)}, because {why}", item.case.get_absolute_url())
        for item in items
        if (why := item.why_floor_is_unchecked)
    ]


def _assurance(changes: Sequence[Change]) -> Check:
    revisions = {change.revision_id: change.revision for change in changes}
    found = [
        (f"{revisions[pk].proposal}: {failure}", revisions[pk].proposal.get_absolute_url())
        for pk, failures in assurance.failures(revisions.values()).items()
        for failure in failures
    ]
    unassured = [
        (f"{one.proposal}, because it is not yet assured", one.proposal.get_absolute_url())
        for pk, report in assurance.reports(revisions.values()).items()
        if report.grade is None and (one := revisions[pk])
    ]
    return Check("Failed assurance", False, found, unassured)


def _unconsulted(revision: Case, adopted: list[board.Row]) -> list[Finding]:
    rounds = Round.objects.filter(revision__in={row.change.revision_id for row in adopted})
    notified = set(rounds.values_list("revision", flat=True))
    found = []
    for row in adopted:
        assert row.outcome
        as_drafted = row.drafted and cells(row.drafted.new) == cells(row.outcome.new)
        as_notified = row.outcome.result == Result.ACCEPT and row.change.revision_id in notified
        if not (as_drafted or as_notified):
            why = "changed since the Draft Rules" if row.is_drafted else "new in the Final Rules"
            found.append(_on(revision, row.change, f" ({why})"))
    return found
