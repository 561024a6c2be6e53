"""Appeals against a decision (3.5.4), and what the panel made of them."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from consultation.cases import acting, expiry, outcomes, parties, responses, rounds, steps
from consultation.cases.models import Appeal, Case, Consultee, Outcome, Result, Verdict
from consultation.procedures.table import APPEALED, CLOSED
from proposals.models import Change
from tprflow import arrival, clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed, Refused, Stale, require
from tprflow.files.models import StoredFile
from tprflow.mail.outbox import Recipient


def forfeited(case: Case, organisation: Organisation) -> str:
    """Why an operator has no right of appeal; empty if it has. One never notified keeps it."""
    own = _places(case, organisation)
    if silent := next((one for one in own if one.standing == Consultee.Standing.FORFEITED), None):
        return (
            f"{organisation} submitted no revised Access Proposal by {silent.deadline}, so it has "
            "no right of appeal (3.2.8)."
        )
    live = rounds.live(case) if own else None
    consultee = next((one for one in own if live and one.round_id == live.pk), None)
    if consultee and consultee.standing == Consultee.Standing.DEEMED:
        return (
            f"{organisation} did not respond by {consultee.deadline}, so it is deemed to agree "
            "and has no right of appeal."
        )
    if (
        consultee
        and not settings.INVESTIGATION_KEEPS_APPEAL
        and (response := consultee.current_response)
    ):
        verdicts = {position.verdict for position in response.positions.all()}
        if verdicts == {Verdict.INVESTIGATE}:
            return (
                f"{organisation} asked only for an investigation, which keeps no right of appeal."
            )
    return ""


@compiled
def _places(case: Case, organisation: Organisation) -> QuerySet[Consultee]:
    own = Consultee.objects.filter(round__case=case, organisation=organisation)
    return own.select_related("deadline").order_by("pk")


@arrival.noted()
@transaction.atomic
def lodge(
    actor: User,
    case: Case,
    *,
    changes: Sequence[Change] = (),
    grounds: str,
    reference: str = "",
    confidential: bool = False,
    files: Sequence[StoredFile] = (),
    organisation: Organisation | None = None,
    lodged_at: datetime | None = None,
) -> Appeal:
    """An operator appeals, or a planner enters an `organisation`'s appeal with its true time."""
    lodged_at = (organisation and lodged_at) or arrival.instant()
    _begin_in_time(actor, case, "enter_appeal" if organisation else "appeal", lodged_at)
    organisation = organisation or actor.organisation
    if reason := forfeited(case, organisation):
        raise NotAllowed(reason)
    responses.require_between(
        case.decision.decided_at, lodged_at, "the decision", field="lodged_at"
    )
    _require_appealable(case, organisation, changes)
    appeal = Appeal.objects.create(
        decision=case.decision,
        organisation=organisation,
        entered_by=actor,
        entered_at=clock.now(),
        lodged_at=lodged_at,
        grounds=require(grounds, "Give the grounds of the appeal.", field="grounds"),
        reference=reference,
        confidential=confidential,
    )
    appeal.changes.set(changes)
    appeal.files.set(files)
    steps.take(actor, case, "await_panel" if case.stage == CLOSED else "enter_appeal")
    numbers = wording.listing(change.number for change in changes)
    which = f" on change {numbers}" if changes else ""
    summary = f"{organisation} appealed against the decision{which}."
    sealed = digest([appeal.grounds, [file.sha256 for file in files]])
    record(actor, "appeal.lodged", case.subject, summary, on_behalf_of=organisation, digest=sealed)
    _tell(case, appeal, summary)
    return appeal


@transaction.atomic
def determine(
    actor: User,
    appeal: Appeal,
    *,
    ruling: str,
    reference: str,
    determination: str,
    rulings: Mapping[int, outcomes.Ruling] | None = None,
) -> None:
    """`rulings` are what an upheld appeal directs, by change number. Publishing follows them."""
    assert appeal.decision
    case = appeal.decision.case
    acting.begin(actor, case, "determine")
    summary = rule_on(appeal, ruling, reference, determination)
    redirects = ruling == Appeal.Ruling.UPHELD and case.proposal_id
    directed = _redirect(appeal, rulings or {}) if redirects else []
    is_last = case.stage == APPEALED and not case.decision.appeals.filter(ruling="").exists()
    steps.take(actor, case, "conclude" if is_last else "determine")
    summary += "".join(f" {outcome}." for outcome in directed)
    record(actor, f"appeal.{ruling}", case.subject, summary, digest=digest(appeal.determination))
    _tell(case, appeal, summary)


def rule_on(appeal: Appeal, ruling: str, reference: str, determination: str) -> str:
    """Store the outcome, and say it in a sentence. The caller holds the lock."""
    appeal.refresh_from_db()
    if appeal.ruling:
        raise Stale(f"This appeal has already been recorded as {appeal.ruling}.")
    if ruling not in Appeal.Ruling.values:
        raise Refused("Choose the appeal's outcome.", field="ruling")
    if ruling != Appeal.Ruling.WITHDRAWN:
        require(reference, "Give the panel's reference.", field="reference")
    appeal.ruling, appeal.reference, appeal.determined_at = ruling, reference, clock.now()
    appeal.determination = require(determination, "Say what was determined.", field="determination")
    appeal.save()
    named = f" ({reference})" if reference else ""
    return f"The appeal by {appeal.organisation}{named} was {ruling}."


def _begin_in_time(actor: User, case: Case, action: str, lodged_at: datetime) -> None:
    """An appeal that arrived in time stands, even if the period ended while it waited its turn."""
    steps.lock(case)
    expiry.catch_up(case)
    deadline = case.decision.appeal_deadline if hasattr(case, "decision") else None
    if deadline and lodged_at >= deadline.due_at:
        raise Refused(
            f"The time to appeal ended at {deadline} ({deadline.clause}).", field="lodged_at"
        )
    refusal = steps.why_not(actor, case, action)
    if refusal and not (deadline and isinstance(refusal, Stale)):
        raise refusal


def _require_appealable(case: Case, organisation: Organisation, changes: Sequence[Change]) -> None:
    pending = case.decision.appeals.filter(organisation=organisation, ruling="")
    if case.proposal:
        if not changes or any(one.revision_id != case.proposal.current_id for one in changes):
            raise Refused("Choose the changes that the appeal is about.", field="changes")
        pending = pending.filter(changes__in=changes)
    if pending.exists():
        raise Refused(f"{organisation} already has an appeal open on that.", field="changes")


def _redirect(appeal: Appeal, rulings: Mapping[int, outcomes.Ruling]) -> list[Outcome]:
    directed = []
    for change in appeal.changes.filter(number__in=rulings):
        outcome = outcomes.outcome_of(change, rulings[change.number])
        if outcome.result == Result.DEFER:
            raise Refused("An appeal accepts, amends or rejects.", field=f"result_{change.number}")
        standing = change.outcomes.get(superseded=False)
        if (outcome.result, outcome.content) == (standing.result, standing.content):
            continue
        standing.superseded = True
        standing.save()
        outcome.decision, outcome.appeal = appeal.decision, appeal
        outcome.save()
        directed.append(outcome)
    if not directed:
        raise Refused("An upheld appeal alters the decision: say how.", field="ruling")
    return directed


def _tell(case: Case, appeal: Appeal, summary: str) -> None:
    to: list[Recipient] = [
        *parties.notified(case),
        appeal.organisation,
        *parties.planners(case),
        *parties.admins(),
    ]
    parties.tell(to, "appeal", case, appeal=appeal, summary=summary)
