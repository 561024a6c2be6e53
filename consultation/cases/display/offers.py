"""The steps that a case's page offers to one person."""

from dataclasses import dataclass

from django.conf import settings

from consultation.cases.models import Case, Consultee, Deadline
from consultation.cases.services import appeals, decisions
from consultation.cases.workflow import deadlines, rounds, steps
from tprflow import arrival
from tprflow.accounts.models import User


@dataclass(frozen=True)
class OfferedSteps:
    actions: frozenset[str]
    own: Consultee | None  # their organisation's place in the round
    deadline: Deadline | None
    no_appeal: str  # why they cannot appeal


def offer_for(user: User, case: Case, consultees: list[Consultee] | None = None) -> OfferedSteps:
    """The steps that the table allows, less those that would be refused or have nothing to do.

    `consultees` are those of the live round, if they have been read already.
    """
    actions = steps.open_to(user, case)
    consultees = consultees or rounds.consultees(rounds.live(case))
    own = next((one for one in consultees if one.organisation_id == user.organisation_id), None)
    no_appeal = appeals.forfeited(case, user.organisation) if own else ""
    if case.procedure.is_private:  # its time to appeal is not a stage of its own
        allowed = appeals.period(case)
        if allowed is None:
            actions -= {"appeal", "enter_appeal"}
        elif arrival.is_over(allowed.closes_at):
            actions -= {"appeal"}
    if "appeal" in actions and not no_appeal:
        no_appeal = appeals.exhausted(case, user.organisation)
    barred = {
        "respond": own is None,
        "enter": not consultees,
        "notify": consultees,
        "decide": decisions.why_not_yet(case, consultees),
        "appeal": no_appeal,
        "withdraw": not settings.ALLOW_WITHDRAWAL and case.proposal and case.proposal.shared_id,
    }
    actions -= {action for action, is_barred in barred.items() if is_barred}
    if "follow_up" in actions and decisions.to_consult_again(case).exists():
        actions.add("consult_again")
    return OfferedSteps(frozenset(actions), own, deadlines.next_for(user, case), no_appeal)
