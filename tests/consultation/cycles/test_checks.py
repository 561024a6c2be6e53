"""What is checked before a change is adopted or published, and what could not be."""

import pytest

from consultation.cases.services import submissions
from consultation.cases.services.outcomes import Ruling
from consultation.cycles import next_edition
from proposals import blank_entries, changes
from rulebook.content import Kind
from tests.proposals.books import import_headways
from tests.proposals.pages import visit
from tests.proposals.test_values import BANDS, assure, banded
from tprflow.errors import Refused

NEEDS = "it names Ashford Junction, which is not a timing point without change 1 of WES-0001"


@pytest.fixture(autouse=True)
def _headways(world):
    import_headways(world)


def row_below(world, words, cells, technical_s=None, column=None):
    anchor = world.entry(words)
    shape, working = (
        blank_entries.beside(anchor.content, anchor.content.kind),
        changes.Working(technical_s),
    )
    return changes.to_entry(shape, working, after_id=anchor.entry_id, cells=cells, column=column)


def representation(world):
    return row_below(world, "reading feltham - -", ["Ashford Jn", "-", "-", "", ""])


def paragraph(world):
    anchor = world.entry("whitton to feltham")
    words = ["Sunbury and Ashford Jn are mandatory timing points."]
    shape = blank_entries.beside(anchor.content, Kind.TEXT)
    return changes.to_entry(shape, changes.Working(), after_id=anchor.entry_id, cells=words)


def headway(world, section="Feltham to Ashford Junction"):
    return row_below(world, "whitton to feltham", [section, "", "", ""], 170, column=1)


def agreed(world, *made):
    case = world.submitted(*made)
    for person in world.operators:
        world.respond(case, person)
    return case


def defer(world, case, **rulings):
    return world.decide(case, "defer", defer_to=world.book.timetable.following(), **rulings)


@pytest.mark.parametrize("adding", [representation, paragraph])
def test_a_headway_is_not_accepted_when_its_timing_point_is_deferred_beside_it(world, adding):
    case = agreed(world, adding(world), headway(world))
    with pytest.raises(Refused, match=NEEDS) as refusal:
        defer(world, case, rulings={1: Ruling("defer"), 2: Ruling("accept")})
    assert refusal.value.field == "result_2"
    world.decide(case)
    world.publish(case)
    assert ("Feltham to Ashford Junction", "3", "", "") in world.printed()


@pytest.mark.parametrize("fate", ["defer", "reject", "withdraw"])
def test_nor_when_another_proposal_for_the_timing_point_has_fallen(world, fate):
    points, headways = agreed(world, representation(world)), agreed(world, headway(world))
    if fate == "withdraw":
        submissions.withdraw(world.planner, points, reason="Not yet.")
    else:
        world.decide(points, fate, defer_to=world.book.timetable.following())
    with pytest.raises(Refused, match=NEEDS):
        world.decide(headways)
    world.publish(world.accepted(headway(world, "Whitton to Feltham, via the loop")))


def test_a_headway_can_be_accepted_first_but_is_published_only_with_its_timing_point(world):
    points, headways = agreed(world, representation(world)), world.accepted(headway(world))
    world.decide(points)
    with pytest.raises(Refused, match=NEEDS):
        world.publish(headways)
    world.publish(points)
    world.publish(headways)
    assert ("Feltham to Ashford Junction", "3", "", "") in world.printed()


def test_an_accepted_headway_whose_timing_point_is_then_deferred_can_be_set_aside(world):
    points, headways = (
        agreed(world, representation(world)),
        world.accepted(headway(world), world.amendment()),
    )
    defer(world, points)
    with pytest.raises(Refused, match=NEEDS):
        world.publish(headways)
    page = visit(world, "publishing:prepare", world.book.pk, by=world.admin)
    assert "Needs another change It names Ashford Junction" in page.text
    page = page.follow("Settle it").send(publish="yes", reason="Go on.")
    assert f"It cannot be published, because {NEEDS}" in page.text
    page.send(publish="no", reason="Its timing point is deferred.")
    assert world.publish(headways).amendments.get().change.number == 2


def test_the_final_rules_wait_until_the_headway_is_deferred_too(world, cycling):
    cycling.propose(representation(world))
    cycling.propose(headway(world))
    cycling.issue_draft()
    added, dependent = cycling.changes()
    later = cycling.cycle.timetable.following()
    cycling.rule("defer", [added], defer_to=later)
    cycling.rule("accept", [dependent])
    with pytest.raises(Refused, match=NEEDS):
        cycling.issue_final()
    cycling.rule("defer", [dependent], defer_to=later)
    assert cycling.issue_final().version == "2.0"


def test_a_restrictive_aspect_rule_is_not_accepted_without_the_rule_beside_it(world):
    shape = blank_entries.placed(
        blank_entries.standard(Kind.JUNCTION_MARGIN),
        world.book,
        section="5.3",
        line="",
        location="Staines",
        table="Junction Margins",
    )
    plain, restrictive = (
        changes.to_entry(shape, changes.Working(100), cells=["Up", second, ""], column=2)
        for second in ("Down", changes.labelled_restrictive("Down", 60))
    )
    case = agreed(world, plain, restrictive)
    with pytest.raises(Refused, match="none at Staines for the least restrictive aspect"):
        world.decide(case, rulings={1: Ruling("reject"), 2: Ruling("accept")})


def test_a_check_that_could_not_run_is_not_counted_as_finding_nothing(world, cycling):
    case = cycling.propose(banded(world, BANDS, 193, "It is for the heaviest trains."))
    cycling.issue_draft()
    cycling.rule()
    world.move_to("2023-02-03T10:00")

    def incomplete():
        cycling.route_cycle.refresh_from_db()
        checks = next_edition.checks(
            cycling.route_cycle, next_edition.planned_amendments(cycling.route_cycle)
        )
        assert not any(one in checks.passed for one in checks.incomplete)
        return [one.title for one in checks.incomplete]

    floor = "Below the technical value, without every party's agreement"
    assert incomplete() == [floor, "Failed assurance"]
    assure(world.colleague, case.proposed)
    assert incomplete() == [floor]
    page = visit(world, "cycles:final", cycling.route_cycle.pk, by=world.admin)
    assert "because its wording is not a single time" in page.text
    assert "Nothing stands in the way" not in page.text
