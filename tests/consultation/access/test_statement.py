from datetime import date

import pytest

from consultation.cases import visibility
from consultation.cases.requests.services import open_request
from consultation.cases.services import appeals
from consultation.procedures.access_statement import ACCESS_STATEMENT
from tests.consultation.request_steps import GROUNDS, organisations, state, take, to_do
from tests.forms import send, words
from tprflow.errors import NotAllowed, Refused


def propose(world, person, **more):
    change = {
        "route": world.route,
        "title": "Sunday block at Whitton",
        "purpose": "add",
        "where": "Whitton",
        "starts_on": date(2023, 1, 8),
        "change": "Blocked until 10:00.",
        "reasons": "Drainage.",
        "operators": organisations(world.metro, world.intercity),
    }
    return open_request(person, ACCESS_STATEMENT, change | more)


def test_an_operators_change_is_notified_deemed_decided_and_appealed(world):
    case = propose(world, world.freight)
    assert (str(case), state(case)) == ("EAS-WES-0001", ("received", "2022-06-08 17:00"))
    assert not visibility.known_cases(world.metro).exists()
    with pytest.raises(NotAllowed):
        take(world.other_planner, case, "acknowledge")
    take(world.planner, case, "acknowledge")
    asked = organisations(world.metro, world.intercity)
    take(world.planner, case, "notify", supported="no", comments="Too long.", operators=asked)
    assert state(case) == ("consulting", "2022-06-08 17:00")
    assert "Blocked until 10:00." in world.mail_to(world.metro)[-1].body
    with pytest.raises(Refused, match="Choose a response"):
        world.respond(case, world.metro, "investigate", "Let us look.")
    world.respond(case, world.metro, "counter", "Finish by 08:00.", confidential=True)
    world.move_to("2022-06-09T10:00")
    assert state(case) == ("deciding", "2022-06-15 17:00")
    assert world.standings(case) == {"Intercity": "deemed", "Metro": "answered"}
    planner = world.client(world.planner)
    decision = GROUNDS | {"result": "amend", f"answer_{world.metro.organisation_id}": "By 09:00."}
    assert "Say how it is amended" in words(send(planner, case.url_for("decide"), **decision))
    send(planner, case.url_for("decide"), amendment="Blocked until nine.", **decision)
    assert state(case) == ("decided", "2022-06-16 17:00")
    assert (len(to_do(world.metro)), to_do(world.intercity)) == (1, [])
    others = words(world.client(world.intercity).get(case.get_absolute_url()))
    assert ("Blocked until nine." in others, "08:00" in others, "09:00" in others) == (
        True,
        False,
        False,
    )
    with pytest.raises(NotAllowed, match="deemed to agree"):
        appeals.lodge(world.intercity, case, grounds="Unfair.")
    send(world.client(world.metro), case.url_for("appeal"), grounds="Still too long.")
    world.move_to("2022-06-17T10:00")
    assert (state(case), to_do(world.planner)) == (
        ("appealed", None),
        ["Record the appeal's outcome"],
    )
    ruling = {"ruling": "upheld", "reference": "TTP1", "determination": "Finish by eight."}
    page = send(planner, case.decision.appeals.get().outcome_url, **ruling)
    assert ("Finish by eight." in words(page), state(case)) == (True, ("closed", None))


def test_a_planners_change_starts_at_its_notice_and_an_emergency_shortens_it(world):
    with pytest.raises(Refused, match="Say what the emergency is"):
        propose(world, world.planner, respond_days=2)
    case = propose(world, world.planner, respond_days=2, emergency="A landslip.")
    assert state(case) == ("consulting", "2022-05-25 17:00")
    planner = world.client(world.planner)
    send(planner, case.url_for("add"), operators=world.charter.organisation_id)
    send(planner, case.url_for("move"), day="2022-05-27", reason="They asked.")
    assert (state(case)[1], len(world.standings(case))) == ("2022-05-27 17:00", 3)
    assert "Extended the time" in words(planner.get(case.url_for("history")))
