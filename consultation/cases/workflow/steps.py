"""Applying a procedure's table: who may take a step now, and moving the case on."""

from datetime import datetime

from consultation.cases import visibility
from consultation.cases.models import Case, Deadline
from consultation.cases.workflow import deadlines
from consultation.procedures.table import CLOSED, Party, Step
from proposals.models import Proposal
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed, Refused, Stale


def lock(case: Case) -> None:
    """Lock the case and then its proposal, and reload both."""
    case.refresh_from_db(from_queryset=Case.objects.select_for_update(no_key=True))
    if case.proposal_id:
        case.proposal = Proposal.objects.select_for_update(no_key=True).get(pk=case.proposal_id)


def why_not(user: User, case: Case, action: str) -> Refused | None:
    """The reason that the table bars this person from this action now, if it does."""
    rows = case.procedure.steps_for(action)
    if not rows:
        return Refused(f"That is not a step of {case}'s procedure.")
    parts = _parts(user, case)
    own = [step for step in rows if step.who in parts]
    if not own:
        return NotAllowed(f"Only {_who(case, rows[0].who)} can {rows[0].phrase}.")
    if not any(case.stage in step.during for step in own):
        stage = case.stage.title
        return Stale(f"You cannot {own[0].phrase} now. The stage of {case} is “{stage}”.")
    return None


def open_to(user: User, case: Case) -> set[str]:
    """The actions that the table allows this person now."""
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
    return follow_row(actor, case, step, at=at, met=met)


def await_panel(actor: User, case: Case) -> None:
    """Keep a case that would otherwise close open until its appeals are determined."""
    if case.stage == CLOSED and case.appeals.filter(ruling="").exists():
        take(actor, case, "await_panel")


def row_for(user: User, case: Case, action: str, result: str = "") -> Step:
    """The row that applies now, or else the nearest, so that a stale form can still be shown."""
    rows = case.procedure.steps_for(action)
    own = Party.PROPOSER if user.is_operator else Party.PLANNER
    return max(rows, key=lambda row: (case.stage in row.during, row.when == result, row.who is own))


def follow_row(
    actor: User, case: Case, step: Step, *, at: datetime | None = None, met: bool = False
) -> Deadline | None:
    """Do as `take` does, for a row that the caller has chosen."""
    old, new = case.stage, step.leads_to or case.stage
    case.procedure_key = step.under or case.procedure_key
    case.stage_key, case.serial = new.key, case.serial + 1
    case.save()
    if new.limit == old.limit:
        return None
    for deadline in case.running_deadlines():
        if step.action == "pause":
            deadlines.pause(actor, deadline)
            continue
        awaited = met and deadline.organisation_id is None
        deadlines.end(actor, deadline, at=at or clock.now(), met=awaited)
    if new.limit is None or new.limit.silence.is_per_operator:
        return None
    return deadlines.start(actor, case, new.limit, after=at)


def _parts(user: User, case: Case) -> set[Party]:
    """The parts that this person can play in this case."""
    if not visibility.can_see(user, case):  # it may still be consulted on a private request
        is_consulted = case.rounds.filter(consultees__organisation=user.organisation_id).exists()
        return {Party.OPERATOR} if is_consulted else set()
    is_planner = case.route.is_planned_by(user)
    plays = {
        Party.ANYONE: True,
        Party.ADMIN: user.is_admin,
        Party.OPERATOR: user.is_operator,
        Party.PLANNER: is_planner,
        Party.PROPOSER: user.organisation_id == case.organisation_id
        and (user.is_operator or is_planner),
    }
    return {party for party, does in plays.items() if does}


def _who(case: Case, party: Party) -> str:
    return {
        Party.ADMIN: "an admin",
        Party.PLANNER: f"a planner for the {case.route} route",
        Party.OPERATOR: "an operator that can see it",
        Party.PROPOSER: "its proposer"
        + f", {case.organisation}," * (not case.procedure.is_private),
    }.get(party, "someone who can see it")
