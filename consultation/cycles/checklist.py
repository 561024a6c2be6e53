"""What an admin must see before issuing Draft or Final Rules."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q
from django.urls import reverse

from consultation.cases.models import Case, Deadline, Result, Round
from consultation.cycles import board, contents
from consultation.publishing.amendments import PlannedAmendment, cells
from proposals import assurance
from proposals.models import Change
from tprflow import clock
from tprflow.errors import Refused

Finding = tuple[str, str]  # a description, and the address of the page that deals with it


@dataclass(frozen=True)
class Check:
    title: str
    blocks: bool
    findings: list[Finding]
    unchecked: Sequence[Finding] = ()  # where the check could not run, each with the reason


def before_draft(route_cycle: Case, plan: Sequence[PlannedAmendment]) -> list[Check]:
    still_open = _still_open(route_cycle)
    below = [_on(route_cycle, one.change) for one in plan if one.change.is_below_floor]
    deferred = [
        (f"{one.follows}, held as a draft by {one.organisation}", one.follows.get_absolute_url())
        for one in contents.deferred_here(route_cycle)
        if one.follows
    ]
    return [
        _clashes(route_cycle, plan),
        Check("Operators still have time to respond: issuing ends it", False, still_open),
        _dependencies(route_cycle, plan, blocks=False),
        Check("Below the technical value", False, below, _floor_unchecked(plan)),
        _assurance([one.change for one in plan]),
        Check("Deferred to this timetable, and not submitted again", False, deferred),
    ]


def before_final(route_cycle: Case, plan: Sequence[PlannedAmendment]) -> list[Check]:
    rows = board.rows(route_cycle)
    undecided = [_on(route_cycle, row.change) for row in rows if not row.outcome]
    adopted = [row for row in rows if row.outcome and row.outcome.is_adopted]
    below = [
        row for row in adopted if row.outcome and board.floor_fault(route_cycle, row, row.outcome)
    ]
    return [
        Check("Changes not yet decided", True, undecided),
        Check("Unanswered objections", True, _unanswered(route_cycle, rows)),
        _clashes(route_cycle, plan),
        _dependencies(route_cycle, plan, blocks=True),
        Check(
            "Below the technical value, without every party's agreement",
            True,
            [_on(route_cycle, r.change) for r in below],
            _floor_unchecked(plan),
        ),
        Check("Operators still have time to respond", True, _still_open(route_cycle)),
        _assurance([row.change for row in adopted]),
        Check("Never consulted on in their final form", False, _unconsulted(route_cycle, adopted)),
    ]


def require_clear(checks: Sequence[Check]) -> None:
    if failed := next((one for one in checks if one.blocks and one.findings), None):
        raise Refused(f"{failed.title}: {failed.findings[0][0]}.")


def _named(change: Change) -> str:
    return f"{change.revision.proposal} change {change.number}, {change}"


def _on(route_cycle: Case, change: Change, more: str = "") -> Finding:
    return (_named(change) + more, reverse("cycles:change", args=[route_cycle.pk, change.pk]))


def _unanswered(route_cycle: Case, rows: list[board.Row]) -> list[Finding]:
    on_changes = [
        _on(route_cycle, row.change, f", from {representation.organisation}")
        for row in rows
        for representation in row.unanswered
    ]
    return on_changes + [
        (
            f"{one.organisation}, on an unchanged rule at {one.subject.place_name}",
            reverse("cycles:objection", args=[route_cycle.pk, one.position.pk]),
        )
        for one in contents.objections_to_unchanged(route_cycle)
        if one.is_unanswered
    ]


def _still_open(route_cycle: Case) -> list[Finding]:
    on_notices = Q(case__in=contents.members(route_cycle))
    on_draft = Q(case=route_cycle, organisation__isnull=False)
    running = Deadline.objects.unmet().filter(on_notices | on_draft, due_at__gt=clock.now())
    last = {one.case: one for one in running.select_related("case__proposal")}
    return [
        (f"{case}, until {deadline}", case.get_absolute_url()) for case, deadline in last.items()
    ]


def _clashes(route_cycle: Case, plan: Sequence[PlannedAmendment]) -> Check:
    found = [
        (_named(planned.change), reverse("cycles:settle", args=[route_cycle.pk, planned.change.pk]))
        for planned in plan
        if planned.clashes
    ]
    return Check("Clashes", True, found)


def _dependencies(route_cycle: Case, plan: Sequence[PlannedAmendment], *, blocks: bool) -> Check:
    found = [
        (
            f"{_named(planned.change)}, because {planned.lacks}",
            reverse("cycles:settle", args=[route_cycle.pk, planned.change.pk])
            if planned.is_decided
            else _on(route_cycle, planned.change)[1],
        )
        for planned in plan
        if planned.lacks
    ]
    return Check("Needs a change that is not in this edition", blocks, found)


def _floor_unchecked(plan: Sequence[PlannedAmendment]) -> list[Finding]:
    return [
        (f"{_named(planned.change)}, because {why}", planned.case.get_absolute_url())
        for planned in plan
        if (why := planned.why_floor_is_unchecked)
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


def _unconsulted(route_cycle: Case, adopted: list[board.Row]) -> list[Finding]:
    rounds = Round.objects.filter(revision__in={row.change.revision_id for row in adopted})
    notified = set(rounds.values_list("revision", flat=True))
    found = []
    for row in adopted:
        assert row.outcome
        as_drafted = row.drafted and cells(row.drafted.new) == cells(row.outcome.new)
        as_notified = row.outcome.result == Result.ACCEPT and row.change.revision_id in notified
        if not (as_drafted or as_notified):
            why = "changed since the Draft Rules" if row.drafted else "new in the Final Rules"
            found.append(_on(route_cycle, row.change, f" ({why})"))
    return found
