"""What issuing Draft Rules and issuing Final Rules have in common."""

from collections.abc import Sequence

from consultation.cases.dates import days, in_force
from consultation.cases.models import Case
from consultation.cases.workflow import actions, deadlines, steps
from consultation.cycles import contents
from consultation.procedures.change import CHANGE
from consultation.procedures.table import WITHDRAWN, Limit
from consultation.publishing import commentary
from consultation.publishing.commentary import Length
from consultation.publishing.items import Item
from consultation.publishing.services import write_edition
from rulebook import editions, routes
from rulebook.models import Edition
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.errors import Refused


def begin(actor: User, revision: Case, action: str) -> list[Case]:
    """Lock the route, the revision and its proposals, which it returns."""
    routes.lock(revision.route)
    members = list(contents.members(revision))
    actions.lock_cases([revision, *members, *changed_apart(revision)])
    steps.require(actor, revision, action)
    return [case for case in members if case.stage != WITHDRAWN]


def changed_apart(revision: Case) -> list[Case]:
    """Proposals made before the revision was planned. Final Rules publish their decisions too."""
    cases = revision.route.cases.filter(timetable=revision.timetable_id, procedure_key=CHANGE.key)
    return list(cases)


def write(
    revision: Case, kind: str, items: Sequence[Item], opens: Limit, *, form: Length
) -> tuple[Edition, commentary.Letter]:
    """The edition and its letter. `opens` is the period that issuing it starts."""
    closes_at = deadlines.term(revision, opens).count.due
    if closes_at < days.calendar().from_notice(clock.now(), 1).due:
        raise Refused(
            f"{opens.milestones[0]} leaves operators no working day to act in. Move it first."
        )
    route, timetable = revision.route, revision.timetable
    base = editions.current(route, timetable) or editions.standing(route, timetable)
    assert base
    day = timetable.cycle.change_date
    if kind == Edition.Kind.FINAL:  # if they are very late, their timetable has already started
        window = in_force.window_for_next(route, timetable)
        window.require(day := window.earliest.day)
    edition = editions.next_after(base, kind, timetable, day)
    write_edition(edition, items)
    return edition, commentary.letter(edition, form=form, closes_at=closes_at)
