"""Choosing a walk's next move: at random, but leaning towards what it has yet to reach."""

from collections import Counter

from consultation.procedures import PROCEDURES
from consultation.procedures.table import NEW, Party
from consultation.publishing import pending
from tests.consultation.walks import (
    common_moves,
    cycle_moves,
    looking,
    proposal_moves,
    request_moves,
    surroundings,
)
from tprflow import clock

# These rows are taken along with another, so the stages that they lead to stand for them.
_BY_THE_WAY = {
    *(("change", "submit"), ("cycle", "submit"), ("cycle", "draft"), ("cycle", "finalise")),
    ("amended-rules", "submit"),
    *((key, action) for key in PROCEDURES for action in ("await_panel", "conclude")),
}
_WITH_CHANGE = {
    ("change", "publish"),
    ("overtaking", "the worker"),
    *(("standing", one) for one in ("deemed", "unnotified")),
    *(("worker", one) for one in ("running", "late", "away", "twice")),
}
_OWN_MOVES = {
    "change": proposal_moves.MOVES,
    "amended-rules": proposal_moves.MOVES,
    "cycle": cycle_moves.MEMBER_MOVES,
    "revision": cycle_moves.MOVES,
}


def goals(procedure, *, every_step):
    """Every stage at which a case can rest, and if asked, every step that a person can take."""
    passed_through = [
        row.during[0] for row in procedure.steps_for("pause") if row.who is Party.CLOCK
    ]
    stages = (one for one in procedure.stages if one not in (NEW, *passed_through))
    steps = {(procedure.key, row.action) for row in procedure.steps if row.who is not Party.CLOCK}
    return {(procedure.key, "at", one.key) for one in stages} | (
        steps - _BY_THE_WAY if every_step else set()
    )


def _must_wait(case, row):
    """The planners cannot move a case on while operators still have time to respond."""
    limit, moves_on = case.stage.limit, row.leads_to not in (None, case.stage)
    is_open = limit and limit.silence.is_per_operator and case.stage in row.during
    is_running = is_open and case.deadlines.unmet().filter(due_at__gt=clock.now()).exists()
    return is_running and moves_on and row.who is Party.PLANNER


class Steering:
    def __init__(self, walk, keys, *, every_step):
        self.walk, self.keys = walk, keys
        self.goals = set().union(
            *(
                goals(PROCEDURES[key], every_step=every_step or not PROCEDURES[key].series)
                for key in keys
            )
        )
        self.goals |= _WITH_CHANGE if "change" in keys else set()
        self._tries = Counter()

    @property
    def unreached(self):
        return self.goals - self.walk.reached

    def move(self):
        walk, cases = self.walk, list(self.walk.db.cases_case.values())
        key = walk.pick(sorted({goal[0] for goal in self.unreached}) or self.keys)
        own = [one for one in cases if one.procedure_key == key]
        if self.unreached:
            own = [c for c in own if self._distance(key, c.stage_key) and self._tries[c.id] < 12]
        if cases and walk.chance(0.12 if self.unreached else 0.3):
            self._meanwhile(walk.case(walk.pick(cases).id))
        elif (key, "publish") in self.unreached and any(
            book.base for book in pending.next_editions()
        ):
            proposal_moves.publish(walk)
        elif own and (self.unreached or walk.chance(0.88)):
            self._step(walk.case(walk.pick(own[-3:]).id))
        elif key == "worker":
            surroundings.a_while(walk)
        elif key in ("standing", "overtaking"):
            surroundings.stop_mail(walk)
            timetable = proposal_moves.live_timetable(walk)
            if case := proposal_moves.propose(walk, timetable, walk.planners):
                surroundings.to_deadline(walk, case, "away" if key == "overtaking" else "")
                common_moves.respond(walk, walk.case(case.pk))
        else:
            self._start(key)

    def _meanwhile(self, case):
        moves = [surroundings.a_while, surroundings.stop_mail, lambda w: looking.look(w, case)]
        if not case.number:
            moves += [proposal_moves.publish] * 3
            moves += [
                proposal_moves.submit_what_was_carried,
                proposal_moves.appeal_against_an_edition,
            ]
            moves += [cycle_moves.move_a_date]
        self.walk.pick(moves)(self.walk)

    def _start(self, key):
        walk = self.walk
        if key == "change":
            proposal_moves.propose(walk, proposal_moves.live_timetable(walk))
        elif key == "amended-rules":
            proposal_moves.propose_under_d227(walk)
        elif key == "revision" and self.unreached:  # those under way are past what is left to reach
            cycle_moves.plan(walk)
        elif key in ("cycle", "revision"):
            cycle_moves.propose(walk)
        else:
            request_moves.start(walk, PROCEDURES[key])

    def _step(self, case):
        walk, before = self.walk, len(self.walk.reached)
        rows = [row for row in case.procedure.steps if row.during != (NEW,)]
        row = walk.random.choices(rows, [self._weight(case, row) for row in rows])[0]
        moves = common_moves.MOVES | _OWN_MOVES.get(case.procedure_key, {})
        if row.who is Party.CLOCK or (_must_wait(case, row) and walk.chance(0.8)):
            surroundings.to_deadline(walk, case)
            return
        if row.action in case.procedure.forms:
            request_moves.take(walk, case, row)
        else:
            moves.get(row.action, request_moves.resubmit)(walk, case)
        self._tries[case.pk, case.stage_key, row] += 1
        self._tries[case.pk] = self._tries[case.pk] + 1 if len(walk.reached) == before else 0

    def _weight(self, case, row):
        if case.stage not in row.during:
            return 0.15  # the wrong moment
        key, moves_on = row.under or case.procedure_key, row.leads_to not in (None, case.stage)
        if not self.unreached:
            return 0.5 if row.action == "withdraw" else 3 if moves_on else 2
        here = self._distance(case.procedure_key, case.stage_key)
        there = self._distance(key, row.leads_to.key) if moves_on else here
        weight = 0 if row.action == "withdraw" else 1
        if self._gains(case.procedure_key, row):
            weight = 100 if not moves_on else 25 if there else 8  # what ends a case can wait
        elif there and there < here:
            weight = 25
        return 0.05 + weight / (1 + self._tries[case.pk, case.stage_key, row])

    def _gains(self, key, row):
        there = (row.under or key, "at", row.leads_to.key) if row.leads_to else None
        leads_to_a_book = (key, "publish") if row.action == "decide" else None
        return {(key, row.action), there, leads_to_a_book} & self.unreached

    def _distance(self, key, stage_key):
        """The fewest steps from a stage to something new, or 0 if nothing new lies ahead."""
        seen, places = set(), {(key, stage_key)}
        for distance in range(1, 20):
            rows = [
                (one, row)
                for one, stage in places
                for row in PROCEDURES[one].steps
                if stage != NEW.key and any(stage == during.key for during in row.during)
            ]
            if any(self._gains(one, row) for one, row in rows):
                return distance
            seen |= places
            places = {(r.under or one, r.leads_to.key) for one, r in rows if r.leads_to} - seen
        return 0
