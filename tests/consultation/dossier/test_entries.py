from datetime import date

from django.urls import reverse

from consultation.cases.dates import in_force
from consultation.cases.services import appeals, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.cases.services.responses import NewPosition
from consultation.cycles import board
from proposals import changes, drafts
from tests.forms import words
from tests.world import SAMPLE_PAGE


def page(world, person, entry, query=""):
    return words(
        world.client(person).get(reverse("publishing:entry", args=[entry.entry_id]) + query)
    )


def test_an_entry_shows_each_value_and_all_that_led_to_it(world):
    entry, proposal = world.entry(), world.draft()
    drafts.attach(world.planner, proposal, [world.file(world.planner, "runs.csv")], "Timed runs")
    case = submissions.submit(world.planner, proposal)
    world.respond(case, world.freight, "object", "hush-reasons", confidential=True)
    world.respond(case, world.metro, "counter", "Allow more.", 210)
    world.move_to("2022-06-09T10:00")
    world.decide(case)
    made = list(proposal.current.changes.all())
    appeal = appeals.lodge(world.metro, case, changes=made, grounds="It is too short.")
    directed = {
        "reference": "TTP1",
        "determination": "Use 3½.",
        "rulings": {1: Ruling("amend", 210)},
    }
    appeals.determine(world.planner, appeal, ruling="upheld", **directed)
    world.publish(case)
    world.submitted(world.amendment(260), author=world.charter, operators=[])

    text = page(world, world.metro, entry, "?date=2022-12-04")
    for expected in (
        *("On 4 December 2022 it said", "Imported from page.txt", f"{case}, amended on appeal"),
        *("Technical value 2 min 52 s", "runs.csv", "Counter-proposes 3½ min. Allow more."),
        *("Answer, 9 June 2022: Considered.", "by silence: Charter and Intercity"),
        *("The evidence is clear.", "(c) Train performance", "It is too short.", "Use 3½."),
    ):
        assert expected in text
    assert "hush" not in text
    assert "4 min 20 s" not in text  # submitted, but not yet notified
    assert "4 min 20 s" in page(world, world.planner, entry)


def test_a_deleted_entry_keeps_its_address(world):
    entry = world.entry()
    world.publish(world.accepted(changes.deleting(entry)))
    text = page(world, world.metro, entry, "?date=2023-01-01")
    assert "On 1 January 2023 it was not in the book." in text
    assert "Not in this edition" in text


def test_an_objection_to_an_unchanged_rule_shows_with_its_answer_once_issued(world, cycling):
    entry = world.entry()
    cycling.issue_draft()
    said = cycling.respond(
        world.metro, entries={entry.entry_id: NewPosition("object", "Out of date.")}
    )
    world.move_to("2022-11-28T10:00")
    board.answer(world.planner, cycling.route_cycle, {said.positions.get().pk: "It still holds."})
    assert "Out of date. No answer has been issued." in page(world, world.metro, entry)
    cycling.issue_final()
    assert "Answer, 3 February 2023: It still holds." in page(world, world.freight, entry)


def test_the_edition_in_force_is_never_a_draft_or_one_still_to_start(world, cycling):
    amended = world.publish(world.accepted())
    draft = cycling.issue_draft()
    world.move_to("2022-11-28T10:00")
    final, since = cycling.issue_final(), in_force.start(world.baseline)

    def on(*day):
        return in_force.on_date(world.route, date(*day))

    assert on(2001, 1, 1).edition is None
    assert in_force.on_date(world.route, since).edition == world.baseline
    assert (on(2022, 12, 3).edition, on(2022, 12, 3).newest) == (world.baseline, draft)
    assert [on(2022, 12, 4).edition, on(2023, 12, 9).edition] == [amended, amended]
    assert (on(2023, 12, 10).edition, on(2023, 12, 10).is_outrun) == (final, False)
    assert on(2024, 6, 1).is_outrun


def test_imported_draft_rules_are_never_in_force(world):
    draft = world.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"), year=2030, version="1.0")
    assert in_force.start(draft) is None
    assert in_force.on_date(world.route, date(2030, 3, 1)).edition == world.baseline


def test_the_date_box_finds_each_route_s_book(world):
    client = world.client(world.metro)
    text = words(client.get("/rules/in-force/?date=2023-01-01"))
    assert f"{world.baseline}, since" in text
    assert "Anglia No edition held here was in force." in text
    assert "Date must be a real date." in words(client.get("/rules/in-force/?date=2023-02-30"))
