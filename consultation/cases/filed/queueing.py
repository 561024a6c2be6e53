"""One list of every case with no proposal, most urgent first."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Prefetch, QuerySet

from consultation.cases.models import Case, Deadline
from consultation.procedures.table import CLOSED, WITHDRAWN, Party
from tprflow import wording
from tprflow.accounts.models import User

FINISHED = (CLOSED.key, WITHDRAWN.key)


@dataclass(frozen=True)
class Place:
    """`is_party` is false for an operator that is only consulted on a private case."""

    case: Case
    deadline: Deadline | None
    is_party: bool
    is_their_turn: bool

    @property
    def urgency(self) -> tuple[bool, date, date, int]:
        """Their own turn first; then by the deadline, or by the train if that comes sooner."""
        due = self.deadline.due_at.astimezone(wording.LONDON).date() if self.deadline else date.max
        needed = (self.is_party and self.case.needed_by) or date.max
        return (not self.is_their_turn, min(due, needed), needed, self.case.pk)


def known_to(user: User) -> QuerySet[Case]:
    return Case.objects.known_to(user).exclude(number="")


def places(user: User, cases: QuerySet[Case]) -> list[Place]:
    """In the order given."""
    running = Deadline.objects.running().select_related("milestone__cycle")
    rows = cases.select_related("route", "organisation").prefetch_related(
        Prefetch("deadlines", running)
    )
    planned = set(user.routes.values_list("pk", flat=True))
    return [_place(user, case, case.route_id in planned) for case in rows]


def most_urgent_first(user: User, cases: QuerySet[Case]) -> list[Place]:
    return sorted(places(user, cases.exclude(stage_key__in=FINISHED)), key=lambda one: one.urgency)


def _place(user: User, case: Case, is_planned: bool) -> Place:
    running = list(case.deadlines.all())
    own = next((one for one in running if one.organisation_id == user.organisation_id), None)
    is_party = case.shows_all_to(user)
    turns = {
        Party.PLANNER: is_planned,
        Party.PROPOSER: user.organisation_id == case.organisation_id,
        Party.OPERATOR: own is not None and own.met_at is None,
    }
    deadline = own or (running[-1] if running and is_party else None)
    return Place(case, deadline, is_party, turns.get(case.stage.waits_for or Party.CLOCK, False))
