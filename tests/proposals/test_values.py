"""A value and its working stay together, on the forms and in the checks."""

import pytest

from consultation.cases.services import submissions
from consultation.cases.services.outcomes import Ruling
from proposals import assurance, cautions, changes, checks, drafts, revisions
from rulebook import editions
from rulebook.readers.values import times_in
from tests.consultation.api.calling import Api
from tests.proposals.books import import_headways
from tests.proposals.pages import Page, latest_draft, saved_changes, start, visit
from tests.proposals.test_change_forms import MARGIN, PARTS, SRT, edit
from tprflow.errors import NotAllowed, Refused

BANDS = "{2} {1} {3½}"
ADJUSTMENT = "leaving the hounslow"


def findings():
    return [one for one in checks.run(latest_draft()) if one.change]


def values():
    return [(one.technical_s, one.planning_s) for one in saved_changes()]


def banded(world, cell, technical_s, departure=""):
    base = world.entry(ADJUSTMENT)
    working = changes.Working(technical_s, departure=departure)
    return changes.to_entry(base.content, working, base=base, cells=[*base.cells[:2], cell])


def test_a_planning_value_follows_its_technical_value(world):
    start(world, MARGIN).send(technical_s="283")
    page = edit(world)
    assert page.fields["planning_s"] == "5"
    assert "Planning value 3½ min" in page.send(technical_s="193").text
    assert (values(), saved_changes()[0].new.cells[-1]) == ([(193, 210)], "3½#*")


def test_a_running_time_follows_its_technical_value(world):
    start(world, do="srt").send(SRT, action="add", technical_s="283")
    edit(world).send(technical_s="193")
    assert values() == [(193, 180)]


def test_a_planning_value_follows_a_calculation_that_replaces_a_typed_value(world):
    start(world, MARGIN).send(technical_s="283")
    edit(world).send(PARTS, technical_s="")
    assert values() == [(193, 210)]


@pytest.mark.parametrize("chosen", [210, 360])
def test_a_planning_value_set_by_hand_is_asked_about(world, chosen):
    start(world, MARGIN).send(technical_s="283", planning_s="6")
    edit(world).send(reason="Only the reason changes, so nothing is asked.")
    page = edit(world).send(technical_s="193")
    assert "Use 3½ min, as the method now gives Keep 6 min" in page.text
    assert "chosen_s" not in page.fields
    assert values() == [(283, 360)]
    page.send(chosen_s=chosen)
    assert values() == [(193, chosen)]


def test_a_planning_value_typed_with_the_new_technical_value_stands(world):
    start(world, MARGIN).send(technical_s="283")
    edit(world).send(technical_s="193", planning_s="4")
    assert values() == [(193, 240)]


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        (BANDS, [120, 60, 210]),
        ("2 – Non- stopping 2½ - Stopping", [120, 150]),
        ("{½} 12 cars, from platform 2", [30]),
        ("5 Class 755", [300]),
        ("3 from platforms 1 & 2", [180]),
        ("AB+2 following freight", [120]),
        ("3 hrs", []),
        ("Simultaneous", []),
    ],
)
def test_times_are_picked_out_of_a_cell(cell, seconds):
    assert times_in(cell) == seconds


def test_bands_below_the_technical_value_are_below_the_floor(world):
    start(world, ADJUSTMENT).send(words=BANDS, technical_s="283")
    (change,) = saved_changes()
    assert (change.new.cells[-1], change.planning_s, change.is_below_floor) == (BANDS, 210, True)
    (blocking,) = [one for one in findings() if one.blocks]
    assert "3½ min is below the technical value of 4 min 43 s" in blocking.message
    assert blocking.offer_s is None


def test_the_planning_value_follows_the_bands_when_they_are_edited(world):
    start(world, ADJUSTMENT).send(words=BANDS, technical_s="283")
    edit(world).send(cell_2="{5} {6}")
    assert values() == [(283, 360)]
    assert "does not say 7" in edit(world).send(planning_s="7").text
    edit(world).send(cell_2="{5}")
    assert (values(), findings()) == ([(283, 300)], [])


