"""What must be put right, or at least looked at, before a draft is submitted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from proposals import cautions, method_checks, offsets, outlooks, times
from proposals.current_rules import CurrentRules
from proposals.methodology import limits
from proposals.models import Action, Change, Evidence, Revision
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Edition
from rulebook.notation import half_minutes, in_words
from tprflow import wording

_NEEDED = {
    "title": "Give the proposal a title.",
    "reason": "Say why the change is proposed (1.3.1).",
    "planned_date": "Give the planned date (1.3.1).",
    "infrastructure": "Give the source data and assumptions for the infrastructure (1.3.2).",
    "rolling_stock": "Give the source data and assumptions for the rolling stock (1.3.2).",
}

_DWELL_REVIEW = {
    "dwell_sources": "agreed sources",
    "berth_offsets": "validation of berth offsets",
    "dwell_plan": "plan",
    "dwell_phasing": "phasing",
}


@dataclass(frozen=True)
class Finding:
    """One problem with a draft.

    `part` is `details`, `dwell_review`, `changes` or `evidence`, and `field` or `change` narrows
    it. `offer_s` is a planning value that would put it right. `could_run` is false if the finding
    is that a check could not be made.
    """

    message: str
    part: str
    field: str = ""
    change: int | None = None
    blocks: bool = True
    offer_s: int | None = None
    could_run: bool = True


def run(draft: Revision) -> list[Finding]:
    changes = list(draft.changes.all())
    edition = editions.base_for(draft.proposal.route, draft.proposal.timetable)
    current_rules = CurrentRules(edition, changes)
    findings = list(_statement(draft, changes))
    if not changes:
        findings.append(Finding("Add at least one change.", "changes"))
    for change in changes:
        findings += [*_values(change), *_cautions(change)]
        if current_rules.has_moved(change):
            findings.append(_about(change, current_rules.why_moved(change)))
    findings += _places(edition, changes)
    findings += [_about(*clash) for clash in offsets.clashes(draft.proposal, changes)]
    findings += [_about(*one, blocks=False) for one in offsets.disturbed(draft.proposal, changes)]
    findings += _comparisons(edition, changes)
    findings += _impact(draft, changes)
    findings += _dwell_review(draft, changes)
    if not Evidence.objects.filter(revision__proposal=draft.proposal).exists():
        message = "No evidence is attached. Operators can ask for it (1.2.7)."
        findings.append(Finding(message, "evidence", blocks=False))
    return findings


def reviews_dwells(changes: list[Change]) -> bool:
    return any(
        (change.calculation or {}).get("calc") == "dwell"
        or (change.basis is limits.Basis.DWELL and change.planning_s != change.current_s)
        for change in changes
    )


def needed(draft: Revision, changes: list[Change]) -> dict[str, str]:
    """Map each field that this draft must fill in to the message that asks for it."""
    asked = dict(_NEEDED)
    if changes and all(one.planning_s is None and one.current_s is None for one in changes):
        del asked["infrastructure"], asked["rolling_stock"]  # nothing was timed
    if any(change.is_increase for change in changes):
        asked["remedies"] = (
            "A value goes up: say which operational remedies were considered (1.2.2)."
        )
        asked["impact"] = "A value goes up: say whether an impact assessment is needed (1.2.3)."
    if draft.number > 1:
        asked["what_changed"] = "Say what this revision changes."
    return asked


def _statement(draft: Revision, changes: list[Change]) -> Iterator[Finding]:
    for name, message in needed(draft, changes).items():
        if not getattr(draft, name):
            yield Finding(message, "details", name)
    route, timetable = draft.proposal.route, draft.proposal.timetable
    outlook = outlooks.for_timetable(timetable)
    if outlook.has_ended:
        message = (
            f"The {timetable} timetable ended on {wording.day(outlook.last_day)}, so its rules "
            "can no longer change. Propose this for a later timetable."
        )
        yield Finding(message, "details", "timetable")
        return
    if not outlook.can_publish(route):
        message = (
            f"The {timetable} timetable has no {route} rule book and no cycle under way. "
            "If this is accepted, it cannot be published until it has one."
        )
        yield Finding(message, "details", "timetable", blocks=False)
    if draft.planned_date is None:
        return
    if fault := outlook.date_fault(draft.planned_date):
        yield Finding(fault, "details", "planned_date")
    elif draft.planned_date < (since := outlook.newest_starts.get(route.pk, draft.planned_date)):
        message = (
            f"The newest {route} edition comes into force on {wording.day(since)}, so this change "
            "cannot take effect before that day."
        )
        yield Finding(message, "details", "planned_date", blocks=False)


def _values(change: Change) -> Iterator[Finding]:
    planning, technical, method = change.planning_s, change.technical_s, change.method_s
    if change.departure:
        return
    if _has_unworked_value(change):
        message = "another time in the row changes. Give its working as the reason for departing."
        yield _about(change, message)
    if planning is None or (planning == change.current_s and technical is None):
        return
    if technical is None or method is None:
        message = "give the technical value (1.3.2), or a reason for departing from the method."
        yield _about(change, message)
        return
    # A value in bands or words is corrected by editing them, so there is no button for it.
    offer_s = None if change.is_worded else method
    offer = f"Use {half_minutes(method)}, or give a reason for departing from the method"
    if change.is_below_floor:
        message = (
            f"{half_minutes(planning)} min is below the technical value of {in_words(technical)} "
            f"(1.2.6). {offer}; it would then need every party's agreement."
        )
        yield _about(change, message, offer_s=offer_s)
    elif change.is_worded and any(
        map(change.would_be_below_floor, times.changed(change.old, change.new))
    ):
        message = (
            f"one of its times is below the technical value of {in_words(technical)} (1.2.6). "
            "Give that time's own working as the reason for departing from the method."
        )
        yield _about(change, message)
    elif planning != method and (change.srt or change.calculation):
        message = f"the method gives {half_minutes(method)}, not {half_minutes(planning)}. {offer}."
        yield _about(change, message, offer_s=offer_s)


def _has_unworked_value(change: Change) -> bool:
    """Whether the row changes a second time, which the one technical value does not cover."""
    if change.srt or not (change.old and change.new):
        return False
    before = change.old.values
    return any(
        at in before and value.seconds not in (before[at].seconds, change.planning_s)
        for at, value in change.new.values.items()
    )


def _cautions(change: Change) -> Iterator[Finding]:
    if why := cautions.why_floor_is_unchecked(change, change.new):
        message = f"it could not be fully checked against a technical value (1.2.6), because {why}."
        yield _not_run(change, message)
    if uplift := cautions.uplift(change):
        yield _about(change, f"it includes {uplift}.", blocks=False)
    if fault := method_checks.missing_allowance(change):
        yield _about(change, fault)


def _places(edition: Edition | None, changes: list[Change]) -> Iterator[Finding]:
    """Check each place as it would read once the changes were made."""
    by_place: dict[tuple[str, str, str], list[Change]] = {}
    for change in changes:
        if not change.srt:
            by_place.setdefault(change.subject.place, []).append(change)
    for here in by_place.values():
        touched = {change.target for change in here}
        printed = editions.around(edition, here[0].subject)
        after = [one.content for one in printed if one.entry_id not in touched]
        after += [change.new for change in here if change.new]
        for change in here:
            yield from _marks(change, after)
            yield from _restrictive(change, after)
            for doubt in method_checks.restrictive_doubts(change, after):
                yield _about(*doubt, blocks=False)


def _marks(change: Change, after: list[Content]) -> Iterator[Finding]:
    explained = {one.cells[0] for one in after if one.kind is Kind.FOOTNOTE}
    if change.new:
        old_marks = change.old.marks if change.old else []
        for mark in sorted(set(change.new.marks) - explained - set(old_marks)):
            yield _about(change, f"no footnote here explains the mark {mark}.", blocks=False)
    elif change.subject.kind is Kind.FOOTNOTE:
        mark = change.subject.cells[0]
        if mark not in explained and any(mark in one.marks for one in after):
            yield _about(change, f"a rule here still carries the mark {mark}.", blocks=False)


def _restrictive(change: Change, after: list[Content]) -> Iterator[Finding]:
    kind = change.subject.kind
    rules = [one for one in after if one.kind is kind]
    if kind not in (Kind.HEADWAY, Kind.JUNCTION_MARGIN) or not rules:
        return
    relevant = change.action == Action.DELETE or limits.is_restrictive(change.subject.cells)
    if relevant and all(limits.is_restrictive(one.cells) for one in rules):
        yield _about(
            change,
            f"this would leave only a restrictive-aspect {kind.label} here. There must also be one "
            "for the least restrictive aspect (1.2.9).",
        )


def _comparisons(edition: Edition | None, changes: list[Change]) -> Iterator[Finding]:
    reoccupations = method_checks.Reoccupations(edition, changes)
    for fault in (*reoccupations.excesses(), *method_checks.drift(changes)):
        yield _about(*fault, blocks=False)
    for fault in reoccupations.unchecked():
        yield _not_run(*fault)


def _impact(draft: Revision, changes: list[Change]) -> Iterator[Finding]:
    """Warn if a value changes and the draft says nothing about its impact (1.2.4)."""
    if draft.impact or "impact" in needed(draft, changes):
        return
    if any(times.printed(one.old) != times.printed(one.new) for one in changes):
        message = "A value changes: say whether an impact assessment is needed (1.2.3, 1.2.4)."
        yield Finding(message, "details", "impact", blocks=False)


def _dwell_review(draft: Revision, changes: list[Change]) -> Iterator[Finding]:
    lacking = [words for name, words in _DWELL_REVIEW.items() if not getattr(draft, name)]
    if lacking and reviews_dwells(changes):
        message = f"A dwell changes. Record the dwell review’s {wording.listing(lacking)}."
        yield Finding(message, "dwell_review", blocks=False)


def _about(
    change: Change, message: str, *, blocks: bool = True, offer_s: int | None = None
) -> Finding:
    message = f"Change {change.number}: {message}"
    return Finding(message, "changes", "", change.number, blocks, offer_s)


def _not_run(change: Change, message: str) -> Finding:
    return replace(_about(change, message, blocks=False), could_run=False)
