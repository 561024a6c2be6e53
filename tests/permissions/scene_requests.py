"""Metro's TOVRs, and a case of each engineering access procedure."""

from datetime import date

from consultation.cases.requests.services import open_request
from consultation.cases.services import appeals
from consultation.procedures import PROCEDURES
from consultation.tovr import checks, running_times, services
from tests.consultation.request_steps import GROUNDS, take
from tests.consultation.tovr.conftest import Requests

# `say` is given each of these texts.
ACCESS = {
    "access-statement": {
        "purpose": "add",
        "starts_on": date(2023, 1, 8),
        "texts": {"title": "Sunday block", "where": "At Whitton", "change": "Blocked until ten"},
    },
    "strategy-notice": {
        "purpose": "amend",
        "starts_on": date(2025, 3, 2),
        "texts": {"title": "Move the blockade", "notice": "Notice 4", "change": "A week later"},
    },
    "study": {
        "severity": "3",
        "starts_on": date(2023, 3, 5),
        "due_on": date(2023, 1, 31),
        "texts": {"title": "Diversions", "access": "It is shut", "output": "A standard hour"},
    },
    "weekly": {
        "starts_on": date(2023, 8, 2),
        "texts": {"title": "Summer works", "restrictions": "No trains", "variations": "Diverted"},
    },
}


class Trains(Requests):
    """For a world whose Bplan is already loaded."""

    def __init__(self, world):
        self.world = world

    def train(self, **changed):
        return super().train(starts_on=date(2023, 3, 6)) | changed


def answers(world, key, say=str):
    """What opens a case of this procedure, with notice to Metro if it gives one."""
    given = dict(ACCESS[key])
    texts = given.pop("texts") | {"reasons": "Drainage"}
    told = {"route": world.route.pk, "operators": [world.metro.organisation_id]}
    return given | told | {name: say(text) for name, text in texts.items()}


def build(scene):
    _tovrs(scene)
    _access(scene)


def _tovrs(scene):
    world, say, trains = scene.world, scene.say, Trains(scene.world)

    def submit(headcode):
        given = trains.train(headcode=headcode, comments=say("A new flow")) | trains.proposal()
        given |= {"basis": say("Modelled"), "files": [scene.page(world.metro)]}
        return services.submit(world.metro, PROCEDURES["tovr-1"], given)

    tovr, failed, consulted = map(submit, ("1A01", "1A02", "1A03"))
    agreed = _agreed(world, trains)
    take(world.planner, failed, "fail", reasons=say("No source"))
    take(world.planner, consulted, "pass", operators=[world.freight.organisation])
    scene.name(
        tovr=tovr,
        filing=tovr.filings.first(),
        model=tovr.filings.exclude(files=None).first().files.get(),
        failed=failed,
        agreed=agreed,
        consulted=consulted,
    )


def _agreed(world, trains):
    """Its one SRT is on a link that the other trains do not use."""
    given = trains.train(points="Ashby, stop\nCOLE, stop")
    [key] = checks.check(given).missing
    given |= {running_times.field("technical", key): 300, "basis": "Modelled."}
    case = services.submit(world.metro, PROCEDURES["tovr-1"], given)
    take(world.planner, case, "pass", operators=[world.freight.organisation])
    world.respond(case, world.freight)
    take(world.planner, case, "decide", result="accept", **GROUNDS)
    return case


def _access(scene):
    world, say = scene.world, scene.say

    def start(person, key):
        return open_request(person, PROCEDURES[key], answers(world, key, say))

    settled = start(world.planner, "access-statement")
    world.respond(settled, world.metro, "counter", say("Finish by eight"))
    answer = {f"answer_{world.metro.organisation_id}": say("By nine")}
    take(world.planner, settled, "decide", result="accept", **GROUNDS, **answer)
    scene.name(
        statement=start(world.planner, "access-statement"),
        strategy=start(world.planner, "strategy-notice"),
        study=start(world.metro, "study"),
        weekly=start(world.planner, "weekly"),
        settled=settled,
        settled_appeal=appeals.lodge(world.intercity, settled, grounds=say("Too long")),
    )
