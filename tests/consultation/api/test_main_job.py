"""The procedures, driven through the API alone. Only the clock is moved from outside."""

from tests.consultation.api.calling import GROUNDS, STATEMENT, Api, fault
from tests.pdfs import text_of
from tests.world import SAMPLE_PAGE


def test_a_rule_goes_from_import_to_a_published_commentary(world):
    admin, planner = Api(world.admin), Api(world.planner)
    metro, intercity, freight, charter = map(Api, world.operators)

    page = SAMPLE_PAGE.read_bytes().replace(b"4.2", b"4.3").replace(b"Whitton", b"Kingston")
    reading = admin.post("imports", file=admin.upload("page.txt", page))
    assert (reading["state"], reading["header"]["version"]) == ("read", "4.3")
    baseline = admin.post(f"imports/{reading['id']}/finish")
    assert (baseline["route"], baseline["timetable"]) == ("wessex", "2022-subsidiary")
    found = f"editions/{baseline['id']}/rules?location=kingston junction&words=Feltham Hounslow"
    [rule] = (one for one in metro.items(found) if one["wording"]["value_s"] == 150)

    proposal = metro.post("proposals", edition=baseline["id"], title="Kingston margin")
    at = f"proposals/{proposal['id']}"
    change = {"action": "amend", "rule": rule["id"], "technical_s": 172}
    draft = metro.post(f"{at}/draft/changes", changes=[change])
    assert "remedies" in [one["field"] for one in draft["findings"] if one["blocks"]]
    assert fault(metro.send("POST", f"{at}/submit", {})) == (422, "refused", None)
    metro.send("PATCH", f"{at}/draft", STATEMENT)
    timings = metro.upload("timings.csv", b"172,171,173")
    assert metro.post(f"{at}/draft/evidence", file=timings)["findings"] == []
    assert fault(planner.send("GET", at)) == (404, "not_found", None)
    assert metro.post(f"{at}/submit")["number"] == "WES-0001"

    assert planner.post(f"{at}/acknowledge")["stage"] == "acknowledged"
    assert fault(planner.send("POST", f"{at}/notify", {})) == (422, "refused", "is_supported")
    planner.post(f"{at}/notify", is_supported=True, comments="The timings are sound.")
    world.work()

    [seen] = freight.items("proposals?number=wes-0001")
    [revision] = freight.items(f"{at}/revisions")
    assert freight.download(f"files/{revision['evidence'][0]['file']['id']}") == b"172,171,173"
    [proposed] = freight.items(f"{at}/revisions/{seen['revision']}/changes")
    assert (proposed["planning_s"], proposed["new"]["cells"][-1]) == (180, "3#*")
    own = freight.get("me")["organisation"]["id"]
    [due] = freight.items(f"deadlines?is_running=true&organisation={own}")
    assert (due["step"], due["due_at"]) == ("respond", "2022-06-08T16:00:00Z")
    intercity.post(f"{at}/respond", revision=1, verdict="agree")
    freight.post(f"{at}/respond", revision=1, verdict="counter", counter_s=210, reasons="Heavy.")

    world.move_to("2022-06-09T09:00")
    standings = {n["organisation"]["name"]: n["standing"] for n in planner.items(f"{at}/notices")}
    assert standings == {"Intercity": "answered", "Freight": "answered", "Charter": "deemed"}
    decision = GROUNDS | {"rest": "accept", "seen_serial": planner.get(at)["serial"]}
    assert fault(planner.send("POST", f"{at}/decide", decision)) == (422, "refused", "answers")
    answers = [{"organisation": own, "text": "The footnote covers freight."}]
    decided = planner.post(f"{at}/decide", **decision, answers=answers)
    assert decided["appeals_close_at"] == "2022-06-16T16:00:00Z"
    [position] = freight.items(f"positions?proposal={seen['id']}&organisation={own}")
    assert position["answer"]["text"] == "The footnote covers freight."

    grounds = {"changes": [1], "grounds": "The footnote is not enough."}
    assert fault(charter.send("POST", f"{at}/appeal", grounds)) == (403, "not_allowed", None)
    appeal = freight.post(f"{at}/appeal", **grounds)
    planner.post(
        f"appeals/{appeal['id']}/determine",
        ruling="upheld",
        reference="TTP9001",
        determination="Use three and a half minutes.",
        rulings=[{"change": 1, "result": "amend", "planning_s": 210}],
    )
    [decided] = charter.items(f"decisions?proposal={seen['id']}")
    outcomes = [(one["planning_s"], one["is_superseded"]) for one in decided["outcomes"]]
    assert outcomes == [(180, True), (210, False)]

    world.move_to("2022-06-17T09:00")
    order = {"based_on": baseline["id"], "proposals": [seen["id"]], "in_force_on": "2022-12-04"}
    assert fault(planner.send("POST", "editions", order)) == (403, "not_allowed", None)
    edition = admin.post("editions", **order)
    assert edition["version"] == "4.4"
    assert charter.items(f"editions/{edition['id']}/amendments")[0]["rule"] == rule["id"]
    history = charter.items(f"rules/{rule['id']}/history")[-2:]
    values = [(one["wording"]["value_s"], one["proposal"]) for one in history]
    assert values == [(150, None), (210, seen["id"])]
    commentary = text_of(charter.download(f"editions/{edition['id']}/commentary"))
    assert all(words in commentary for words in ("Kingston Junction", "3½", "TTP9001"))
    kinds = [one["kind"] for one in charter.items(f"events?subject=proposal:{seen['id']}")]
    assert {"consultee.deemed", "appeal.upheld", "case.published"} <= set(kinds)
    assert "draft.started" not in kinds


