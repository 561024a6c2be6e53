import io
import json

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from consultation.cases.services import submissions
from proposals import checks, drafts
from proposals.forms.worksheet import Worksheet
from proposals.methodology.calculators import CALCULATORS
from tests.proposals.pages import latest_draft, rows, saved_changes, visit

EXAMPLES = {
    "srt": {"technical_s": [74, 74, 74], "types": ["stop_pass", "pass_pass", "pass_stop"]},
    "headway": {
        "distances_m": [900, 1000, 1100],
        "overlap_m": 180,
        "train_length_m": 240,
        "speed_mph": 62.5,
    },
    "absolute_block": {"x_s": 80, "timing_points": "exclusive"},
    "between_trains": {"first": "depart", "second": "arrive", "same_platform": False},
    "junction_margin": {"technical_s": 193},
    "platform_reoccupation": {"clear_s": 40, "reset_s": 0, "approach_s": 100},
    "dwell": {"measured_s": [40, 50], "current_s": [30, 45]},
    "turnround": {"tasks_s": [60, 200], "names": ["Shut down", "Change ends"]},
    "run_round": {"technical_s": 900},
    "terminal_time": {"tasks_s": [5400, 1800], "names": ["Unload", "Prepare"]},
    "engineering_allowance": {"percent": 5, "srt_technical_s": [100, 200]},
}
OFFSET = rows(
    "dwell",
    names=["Feltham"],
    measured_s=["50"],
    srt_names=["Feltham to Whitton"],
    srt_technical_s=["95"],
    srt_planning_s=["2 min"],
)


def propose(world, slug, typed):
    return visit(world, "calculator", slug).send(typed, propose="")


def offset_findings(draft):
    return [one.message for one in checks.run(draft) if "1.8.12" in one.message and one.blocks]


def submitted_offset(world):
    propose(world, "dwell", OFFSET).send()
    made = saved_changes()
    drafts.discard(world.planner, latest_draft().proposal)
    return world.submitted(*made)


@pytest.mark.parametrize("slug", CALCULATORS)
def test_a_result_is_the_same_after_a_trip_through_its_form(slug):
    result = CALCULATORS[slug].run(EXAMPLES[slug])
    assert Worksheet(CALCULATORS[slug], inputs=result.inputs).result == result


def test_every_calculator_shows_its_steps_and_says_what_it_understood(world):
    index = visit(world, "calculators", by=world.metro)
    for slug, calculator in CALCULATORS.items():
        page = index.follow(calculator.title)
        assert "There is a problem" not in page.text
        result = calculator.run(EXAMPLES[slug])
        page = page.send(Worksheet(calculator, inputs=result.inputs).data)
        assert all(f"{step.text}{step.clause}{step.figure}" in page.text for step in result.steps)
        assert "Understood as" in page.text
        assert ("<svg" in page.html) == bool(result.drawing)


def test_the_live_result_names_each_fault_by_its_row(world):
    typed = rows("srt", technical_s=["74", "", "<soon>"])
    html = world.client(world.metro).post(reverse("proposals:result", args=["srt"]), typed).text
    assert "Technical time, row 3: “&lt;soon&gt;” cannot be read" in html


def test_a_single_value_is_taken_to_a_rule_and_shown_to_consultees(world):
    typed = {"junction_margin-basis": "stated", "junction_margin-technical_s": "3:13"}
    rules = propose(world, "junction_margin", typed)
    assert "Terminating trains" not in rules.text
    assert "Add a new junction margin for Wessex" in rules.links
    rules.follow("Feltham line Up train off the Hounslow curve 2½#*").send()
    case = world.submitted(*saved_changes())
    page = visit(world, "cases:case", case.proposal_id, by=world.metro)
    assert "Round up to a half minute1.6.53½ min" in page.text
    assert "<svg" in page.html
    assert "3½ min, from a technical 3 min 13 s" in page.follow("in the calculator").text