def test_one_band_below_the_technical_value_needs_its_own_working(world):
    start(world, ADJUSTMENT).send(words=BANDS, technical_s="193")
    assert [(one.blocks, one.could_run) for one in findings()] == [(True, True), (False, False)]
    page = edit(world).send(departure="The technical value is for the heaviest trains.")
    assert [(one.blocks, one.could_run) for one in findings()] == [(False, False)]
    assert "Not checked Change 1: it could not be" in page.text


def test_bands_below_the_floor_cannot_be_accepted_or_amended_to_without_agreement(world):
    case = world.submitted(banded(world, BANDS, 283, "Other allowances cover it."))
    assert "Not checked: It could not be fully checked" in world.mail_to(world.metro)[0].body
    world.move_to("2022-06-09T10:00")
    with pytest.raises(Refused, match="below its technical value"):
        world.decide(case)
    with pytest.raises(Refused, match="write the amended value in them"):
        world.decide(case, "amend", 300)
    cells = world.entry(ADJUSTMENT).cells[:2]
    with pytest.raises(Refused, match="below its technical value"):
        world.decide(case, rulings={1: Ruling("amend", cells=[*cells, "{2} {1} {4}"])})
    decision = world.decide(case, rulings={1: Ruling("amend", cells=[*cells, "{2} {1} {5}"])})
    assert decision.outcomes.get().planning_s == 300
    page = visit(world, "publishing:prepare", world.book.pk, by=world.admin)
    assert "Not checked It could not be fully checked" in page.text


def test_a_time_with_no_technical_value_is_not_checked_and_a_rewording_needs_no_check(world):
    start(world, "add half a minute").send(cell_1="Add 2 minutes behind freight.")
    start(world, MARGIN).send(planning_s="4", departure="Agreed.", draft=latest_draft().pk)
    start(world, "terminating").send(cell_0="Trains that end here", draft=latest_draft().pk)
    labels = [[one.label for one in cautions.for_change(change)] for change in saved_changes()]
    assert labels == [["Not checked"], ["Not checked"], []]


def test_the_api_keeps_bands_and_reads_the_planning_value_from_them(world):
    api, rule = Api(world.metro), world.entry(ADJUSTMENT)
    at = f"proposals/{api.post('proposals', edition=world.baseline.pk)['id']}"
    margin = world.entry()
    asked = [
        {"rule": rule.entry_id, "cells": [*rule.cells[:2], BANDS], "technical_s": 283},
        {"rule": margin.entry_id, "cells": [*margin.cells[:2], "5"], "technical_s": 193},
    ]
    api.post(f"{at}/draft/changes", changes=[one | {"action": "amend"} for one in asked])
    bands, plain = api.items(f"{at}/revisions/1/changes")
    assert (bands["new"]["cells"][-1], bands["is_below_floor"]) == (BANDS, True)
    assert [one["label"] for one in bands["cautions"]] == ["Not checked"]
    assert (plain["new"]["cells"][-1], plain["cautions"]) == ("3½", [])


def below(world, words):
    return start(world, entry=words, do="row")


@pytest.mark.parametrize("neighbour", ["whitton to feltham", "feltham to ashford"])
@pytest.mark.parametrize(
    ("direction", "cells"), [("1", ("3", "")), ("2", ("", "3")), ("both", ("3", "3"))]
)
def test_a_new_headway_is_for_the_direction_chosen(world, neighbour, direction, cells):
    import_headways(world)
    page = below(world, neighbour).send(cell_0="Ashford to Staines", technical_s="170")
    assert "Choose the direction" in page.text
    page.send(direction=direction)
    edit(world).send(reason="Resignalled")
    assert saved_changes()[0].new.cells[1:3] == cells