def test_a_response_to_a_revision_that_has_been_replaced_is_stale(world):
    at = f"proposals/{world.submitted().proposal_id}"
    planner, metro = Api(world.planner), Api(world.metro)
    assert planner.post(f"{at}/draft")["number"] == 2
    planner.send("PATCH", f"{at}/draft", {"what_changed": "A new reason."})
    assert planner.post(f"{at}/submit")["revision"] == 2
    late = metro.send("POST", f"{at}/respond", {"revision": 1, "verdict": "agree"})
    assert fault(late) == (409, "stale", None)
    assert planner.post(f"{at}/withdraw", reason="Not needed.")["stage"] == "withdrawn"


def test_a_decision_made_without_seeing_the_latest_response_is_stale(world):
    case = world.submitted(operators=[world.metro.organisation])
    at, planner = f"proposals/{case.proposal_id}", Api(world.planner)
    serial = planner.get(at)["serial"]
    world.respond(case, world.metro)
    decision = GROUNDS | {"rest": "accept", "seen_serial": serial}
    assert fault(planner.send("POST", f"{at}/decide", decision)) == (409, "stale", None)


def test_a_later_position_supersedes_and_an_investigation_defers(world):
    case = world.submitted(operators=[world.metro.organisation])
    at, metro, own = f"proposals/{case.proposal_id}", Api(world.metro), world.metro.organisation_id
    metro.post(f"{at}/respond", revision=1, verdict="agree")
    response = {"revision": 1, "verdict": "agree"}
    asking = {"change": 1, "verdict": "investigate"}
    unreasoned = metro.send("POST", f"{at}/respond", response | {"exceptions": [asking]})
    assert fault(unreasoned) == (422, "refused", "exceptions.0.reasons")
    metro.post(f"{at}/respond", **response, exceptions=[asking | {"reasons": "Time it."}])
    assert [one["verdict"] for one in metro.items("positions?is_superseded=true")] == ["agree"]
    inquiry = {"scope": "Timings", "report_by": "2022-09-01"}
    decided = Api(world.planner).post(
        f"{at}/decide",
        **GROUNDS,
        rest="defer",
        defer_to="2023-principal",
        answers=[{"organisation": own, "text": "Granted."}],
        investigation=inquiry | {"requested_by": [own], "parties": [own]},
    )
    assert decided["investigation"]["parties"] == [{"id": own, "name": "Metro"}]


def test_an_operator_answers_the_draft_rules(world, cycling):
    case = cycling.propose()
    draft, metro = cycling.issue_draft(), Api(world.metro)
    rule = world.entry("terminating trains").entry_id
    on_change = {"proposal": case.proposal_id, "change": 1, "verdict": "object"}
    at = f"editions/{draft.pk}/respond"
    unreasoned = metro.send("POST", at, {"positions": [on_change]})
    assert fault(unreasoned) == (422, "refused", "positions.0.reasons")
    said = [on_change | {"reasons": "No."}, {"rule": rule, "verdict": "object", "reasons": "Long."}]
    metro.post(at, positions=said)
    held = metro.items(f"positions?edition={draft.pk}")
    assert [(one["change"], one["rule"]) for one in held] == [(1, None), (None, rule)]