def test_a_run_of_links_gives_a_change_for_each_that_differs(world):
    typed = rows("srt", names=["A to B", "B to C", "C to D"], technical_s=["74"] * 3)
    page = propose(world, "srt", typed).send(timing_load="158")
    assert "Fill in “Stop or pass, row 2”" in page.text
    types = {f"type_{at}": "pass_pass" for at in range(3)}
    page.send(types, current_0="1", current_1="2")
    second, third = saved_changes()
    assert (second.key.link, second.action, second.planning_s) == ("B to C", "amend", 60)
    assert (third.action, third.planning_s) == ("add", 90)
    assert [one for one in checks.run(latest_draft()) if one.change] == []
    visit(world, "edit_change", latest_draft().proposal_id, 2).send(reason="Kept")
    assert (saved_changes()[1].reason, saved_changes()[1].calculation) == (
        "Kept",
        third.calculation,
    )


def test_dwells_that_go_up_amend_a_rule_or_add_one(world):
    typed = rows("dwell", names=["Whitton", "Ashford", "Feltham"], measured_s=["50", "35", "70"])
    page = propose(world, "dwell", typed).send()
    assert "Feltham has dwell rules already" in page.text
    assert "The book has no location called Whitton" in page.text
    page = page.send(rule_0="Whitton: add a rule", rule_2="Feltham: Terminating trains, 2")
    assert "the calculation started from 30 s" in page.text
    page.send(rule_2="Feltham: Other trains, ½")
    assert [
        (c.action, c.new.location, c.new.cells[-1], c.is_increase) for c in saved_changes()
    ] == [
        ("add", "Whitton", "1", True),
        ("amend", "Feltham", "1½", True),
    ]


def test_an_srt_cannot_be_an_offset_twice_in_one_proposal(world):
    propose(world, "dwell", OFFSET).send()
    draft = latest_draft()
    visit(world, "edit_change", draft.proposal_id, 1).send(reason="Covered")
    (paragraph,) = saved_changes()
    assert "relies on 20 s of spare running time in Feltham to Whitton" in paragraph.new.cells[0]
    assert (paragraph.calculation["calc"], offset_findings(draft)) == ("dwell", [])
    propose(world, "dwell", OFFSET | {"dwell-srt_names-1": "FELTHAM - Whitton"}).send(
        draft=draft.pk
    )
    assert "already an offset in change 1" in offset_findings(draft)[0]


def test_an_offset_is_held_by_a_submitted_proposal_then_by_the_book(world):
    case = submitted_offset(world)
    propose(world, "dwell", OFFSET).send()
    assert "already an offset in WES-0001" in offset_findings(latest_draft())[0]
    for person in world.operators:
        world.respond(case, person)
    world.decide(case)
    assert "WES-0001" in offset_findings(latest_draft())[0]
    world.publish(case)
    assert "in Wessex 2022 version 4.3, at Feltham" in offset_findings(latest_draft())[0]


def test_a_withdrawn_or_rejected_offset_is_free_again(world):
    submissions.withdraw(world.planner, submitted_offset(world), reason="Not needed")
    case = submitted_offset(world)
    for person in world.operators:
        world.respond(case, person)
    world.decide(case, "reject")
    propose(world, "dwell", OFFSET).send()
    assert offset_findings(latest_draft()) == []


def test_the_working_of_a_draft_is_private(world):
    propose(world, "dwell", OFFSET).send()
    made = saved_changes()[0]
    assert "which covers it" in visit(world, "working", made.pk).text
    assert visit(world, "working", made.pk, by=world.metro).status == 403


def calc(monkeypatch, kind, sent):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(sent)))
    call_command("calc", kind, stdout=(out := io.StringIO()))
    return json.loads(out.getvalue())


def test_calc_answers_in_json_without_a_database(monkeypatch):
    sent = '{"technical_s": "3’13”"}'.encode("utf-16")
    assert calc(monkeypatch, "junction_margin", sent)["planning_s"] == 210


@pytest.mark.parametrize(
    ("kind", "sent", "words"),
    [
        ("margin", b"{}", "There is no calculator"),
        ("srt", b"", "Send a JSON object"),
        ("srt", b"{74", "not JSON"),
        ("srt", b'{"technical_s": [-1]}', "row 1: This cannot be negative"),
    ],
)
def test_calc_names_what_is_wrong(monkeypatch, kind, sent, words):
    with pytest.raises(CommandError, match=words):
        calc(monkeypatch, kind, sent)
