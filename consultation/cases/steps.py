"""Applying a procedure's table: who may take a step now, and moving the case on."""

from datetime import datetime

from consultation.calendar.working_days import Count
from consultation.cases import days, deadlines
from consultation.cases.models import Case, Deadline
from consultation.procedures.table import Party, Silence
from proposals.models import Proposal
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed, Refused, Stale
from tprflow.wording import LONDON


def lock(case: Case) -> None:
    """Lock the case and its proposal, and see them as they now are."""
    case.refresh_from_db(from_queryset=Case.objects.select_for_update(no_key=True))
    case.proposal = Proposal.objects.select_for_update(no_key=True).get(pk=case.proposal_id)


def why_not(user: User, case: Case, action: str) -> Refused | None:
    """The reason that the table bars this person from this action now, if it does."""
    step = case.procedure.steps_for(action)[0]
    if step.who not in _parts(user, case):
        return NotAllowed(f"Only {_who(case, step.who)} can {step.phrase}.")
    if case.stage not in step.during:
        return Stale(f"You cannot {step.phrase} now. The stage of {case} is “{case.stage.title}”.")
    return None


def open_to(user: User, case: Case) -> set[str]:
    parts = _parts(user, case)
    return {s.action for s in case.procedure.steps if s.who in parts and case.stage in s.during}


def require(user: User, case: Case, action: str) -> None:
    if refusal := why_not(user, case, action):
        raise refusal


def take(
    actor: User, case: Case, action: str, *, at: datetime | None = None, met: bool = False
) -> Deadline | None:
    """Move the case as the table says. `met` says that this step was what the deadline awaited.

    Returns the new stage's deadline, if one is set for the whole case. Where `at` is the end of a
    period, it runs from that day; otherwise from receipt.
    """
    step = next(s for s in case.procedure.steps_for(action) if case.stage in s.during)
    old, new = case.stage, step.leads_to or case.stage
    case.stage_key, case.serial = new.key, case.serial + 1
    case.save()
    if new.limit == old.limit:
        return None
    for deadline in case.deadlines.running():
        awaited = met and deadline.organisation_id is None
        deadlines.end(actor, deadline, at=at or clock.now(), met=awaited)
    if new.limit is None or new.limit.silence is Silence.DEEMED:
        return None  # each consultee has its own
    return deadlines.set_for(actor, case, new.limit, _count(case.days_for(new.limit), at))


def _count(length: int, period_ended: datetime | None) -> Count:
    calendar = days.calendar()
    if period_ended:
        return calendar.from_day(period_ended.astimezone(LONDON).date(), length)
    return calendar.from_notice(clock.now(), length)


def _parts(user: User, case: Case) -> set[Party]:
    """The parts that this person can play in this case."""
    if not Proposal.objects.visible_to(user).filter(pk=case.proposal_id).exists():
        return set()
    plays = {
        Party.ANYONE: True,
        Party.OPERATOR: user.is_operator,
        Party.PLANNER: case.route.is_planned_by(user),
        Party.PROPOSER: case.proposal.is_written_by(user),
    }
    return {party for party, does in plays.items() if does}


def _who(case: Case, party: Party) -> str:
    return {
        Party.PLANNER: f"a planner for the {case.route} route",
        Party.OPERATOR: "an operator that can see this proposal",
        Party.PROPOSER: f"its proposer, {case.proposal.organisation},",
    }.get(party, "someone who can see this proposal")
