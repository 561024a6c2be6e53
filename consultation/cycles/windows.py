"""Telling a route's planners and operators as the clock opens and closes each window."""

from consultation.cases.models import Case
from consultation.cases.workflow import parties, steps
from consultation.procedures.cycle import ROUTE_CYCLE
from tprflow import clock
from tprflow.accounts.models import User


@steps.after(ROUTE_CYCLE.key, "open")
@steps.after(ROUTE_CYCLE.key, "end")
@steps.after(ROUTE_CYCLE.key, "lapse")
def announce(actor: User, case: Case) -> None:
    deadline = case.deadlines.running().first()
    if deadline is None or deadline.due_at > clock.now():  # not a window that is over already
        to = [*parties.concerned(case), *parties.awaited(case)]
        parties.tell(to, "window", case, deadline=deadline)
