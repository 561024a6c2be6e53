"""A procedure that the product has never seen is its step table, its forms and its kind."""

from dataclasses import replace
from importlib import reload

import pytest

from consultation import procedures
from consultation.cases.kinds import RequestKind
from consultation.cases.models import Case
from consultation.dossier import verification
from consultation.procedures.questions import DECISION, TITLE, Kind, Question, StepForm
from consultation.procedures.table import (
    APPEALED,
    CLOSED,
    NEW,
    Limit,
    Party,
    Procedure,
    Silence,
    Stage,
    Step,
    appeal_steps,
)
from tests import guarantees
from tests.consultation.request_steps import GROUNDS, state, to_do
from tests.forms import send, words
from tprflow.errors import Refused

PLANNER, OPERATOR, PROPOSER, ADMIN, ANYONE, CLOCK = Party

# fmt: off
COMMENT = Limit("comment", 3, "the notice",   "9.1", Silence.DEEMED,  "Comments closed")
DECIDE  = Limit("decide",  2, "the comments", "9.2", Silence.OVERDUE, "Decided")
APPEAL  = Limit("appeal",  4, "the decision", "9.3", Silence.LAPSES,  "Appeal period ended")

COMMENTING = Stage("commenting", "Open to comment",   OPERATOR, "Comment on the siding", COMMENT)
DECIDING   = Stage("deciding",   "Awaiting decision", PLANNER,  "Decide on the siding",  DECIDE)
DECIDED    = Stage("decided",    "Open to appeal",    OPERATOR, "Appeal, if you wish",   APPEAL)

SIDING = Procedure(
    "siding",
    "Closing a siding",
    (NEW, COMMENTING, DECIDING, DECIDED, APPEALED, CLOSED),
    (
        Step("propose", "propose the closure", PLANNER,  (NEW,),        COMMENTING),
        Step("respond", "respond",             OPERATOR, (COMMENTING,)),
        Step("close",   "close the comments",  CLOCK,    (COMMENTING,), DECIDING),
        Step("decide",  "decide",              PLANNER,  (DECIDING,),   DECIDED),
        *appeal_steps(DECIDED),
    ),
    kind=f"{__name__}.SidingKind",
    series="SID",
    forms={
        "propose": StepForm("Closure proposed", (TITLE, Question("wagons", "Wagons", Kind.NUMBER))),
        "decide": DECISION,
    },
)
# fmt: on


class SidingKind(RequestKind):
    def apply(self, pending):
        if pending.action == "propose":
            if pending.answers["wagons"] > 40:
                raise Refused("That is a yard, not a siding.", field="wagons")
            pending.facts.append(("Length", f"{pending.answers['wagons'] * 20} metres"))


@pytest.fixture
def _listed():
    """As if it were written in `REQUESTS`. The verifier reads that list as it is imported."""
    procedures.REQUESTS.append(SIDING)
    procedures.PROCEDURES[SIDING.key] = SIDING
    reload(verification)
    yield
    procedures.REQUESTS.remove(procedures.PROCEDURES.pop(SIDING.key))
    reload(verification)


@pytest.mark.usefixtures("_listed")
def test_it_gets_pages_a_number_mail_tasks_deadlines_appeals_and_a_record(world):
    planner, metro = world.client(world.planner), world.client(world.metro)
    assert "/requests/new/siding/" in planner.get("/requests/").text
    assert metro.get("/requests/new/siding/").status_code == 403
    assert "Fill in “Wagons”" in words(send(planner, "/requests/new/siding/", title="Feltham"))
    yard = send(planner, "/requests/new/siding/", title="Feltham", wagons="41")
    assert "That is a yard" in words(yard)
    send(planner, "/requests/new/siding/", title="Feltham", wagons="12")
    case = Case.objects.get()
    assert (str(case), state(case)) == ("SID-WES-0001", ("commenting", "2022-05-26 17:00"))
    assert "Wagons: 12" in world.mail_to(world.metro)[-1].body
    assert "Length: 240 metres" in world.mail_to(world.metro)[-1].body
    assert to_do(world.metro) == ["Comment on the siding"]
    assert "SID-WES-0001" in words(metro.get("/requests/?show=turn&kind=SID"))
    send(metro, case.respond_url, verdict="counter", reasons="We stable there.")

    world.move_to("2022-05-27T10:00")
    assert (world.standings(case)["Freight"], to_do(world.planner)) == (
        "deemed",
        ["Decide on the siding"],
    )
    assert case.url_for("decide") in planner.get(case.get_absolute_url()).text
    answer = {f"answer_{world.metro.organisation_id}": "Use the depot."}
    send(planner, case.url_for("decide"), result="accept", **GROUNDS | answer)
    assert "Use the depot." in words(metro.get(case.get_absolute_url()))
    send(metro, case.url_for("appeal"), grounds="The depot is full.")

    world.move_to("2022-06-08T10:00")
    ruling = {"ruling": "dismissed", "reference": "TTP1", "determination": "There is room."}
    send(planner, case.decision.appeals.get().outcome_url, **ruling)
    assert state(case) == ("closed", None)
    assert "Closure proposed" in words(metro.get(case.url_for("history")))
    assert "SID-WES-0001" in words(metro.get("/search/?q=wagons"))
    guarantees.check()
    assert verification.first_fault() is None
    case.filings.filter(action="propose").update(facts=[])
    assert "Closure proposed" in verification.first_fault()


@pytest.mark.parametrize(
    ("slip", "fault"),
    [
        ({"stages": SIDING.stages[:-1]}, "lacks the stage “closed”"),
        ({"forms": {"decide": DECISION}}, "has no form for “propose”"),
        ({"steps": SIDING.steps[:2] + SIDING.steps[3:]}, "no step for the clock in “commenting”"),
        ({"steps": SIDING.steps[:3] + SIDING.steps[4:]}, "no way on from “deciding”"),
    ],
)
def test_a_slip_in_a_table_is_named_as_soon_as_it_is_written(slip, fault):
    with pytest.raises(ValueError, match=fault):
        replace(SIDING, **slip)
