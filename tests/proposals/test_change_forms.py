import pytest

from proposals import checks
from tests.proposals.pages import latest_draft, saved_changes, start, visit

MARGIN = "feltham line up train off the hounslow"
PARTS = {
    "junction_margin-clear_s": "1:20",
    "junction_margin-reset_s": "13",
    "junction_margin-approach_s": "100",
}
SRT = {
    "origin": "Ely",
    "destination": "March",
    "timing_load": "158",
    "starts": "stop",
    "ends": "pass",
}


def edit(world):
    return visit(world, "edit_change", latest_draft().proposal_id, 1)


def test_an_amendment_rounds_up_and_keeps_its_marks(world):
    page = start(world, MARGIN)
    assert "value (optional)" not in page.text
    page.send(technical_s="3'13\"")
    (change,) = saved_changes()
    assert (change.current_s, change.technical_s, change.new.cells[-1]) == (150, 193, "3½#*")


@pytest.mark.parametrize(
    ("doing", "typed", "cells"),
    [
        ("row", {"cell_0": "Up", "cell_1": "Down", "technical_s": "100"}, ("Up", "Down", "2")),
        ("footnote", {"cell_0": "$", "cell_1": "Freight only."}, ("$", "Freight only.")),
        ("text", {"cell_0": "Ask the signaller."}, ("Ask the signaller.",)),
    ],
)
def test_an_entry_is_added_beside_another_and_survives_an_edit(world, doing, typed, cells):
    start(world, MARGIN, do=doing).send(typed)
    edit(world).send(reason="Clearer")
    (change,) = saved_changes()
    assert (change.action, change.new.cells, change.reason) == ("add", cells, "Clearer")
    assert change.after_id == world.entry(MARGIN).entry_id


def test_an_entry_is_deleted(world):
    start(world, MARGIN, do="delete").send()
    edit(world).send(reason="Unused")
    assert [(one.action, one.new, one.reason) for one in saved_changes()] == [
        ("delete", None, "Unused")
    ]


def test_a_new_rule_takes_the_books_spelling_of_its_place(world):
    start(world, do="turnround").send(location="FELTHAM", cell_0="All", technical_s="6:10")
    new = saved_changes()[0].new
    assert (new.location, new.cells) == ("Feltham", ("All", "6½"))


def test_a_restrictive_aspect_rule_is_labelled_and_cannot_stand_alone(world):
    typed = {"location": "Feltham", "cell_0": "Up", "cell_1": "Down", "technical_s": "100"}
    start(world, do="junction_margin").send(typed, allowance_s="1")
    assert "second train to have {1}" in saved_changes()[0].new.cells[1]
    assert edit(world).fields["allowance_s"] == "1"
    assert any("(1.2.9)" in one.message for one in checks.run(latest_draft()))


def test_a_running_time_outside_the_register_needs_its_current_value(world):
    page = start(world, do="srt").send(SRT, action="amend", technical_s="74")
    assert "enter its current value" in page.text
    page.send(current_s="1½")
    assert [(one.current_s, one.planning_s) for one in saved_changes()] == [(90, 60)]


def test_a_running_time_is_uplifted_in_its_form(world):
    typed = {"srt-technical_s-1": "100", "srt-uplift_percent": "5"}
    start(world, do="srt").send(SRT | typed, action="add")
    assert [(one.technical_s, one.planning_s) for one in saved_changes()] == [(105, 120)]


def test_the_calculation_is_stored_and_kept_through_an_edit(world):
    start(world, MARGIN).send(PARTS)
    (before,) = saved_changes()
    assert (before.technical_s, before.planning_s, before.calculated_s) == (193, 210, 210)
    assert before.calculation["inputs"]["clear_s"] == 80
    assert (before.calculation["rounding_s"], before.calculation["rounding_percent"]) == (17, 8.8)
    edit(world).send(reason="Longer trains")
    assert saved_changes()[0].calculation == before.calculation
    edit(world).send({"junction_margin-clear_s": "120"})
    assert [(one.technical_s, one.planning_s) for one in saved_changes()] == [(233, 240)]


def test_a_fault_in_the_calculator_is_named_and_nothing_typed_is_lost(world):
    page = start(world, MARGIN).send(PARTS | {"junction_margin-reset_s": "soon"})
    assert "Time to reset the route: “soon” cannot be read" in page.text
    assert page.fields["junction_margin-clear_s"] == "1:20"


def test_a_typed_technical_value_must_agree_with_the_calculator(world):
    page = start(world, MARGIN).send(PARTS, technical_s="170")
    assert "The calculator gives 3 min 13 s" in page.text


def test_an_absolute_block_headway_is_printed_as_one(world):
    start(world, do="headway").send({"absolute_block-x_s": "80"}, cell_0="Ely to March")
    edit(world).send(reason="Resignalled")
    assert saved_changes()[0].new.cells[-1] == "AB+1½"


def test_a_dwell_is_worked_out_from_the_books_value(world):
    start(world, "terminating trains").send({"dwell-measured_s-1": "140"})
    (change,) = saved_changes()
    assert (change.calculation["inputs"]["current_s"], change.planning_s) == ([120], 150)


def test_a_change_joins_a_chosen_draft_but_not_twice(world):
    draft = world.draft().draft
    assert "already covers" in start(world, MARGIN).send(technical_s="200", draft=draft.pk).text
    start(world, "terminating trains").send(technical_s="170", draft=draft.pk)
    assert [one.number for one in draft.changes.all()] == [1, 2]


def test_a_stale_edit_is_refused_once(world):
    world.draft()
    mine = edit(world)
    edit(world).send(reason="Theirs")
    mine = mine.send(reason="Mine")
    assert "A colleague has edited this change" in mine.text
    mine.send()
    assert saved_changes()[0].reason == "Mine"


def test_keeping_a_value_that_is_below_the_floor_leads_to_the_offer(world):
    page = start(world, MARGIN)
    assert "says already" in page.send(technical_s="140").text
    assert "says already" in page.send(technical_s="193", planning_s="2½", departure="Why").text
    page.send(technical_s="193", planning_s="2½")
    assert [one.offer_s for one in checks.run(latest_draft()) if one.change] == [210]
