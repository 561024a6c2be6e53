"""One random walk: it takes steps as the right or wrong people, and checks after each."""

from random import Random

from django.db import connection

from consultation.cases.models import Case
from consultation.procedures.table import Party
from tests import guarantees
from tests.consultation.walks.lock_order import LockOrder
from tprflow import clock
from tprflow.errors import Refused

WRONG_PERSON = 0.08


class Walk:
    def __init__(self, world, seed):
        self.world, self.random = world, Random(seed)
        self.planners = [world.planner, world.colleague]
        self.operators = [*world.operators, world.outsider]
        self.everyone = [world.admin, world.other_planner, *self.planners, *self.operators]
        self.log, self.reached = [], set()
        self.file = world.file(world.planner)
        self.db = guarantees.check()

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, among):
        return self.random.choice(list(among))

    def some(self, among, most=3):
        among = list(among)
        return self.random.sample(among, min(len(among), self.random.randint(1, most)))

    def words(self):
        """Now and then none, so that a service has to refuse part way through its work."""
        return "" if self.chance(0.02) else f"Words of step {len(self.log)}."

    def case(self, pk):
        return Case.objects.get(pk=pk)

    def on(self, case, action, service, *arguments, likely=(), **named):
        """Take a step of a case's table. The table alone says who must be refused, and when."""
        rows = case.procedure.steps_for(action)
        now = [row for row in rows if case.stage in row.during]
        right = [one for row in now or rows for one in self._playing(row.who, case)]
        is_moving_on = self._passed_unseen(case)
        allowed = [
            one for row in (rows if is_moving_on else now) for one in self._playing(row.who, case)
        ]
        likely = [one for one in likely if one in right] or right or self.everyone
        what = f"{action} {case} ({case.procedure_key}, {case.stage_key})"
        goal = (case.procedure_key, action)
        result = self.by(allowed, what, service, *arguments, likely=likely, goal=goal, **named)
        if result and is_moving_on:
            assert not self._passed_unseen(case), "A passed deadline should have come first."
            self.reached.add(("overtaking", "the worker"))
        return result

    def by(self, allowed, what, service, *arguments, likely=(), goal=None, **named):
        """Gives what the service returned, or else True. If it refused, gives None."""
        person = self.pick(self.everyone if self.chance(WRONG_PERSON) else likely or allowed)
        self.note(f"{person.name}: {what}")
        self.locks = LockOrder(self.db)
        try:
            with connection.execute_wrapper(self.locks):
                result = service(person, *arguments, **named)
        except Refused as refusal:
            self.log[-1] += f" -> {type(refusal).__name__}: {refusal}"
            self.check_no_trace()
            return None
        assert person in allowed, "That should have been refused."
        self.reached.add(goal)
        self.check()
        return result or True

    def note(self, what):
        self.log.append(f"{len(self.log) + 1:4} {clock.now():%a %Y-%m-%d %H:%M:%S}Z {what}")

    def check(self, *, caught_up=False):
        self.db = db = guarantees.check(since=self.db, caught_up=caught_up)
        self.reached |= {(one.procedure_key, "at", one.stage_key) for one in db.cases_case.values()}
        self.reached |= {("standing", one.standing) for one in db.cases_consultee.values()}

    def check_no_trace(self, *, but=()):
        db = guarantees.Snapshot()
        assert set(db.differs_from(self.db)) <= set(but), "That should have changed nothing."
        self.db = db if but else self.db

    def people_of(self, organisation_ids):
        ids = set(organisation_ids)
        return [one for one in self.operators if one.organisation_id in ids]

    def _passed_unseen(self, case):
        own = self.db.grouped("cases_deadline", "case_id")[case.pk]
        waiting = (one for one in own if not (one.expired or one.ended_at))
        return any(guarantees._takes_effect_at(self.db, one) <= self.db.now for one in waiting)

    def _playing(self, party, case):
        return {
            Party.PLANNER: self.planners,
            Party.OPERATOR: self.operators,
            Party.PROPOSER: self.people_of([case.organisation_id]) or self.planners,
            Party.ADMIN: [self.world.admin],
            Party.ANYONE: self.everyone,
            Party.CLOCK: [],
        }[party]
