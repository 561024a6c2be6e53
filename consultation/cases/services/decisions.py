"""Deciding a case (3.5), and following the decision up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

from consultation.cases.dates import timetables
from consultation.cases.models import (
    Answer,
    Case,
    Consultee,
    Deadline,
    Decision,
    Investigation,
    Outcome,
    Position,
    Result,
    Verdict,
)
from consultation.cases.models.decision import ADOPTED
from consultation.cases.services import appeals, outcomes
from consultation.cases.workflow import actions, parties, rounds, steps
from consultation.procedures.criteria import CRITERIA
from proposals import revisions
from proposals.models import Proposal
from rulebook.models import Timetable
from tprflow import arrival, clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, Stale, require

# An outcome is out of the case's hands once it is carried into a proposal that still exists.
NOT_CARRIED = Q(carried_to=None) | Q(carried_to__discarded=True)


@dataclass(frozen=True)
class NewInvestigation:
    """A joint investigation, granted to the organisations in `requested_by`."""

    requested_by: Sequence[Organisation]
    scope: str
    parties: Sequence[Organisation]
    report_by: date | None


@dataclass(frozen=True)
class NewDecision:
    """A decision as it was entered. `rulings` is by change number, `answers` by organisation id."""

    rulings: Mapping[int, outcomes.Ruling]
    reasons: str
    criteria: Sequence[str]
    weighing: str
    answers: Mapping[int, str] = field(default_factory=dict)
    defer_to: Timetable | None = None
    investigation: NewInvestigation | None = None


def why_not_yet(case: Case, consultees: Sequence[Consultee]) -> Refused | None:
    if not (case.stage.limit and case.stage.limit.silence.is_per_operator):
        return None
    running = [one for one in consultees if not one.deadline.ended_at]
    waiting = [
        one for one in running if not one.deadline.met_at or not settings.ALLOW_EARLY_DECISION
    ]
    if not waiting:
        return None
    until = max(one.deadline.due_at for one in waiting)
    if until <= clock.now():
        over = wording.when(until + arrival.grace())
        return Refused(f"Responses that were sent in time may still be arriving, until {over}.")
    return Refused(f"{wording.listing(waiting)} can still respond, until {wording.when(until)}.")


def deferral_targets(timetable: Timetable) -> list[Timetable]:
    """The next two timetables, and any later one that has a cycle. Some may not be stored yet."""
    following = timetables.after(timetable)
    planned = [one for one in Timetable.objects.exclude(cycle=None) if one.order > timetable.order]
    by_order = {one.order: one for one in (following, timetables.after(following), *planned)}
    return [by_order[order] for order in sorted(by_order)]


def objections(consultee: Consultee) -> list[Position]:
    """The objections that a decision must answer: the timely ones, and then any that came late.

    One answer serves them all. If any is confidential, only those are returned, so that the answer
    is not published beside an open objection.
    """
    said = (one for response in consultee.standing_responses for one in response.positions.all())
    found = [one for one in said if one.is_objection]
    confidential = {one.pk for one in consultee.standing_responses if one.confidential}
    return [one for one in found if one.response_id in confidential] or found


def inquirers(consultees: list[Consultee]) -> list[Organisation]:
    """The operators that have asked for a joint investigation."""
    return [
        one.organisation
        for one in consultees
        if any(said.verdict == Verdict.INVESTIGATE for said in objections(one))
    ]


@transaction.atomic
def decide(actor: User, case: Case, given: NewDecision, *, seen: str | None = None) -> Decision:
    actions.begin(actor, case, "decide", seen=seen)
    round = rounds.live(case)
    assert round
    consultees = rounds.consultees(round)
    if refusal := why_not_yet(case, consultees):
        raise refusal
    results = [
        outcomes.outcome_of(change, given.rulings.get(change.number, outcomes.Ruling("")))
        for change in round.changes
    ]
    current = [one.current_response for one in consultees]
    held = [position for response in current if response for position in response.positions.all()]
    for outcome in results:
        if refusal := outcomes.floor_fault(outcome, [one.organisation for one in consultees], held):
            raise refusal
    outcomes.require_dependencies(case, results)
    answers = _answers(given, consultees, results)
    require_reasons(given.reasons, given.criteria, given.weighing)
    _set_deferral(case, results, given)
    decision = write(
        actor,
        case,
        reasons=given.reasons,
        criteria=given.criteria,
        weighing=given.weighing,
        results=results,
        answers=answers,
        appeal_deadline=steps.take(actor, case, "decide", met=True),
    )
    if given.investigation:
        _open_investigation(decision, given.investigation)
    _announce(case, decision, results, answers)
    return decision


def write(
    actor: User,
    case: Case,
    *,
    reasons: str,
    criteria: Iterable[str],
    weighing: str,
    result: str = "",
    results: Sequence[Outcome] = (),
    answers: Sequence[Answer] = (),
    appeal_deadline: Deadline | None = None,
    decided_by: User | None = None,
) -> Decision:
    """Store a decision. The caller holds the case's lock, and has checked what is decided.

    A proposal has `results`, one for each change, and what is deferred moves to a linked draft.
    A request has a single `result`, and the step that decides it records the event.
    """
    decision = Decision.objects.create(
        case=case,
        decided_by=decided_by or actor,
        decided_at=clock.now(),
        result=result,
        reasons=reasons,
        criteria=sorted(set(criteria)),
        weighing=weighing,
        appeal_deadline=appeal_deadline,
    )
    _carry_deferred(actor, case, results)
    for outcome in results:
        outcome.decision = decision
    Outcome.objects.bulk_update([one for one in results if one.pk], ["decision", "carried_to"])
    Outcome.objects.bulk_create([one for one in results if not one.pk])
    Answer.objects.bulk_create(answers)
    case.kind.record_decision(actor, decision, results)
    return decision


def require_reasons(reasons: str, criteria: Sequence[str], weighing: str) -> None:
    require(reasons, "Give the reasons for the decision.", field="reasons")
    if not criteria or set(criteria) - CRITERIA.keys():
        raise Refused("Choose the Decision Criteria that applied (3.5.2).", field="criteria")
    require(weighing, "Say how the criteria were weighed.", field="weighing")


def to_consult_again(case: Case) -> QuerySet[Outcome]:
    """Unpublished changes that were amended after responses closed, or missed their timetable."""
    waiting = Outcome.objects.filter(
        NOT_CARRIED, decision__case=case, superseded=False, is_settled=False
    ).select_related("change")
    if timetables.span_of(case.timetable.order).has_ended:
        return waiting.filter(result__in=ADOPTED)
    return waiting.filter(result=Result.AMEND, appeal=None)


@transaction.atomic
def consult_again(actor: User, case: Case) -> Proposal:
    """Move those changes to a new draft. They are then published from that, or not at all.

    If their timetable has ended, the draft is for the one that is running.
    """
    actions.begin(actor, case, "follow_up")
    amended = list(to_consult_again(case))
    if not amended:
        raise Refused("No amended change is waiting to be published.")
    has_ended = timetables.span_of(case.timetable.order).has_ended
    timetable = timetables.running_on(clock.today()).stored() if has_ended else case.timetable
    for outcome in (one for one in amended if one.result == Result.AMEND):
        outcome.change.planning_s = outcome.planning_s
        outcome.change.content = None if outcome.change.srt else outcome.content
    follower = revisions.carry(
        actor,
        case.proposed,
        [outcome.change for outcome in amended],
        timetable=timetable,
        organisation=actor.organisation,
    )
    Outcome.objects.filter(pk__in=[outcome.pk for outcome in amended]).update(carried_to=follower)
    steps.take(actor, case, "follow_up")
    numbers = wording.listing(outcome.change.number for outcome in amended)
    how = f"for the {timetable} timetable" if has_ended else "in its amended form"
    summary = f"Held back change {numbers}, to consult again {how}."
    record(actor, "case.reconsulted", case.subject, summary)
    return follower


@transaction.atomic
def record_findings(actor: User, investigation: Investigation, *, findings: str) -> None:
    case = investigation.decision.case
    actions.begin(actor, case, "follow_up")
    investigation.refresh_from_db()
    if investigation.reported_at:
        raise Stale("The findings have already been recorded.")
    investigation.findings = require(findings, "Give the findings.", field="findings")
    investigation.reported_at = clock.now()
    investigation.save()
    steps.take(actor, case, "follow_up")
    summary = "Recorded the joint investigation's findings."
    record(actor, "investigation.reported", case.subject, summary, digest=digest(findings))
    to = [*parties.notified(case), *investigation.parties.all()]
    parties.tell(to, "findings", case, investigation=investigation)


def _answers(
    given: NewDecision, consultees: list[Consultee], results: list[Outcome]
) -> list[Answer]:
    granted = given.investigation.requested_by if given.investigation else ()
    by_change: dict[int | None, Outcome] = {outcome.change_id: outcome for outcome in results}
    answers = []
    for consultee in consultees:
        text, key = given.answers.get(consultee.organisation_id, ""), consultee.organisation_id
        for position in objections(consultee):
            require(text, f"Answer {consultee}'s objection.", field=f"answer_{key}")
            asked = position.verdict == Verdict.INVESTIGATE
            investigating = asked and consultee.organisation in granted
            if investigating and (outcome := by_change[position.change_id]).result != Result.DEFER:
                number = outcome.change.number
                message = f"Defer change {number}: it waits for the investigation's findings."
                raise Refused(message, field=f"result_{number}")
            answers.append(
                Answer(
                    position=position, text=text, investigating=investigating, issued_at=clock.now()
                )
            )
    return answers


def _set_deferral(case: Case, results: list[Outcome], given: NewDecision) -> None:
    deferred = [outcome for outcome in results if outcome.result == Result.DEFER]
    if not deferred:
        return
    own, to = case.proposed.timetable.order, given.defer_to
    if to is None or not (to.order > own or (given.investigation and to.order == own)):
        raise Refused("Choose a later timetable for what is deferred.", field="defer_to")
    stored = timetables.stored(to)
    for outcome in deferred:
        outcome.defer_to = stored


def _carry_deferred(actor: User, case: Case, results: Sequence[Outcome]) -> None:
    for timetable in dict.fromkeys(one.defer_to for one in results if one.defer_to):
        deferred = [one for one in results if one.defer_to == timetable]
        changes = [one.change for one in deferred]
        follower = revisions.carry(
            actor, case.proposed, changes, timetable=timetable, organisation=case.organisation
        )
        for outcome in deferred:
            outcome.carried_to = follower


def _open_investigation(decision: Decision, given: NewInvestigation) -> None:
    require(given.scope, "Give the investigation's scope.", field="scope")
    if not given.parties:
        raise Refused("Choose who takes part in the investigation.", field="parties")
    if given.report_by is None or given.report_by < clock.today():
        raise Refused("Give a date, today or later, for the findings.", field="report_by")
    investigation = Investigation.objects.create(
        decision=decision, scope=given.scope, report_by=given.report_by
    )
    investigation.parties.set(given.parties)


def _announce(
    case: Case, decision: Decision, results: list[Outcome], answers: list[Answer]
) -> None:
    for organisation in parties.notified(case):
        own = {a.text for a in answers if a.position.response.organisation_id == organisation.pk}
        parties.tell(
            [organisation],
            "decided",
            case,
            decision=decision,
            outcomes=results,
            tally=outcomes.tally(results),
            answers=sorted(own),
            barred=appeals.forfeited(case, organisation),
        )
