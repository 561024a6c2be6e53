"""From a few typed words to a draft in the right timetable."""

from datetime import date

from django.urls import reverse

from consultation.cycles import dates
from proposals import checks, destinations, drafts, search
from proposals.models import Proposal
from tests.proposals.pages import latest_draft, start, upload, visit
from tests.world import SAMPLE_PAGE

MARGIN = "feltham line up train off the hounslow"
REASONS = {
    "reason": "Longer trains.",
    "infrastructure": "Plan",
    "rolling_stock": "Ten cars",
    "remedies": "None helps.",
    "impact": "No.",
}


def cells_found(world, typed):
    return [one.content.cells[0] for one in search.rules(world.book, typed)]


def import_for_2023(world, margin="2½#*"):
    text = SAMPLE_PAGE.read_text(encoding="utf-8").replace("Timetable 2022", "Timetable 2023")
    return world.import_text(text.replace("2½#*", margin))


def test_a_places_own_rules_come_before_those_that_mention_it(world):
    assert cells_found(world, "feltham")[1:] == [
        "Terminating trains",
        "Other trains",
        "Up train off the Feltham line",
        "Up train off the Hounslow curve",
    ]
    assert cells_found(world, "HOUNS (") == cells_found(world, "eltham") == []


def test_the_finder_leads_to_the_change_form_and_keeps_the_draft(world):
    proposal = world.draft()
    page = visit(world, "find", q="terminating feltham", book=world.book.pk, draft=proposal.pk)
    assert "Wessex 2022 version 4.2" in page.text
    page.follow("Propose a change").send(technical_s="200")
    assert [one.number for one in proposal.draft.changes.all()] == [1, 2]


def test_the_finder_offers_only_books_that_the_person_may_change(world):
    assert "Terminating trains" in visit(world, "find", q="feltham", by=world.outsider).text
    text = visit(world, "find", q="feltham", by=world.other_planner).text
    assert "no rule book that you can propose a change to" in text
    assert visit(world, "find", book=world.book.pk, by=world.other_planner).status == 403
    assert "No rule in Wessex 2022 version 4.2 has" in visit(world, "find", q="york").text


def test_a_rule_found_elsewhere_opens_in_its_newest_book(world):
    entry_id, later = world.entry().entry_id, import_for_2023(world)
    page = visit(world, "find", entry=entry_id)
    assert page.url == reverse("proposals:start", args=[later.pk], query={"entry": entry_id})


def test_a_rule_found_by_search_offers_a_change_to_those_who_may_propose(world):
    page = visit(world, "search:results", q="terminating").follow("Propose a change")
    assert page.url.endswith(f"?entry={world.entry('terminating trains').entry_id}")
    text = visit(world, "search:results", q="terminating", by=world.other_planner).text
    assert "Terminating trains" in text
    assert "Propose a change" not in text


def test_a_rule_in_an_ended_book_is_changed_as_it_stands_in_the_live_one(world):
    later = import_for_2023(world, margin="3½#*")
    world.move_to("2023-06-01T10:00", worker=False)
    page = start(world, MARGIN)
    assert "ended on 10 December 2022. This is the rule as it stands in Wessex 2023" in page.text
    page.send(technical_s="230")
    change = latest_draft().changes.get()
    assert (change.current_s, change.revision.proposal.timetable) == (210, later.timetable)
    assert destinations.books_for(world.planner) == [later]


def test_a_rule_in_an_ended_book_joins_an_open_cycle_from_its_first_day(world):
    cycle = dates.plan(world.admin, date(2023, 12, 10))
    world.move_to("2022-12-12T10:00", worker=False)
    page = start(world, MARGIN).send(technical_s="172")
    assert "2024 Principal, from 10 December 2023. Its twice-yearly cycle is open" in page.text
    assert "2022 Subsidiary" not in page.text
    page.send(REASONS)
    assert Proposal.objects.get().timetable == cycle.timetable
    assert latest_draft().planned_date == cycle.change_date


def test_with_nowhere_better_the_draft_goes_to_the_running_timetable(world):
    world.move_to("2022-12-12T10:00", worker=False)
    page = start(world, MARGIN).send(technical_s="172")
    assert "2023 Principal, running now. Publishing starts its book from the last one" in page.text

    def warnings():
        return [one.message for one in checks.run(latest_draft()) if one.field == "timetable"]

    assert warnings() == []
    proposal = Proposal.objects.get()
    drafts.describe(world.planner, proposal, timetable=proposal.timetable.following())
    assert "it cannot be published until it has one" in warnings()[0]
    drafts.describe(world.planner, proposal, timetable=world.baseline.timetable)
    assert warnings() == [
        "The 2022 Subsidiary timetable ended on 10 December 2022, so its rules can no longer "
        "change. Propose this for a later timetable."
    ]


def test_going_on_asks_for_what_is_missing_then_leads_to_the_check_with_its_evidence(world):
    page = start(world, MARGIN).send(technical_s="172")
    assert "Because a value goes up" in page.text
    page = page.send(go_on="1", reason="Longer trains.", files=upload("runs.csv", "1,172"))
    assert "Give the planned date" in page.text
    assert "say which operational remedies were considered" in page.text
    page = page.send(REASONS, go_on="1", planned_date="2022-10-02")
    assert page.url == reverse("cases:submit", args=[Proposal.objects.get().pk])
    assert checks.run(latest_draft()) == []
    assert [str(one) for one in latest_draft().evidence.all()] == ["runs.csv"]


def test_a_lower_value_is_not_asked_for_remedies(world):
    page = start(world, MARGIN).send(technical_s="110")
    assert "Because a value goes up" not in page.text
    sources = {name: REASONS[name] for name in ("reason", "infrastructure", "rolling_stock")}
    assert "Check and submit" in page.send(sources, go_on="1", planned_date="2022-10-02").text
