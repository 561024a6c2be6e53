"""What issuing Draft Rules and issuing Final Rules have in common."""

from collections.abc import Sequence

from consultation.cases.dates import days, in_force
from consultation.cases.models import Case
from consultation.cases.workflow import actions, deadlines, steps
from consultation.cycles import contents
from consultation.procedures.change import CHANGE
from consultation.procedures.table import WITHDRAWN, Limit
from consultation.publishing import commentary
from consultation.publishing.amendments import PlannedAmendment
from consultation.publishing.commentary import Length
from consultation.publishing.services import write_edition
from rulebook import editions, routes
from rulebook.models import Edition
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.errors import Refused


def begin(actor: User, route_cycle: Case, action: str) -> list[Case]:
    """Lock the route, the route cycle and its proposals' cases, and return those cases."""
    routes.lock(route_cycle.route)
    members = list(contents.members(route_cycle))
    actions.lock_cases([route_cycle, *members, *changed_apart(route_cycle)])
    steps.require(actor, route_cycle, action)
    return [case for case in members if case.stage != WITHDRAWN]


def changed_apart(route_cycle: Case) -> list[Case]:
    """Return the proposals made before the cycle was planned. Final Rules publish those too."""
    return list(route_cycle.route.cases.under(CHANGE).filter(timetable=route_cycle.timetable_id))


def write(
    route_cycle: Case, kind: str, plan: Sequence[PlannedAmendment], opens: Limit, *, length: Length
) -> tuple[Edition, commentary.Letter]:
    """Save the edition and compose its commentary. `opens` is the period that issuing starts."""
    closes_at = deadlines.term(route_cycle, opens).count.due
    if closes_at < days.calendar().from_notice(clock.now(), 1).due:
        raise Refused(
            f"{opens.milestones[0]} leaves operators no working day to act in. Move it first."
        )
    route, timetable = route_cycle.route, route_cycle.timetable
    base = editions.latest(route, timetable) or editions.base_for(route, timetable)
    assert base
    day = timetable.cycle.change_date
    if kind == Edition.Kind.FINAL:  # if they are very late, their timetable has already started
        window = in_force.window_for_next(route, timetable)
        window.require(day := window.earliest.day)
    edition = editions.next_after(base, kind, timetable, day)
    write_edition(edition, plan)
    return edition, commentary.letter(edition, length=length, closes_at=closes_at)
