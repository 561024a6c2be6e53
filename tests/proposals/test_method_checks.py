"""The clauses of the national method that a draft is checked against."""

import pytest

from proposals import cautions, changes, checks
from proposals.methodology.calculators import calculate
from rulebook.content import Kind
from rulebook.readers.values import kind_of_table
from rulebook.srt import SrtKey
from tests.consultation.api.calling import Api
from tests.proposals.books import import_headways
from tests.proposals.pages import latest_draft, saved_changes, start, visit
from tests.proposals.test_change_forms import MARGIN, PARTS, SRT, edit


def said(words):
    """Whether each finding with these words stops submission."""
    return [one.blocks for one in checks.run(latest_draft()) if words in one.message]


def test_the_impact_of_any_change_of_value_is_asked_for(world):
    rule = world.entry("terminating")
    reworded = changes.to_entry(rule.content, changes.Working(), base=rule, cells=["Ending", "2"])
    for change, blocks in [
        (world.amendment(172), [True]),
        (world.amendment(100), [False]),
        (changes.deleting(rule), [False]),
        (link("Ely", "March", 100), [False]),
        (reworded, []),
    ]:
        world.draft(change, impact="")
        assert said("impact assessment") == blocks
    world.draft(world.amendment(100), impact="None is needed.")
    assert said("impact assessment") == []


def test_a_restrictive_aspect_rule_must_carry_its_allowance(world):
    typed = {"cell_0": "Up", "cell_1": "Down on restrictive aspects", "technical_s": "100"}
    page = start(world, MARGIN, do="row").send(typed)
    assert said("must carry its allowance") == [True]
    page = edit(world).send(allowance_s="1")
    assert said("must carry its allowance") == []
    assert "Restrictive-aspect rule The rule and its allowance apply only together" in page.text


def test_a_restrictive_aspect_rule_needs_a_rule_for_the_same_moves(world):
    first, second, _ = world.entry(MARGIN).cells
    start(world, MARGIN, do="row").send(
        cell_0=first, cell_1="Down", technical_s="90", allowance_s="1"
    )
    assert said("names the same moves") == [False]
    edit(world).send(cell_1=second)
    assert said("names the same moves") == []


def test_a_rule_for_cautionary_signals_is_asked_to_be_marked(world):
    start(world, MARGIN, do="row").send(cell_0="Up", cell_1="Down on a yellow", technical_s="90")
    assert said("(1.2.11)") == [False]


def test_the_api_marks_a_restrictive_aspect_rule(world):
    api = Api(world.metro)
    at = f"proposals/{api.post('proposals', edition=world.book.pk)['id']}"
    row = {"action": "add", "rule": world.entry().entry_id, "cells": ["Up", "Down", ""]}
    api.post(f"{at}/draft/changes", changes=[row | {"technical_s": 90, "allowance_s": 60}])
    labelled = "Down (restrictive aspects: second train to have {1})"
    assert saved_changes()[0].new.cells == ("Up", labelled, "1½")


@pytest.mark.parametrize(
    ("where", "typed", "uplift"),
    [
        ({"entry": MARGIN}, PARTS | {"junction_margin-uplift_percent": "5"}, "5%"),
        ({"entry": MARGIN}, {"technical_s": "193", "planning_s": "5"}, "1½ min"),
        (
            {"do": "srt"},
            SRT | {"action": "add", "srt-technical_s-1": "100", "srt-uplift_percent": "5"},
            "5%",
        ),
    ],
)
def test_an_uplift_is_marked_as_needing_agreement(world, where, typed, uplift):
    start(world, **where).send(typed)
    assert said(f"an uplift of {uplift}, which the affected parties must agree") == [False]
    page = visit(world, "draft", latest_draft().proposal_id)
    assert f"Needs agreement It includes an uplift of {uplift}" in page.text


def test_plain_rounding_needs_no_agreement(world):
    start(world, MARGIN).send(PARTS)
    assert cautions.for_change(saved_changes()[0]) == []


def test_a_reoccupation_is_compared_with_the_headway_or_says_that_it_was_not(world):
    typed = {"location": "Feltham", "cell_0": "All", "technical_s": "170"}
    start(world, do="platform_reoccupation").send(typed)
    (finding,) = [one for one in checks.run(latest_draft()) if one.change]
    assert not finding.could_run
    assert "could not be checked against the headway" in finding.message
    import_headways(world)
    assert said("at Feltham, 3 min, is more than the headway of 2½ min") == [False]
    edit(world).send(technical_s="150")
    assert said("headway") == []


def test_a_headway_cut_below_a_reoccupation_is_pointed_out(world):
    import_headways(world)
    typed = {"location": "Feltham", "cell_0": "All", "technical_s": "150"}
    start(world, do="platform_reoccupation").send(typed)
    world.publish(world.accepted(*saved_changes()))
    start(world, "whitton to feltham").send(technical_s="110")
    assert said("at Feltham, 2½ min, is more than the headway of 2 min") == [False]


def link(origin, destination, technical_s, planning_s=None):
    key = SrtKey(origin, destination, "", "158", "pass", "pass")
    return changes.to_srt(key, "add", changes.Working(technical_s, planning_s), known=None)


def test_rounding_that_builds_up_along_a_run_is_pointed_out(world):
    world.draft(link("Ely", "Manea", 70), link("Manea", "March", 65), link("March", "Stonea", 61))
    assert said("Change 3: the rounding from ELY to STONEA adds up to -16 s") == [False]
    assert len(said("adds up to")) == 1
    world.draft(link("Ely", "Manea", 70), link("Manea", "Ely", 70), link("March", "Stonea", 70))
    assert said("adds up to") == []


def test_a_terminal_time_is_a_kind_of_value(world):
    assert kind_of_table("Terminal Time", ()) is Kind.TERMINAL_TIME
    assert calculate("terminal_time", {"tasks_s": [7200, 610]}).values[0].printed == "130½"
    typed = {"location": "Feltham", "cell_0": "Freight", "technical_s": "7810"}
    start(world, do="terminal_time").send(typed)
    new = saved_changes()[0].new
    assert (new.kind, new.cells, new.seconds) == (Kind.TERMINAL_TIME, ("Freight", "130½"), 7830)
    edit(world).send(planning_s="120")
    assert said("below the technical value") == [True]