def test_a_new_headway_can_move_to_the_other_direction(world):
    import_headways(world)
    typed = {"cell_0": "Ashford to Staines", "planning_s": "AB+2", "direction": "1"}
    below(world, "whitton to feltham").send(typed)
    edit(world).send(direction="2")
    assert saved_changes()[0].new.cells[1:3] == ("", "AB+2")
    edit(world).send(opposite="4")
    assert saved_changes()[0].new.cells[1:3] == ("4", "AB+2")
    assert "another time" not in str(findings())


def test_an_amendment_says_which_direction_it_works_on(world):
    import_headways(world)
    page = start(world, "whitton to feltham")
    assert "Planning value, Down" in page.text
    assert "Planning value, Up" in page.follow("UP").text


def test_the_api_leaves_an_up_only_headway_up_only(world):
    import_headways(world)
    api = Api(world.metro)
    at = f"proposals/{api.post('proposals', edition=world.book.pk)['id']}"
    row = {"action": "add", "rule": world.entry("whitton to feltham").entry_id, "technical_s": 170}
    asked = [{"cells": ["A to B", "", "3", ""]}, {"cells": ["B to C", "", "", ""], "column": 2}]
    api.post(f"{at}/draft/changes", changes=[row | one for one in asked])
    assert [one.new.cells[1:3] for one in saved_changes()] == [("", "3"), ("", "3")]


def assure(person, proposal):
    good = assurance.Mark("suitable")
    return assurance.assess(person, proposal, model=good, train_setup=good, calculations=good)


def test_whoever_wrote_a_revision_cannot_assure_it(world):
    case = world.submitted()
    proposal = case.proposed
    assure(world.colleague, proposal)
    submissions.start_revision(world.colleague, case)
    drafts.replace_change(world.colleague, proposal, 1, world.amendment(200))
    with pytest.raises(NotAllowed, match="You wrote part of this revision"):
        assure(world.colleague, proposal)
    assert "Assure this draft" not in visit(world, "draft", proposal.pk, by=world.colleague).text


def test_nor_can_they_once_it_is_submitted_or_carried_forward(world):
    proposal = world.draft()
    drafts.describe(world.colleague, proposal, rolling_stock="Twelve-car units")
    submissions.submit(world.planner, proposal)
    where = {"timetable": proposal.timetable, "organisation": proposal.organisation}
    follower = revisions.carry(world.planner, proposal, proposal.current.changes.all(), **where)
    for one in (proposal, follower):
        with pytest.raises(NotAllowed, match="You wrote part of this revision"):
            assure(world.colleague, one)


def test_the_planner_who_notified_an_operators_proposal_can_assure_it(world):
    case = world.submitted(author=world.metro)
    page = visit(world, "cases:notify", case.proposal_id)
    page.send(supported="yes", comments="Sound.", operators=[world.freight.organisation_id])
    assert world.stage(case) == "consulting"
    assert assure(world.planner, case.proposed).assessor == world.planner


def test_what_a_later_change_will_need_is_not_called_optional(world):
    page = start(world, MARGIN, do="text").send(cell_0="Ask the signaller.")
    assert "Reasons and sources" in page.text
    for label in ("source data and assumptions", "were considered?", "assessment needed?"):
        assert label in page.text
        assert f"{label} (optional)" not in page.text
    assert "national method (optional)" not in start(world, MARGIN).text


def test_a_change_written_against_another_timetable_says_so(world):
    proposal, later = world.draft(), import_headways(world, year=2023)
    rule = editions.versions_in(later).get(words__contains="whitton to feltham")
    drafts.add_changes(world.planner, proposal, [world.amendment(200, entry=rule)])
    (finding,) = findings()
    page = Page(world.client(world.planner), f"{proposal.get_absolute_url()}").follow("Change 2:")
    for said in (finding.message, page.text):
        assert f"written against {later}, but this proposal is for the 2022" in said
        assert "deleted" not in said
