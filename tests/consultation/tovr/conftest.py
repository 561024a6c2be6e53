from datetime import date

import pytest

from consultation.procedures import PROCEDURES
from consultation.tovr import checks, running_times
from consultation.tovr.services import submit
from tests.consultation.request_steps import GROUNDS, organisations, take
from tests.rulebook.network.files import GEOGRAPHY, load, tlk

POINTS = "Ashby, stop\nBrook Jn, pass\nCOLE, pass, FL\nDALE, stop"


class Requests:
    """Freight's train has an SRT from Ashby to Brook, and lacks the two after it."""

    def __init__(self, world):
        self.world = world
        load(world, GEOGRAPHY + tlk())

    def train(self, **changed):
        return {
            "route": self.world.route,
            "purpose": "add",
            "headcode": "6L45",
            "service": "permanent",
            "starts_on": date(2022, 8, 1),
            "timing_load": "158//90",
            "points": POINTS,
        } | changed

    def values(self, prefix, *seconds):
        keys = checks.check(self.train()).missing
        return {running_times.field(prefix, k): s for k, s in zip(keys, seconds, strict=False)}

    def proposal(self):
        return self.values("technical", 172, 260) | {"basis": "Modelled."}

    def submit(self, option, *, follows=None, **changed):
        proposed = self.proposal() if option in ("tovr-1", "tovr-3b") else {}
        given = proposed | self.train(**changed)
        return submit(self.world.freight, PROCEDURES[option], given, follows=follows)

    def consult(self, case, action="pass"):
        world, values = self.world, self.proposal() if action == "calculate" else {}
        asked = organisations(world.metro, world.intercity)
        take(world.planner, case, action, operators=asked, **values)

    def decide(self, case, result="accept", **more):
        amended = self.values("amended", 210) if result == "amend" else {}
        take(self.world.planner, case, "decide", result=result, **GROUNDS | amended | more)

    def answer(self, case, result="accept"):
        take(self.world.planner, case, "answer", result=result, reasons="Validated.")

    def awaiting_decision(self):
        case = self.submit("tovr-1")
        self.consult(case)
        self.world.move_to("2022-05-31T10:00")
        return case


@pytest.fixture
def tovrs(world):
    return Requests(world)
