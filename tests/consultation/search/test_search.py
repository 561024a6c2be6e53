import io

import pytest
from django.core.management import call_command

from consultation.cases.services import discussion, notices, submissions
from consultation.forums.models import Meeting
from consultation.forums.services import Arrangements, arrange_meeting, issue_minutes, save_minutes
from consultation.search import full_text, queries
from consultation.search.models import Kind, Passage
from proposals import drafts
from rulebook.network import matches
from tests.consultation.access.test_strategy_notice import propose
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.request_steps import take
from tests.consultation.tovr.conftest import Requests
from tests.forms import words
from tests.world import START


def found(person, typed, **options):
    results = queries.search(person, typed, **options)
    passages = queries.passages(results.keys)
    assert options or sum(results.counts.values()) == len(passages)
    return passages


def finders(world, typed):
    people = (world.planner, world.metro, world.freight)
    return [one.organisation.name for one in people if found(one, typed)]


EVERYONE = ["Network Rail", "Metro", "Freight"]


def test_rules_are_found_by_words_and_a_named_place_comes_before_mentions_of_it(world):
    assert [one.title for one in found(world.metro, "feltham")][:3] == ["Feltham"] * 3
    assert found(world.metro, "feltham")[-1].title == "Whitton Junction"
    assert found(world.metro, "WHITTON JN. turnouts") == found(world.metro, '"slow turnout"') != []
    assert found(world.metro, '"turnout slow"') == found(world.metro, "turnout depot") == []
    assert found(world.metro, "turnout", route="anglia") == []


def test_a_confirmed_tiploc_finds_its_location_until_the_match_is_taken_away(world):
    case = world.submitted()
    assert found(world.metro, "WHTTNJS") == []
    matches.confirm(world.planner, world.route, "Whitton Junction", ["WHTTNJS"])
    assert {one.url for one in found(world.metro, "whttnjs longer")} == {case.get_absolute_url()}
    assert len(found(world.metro, "WHTTNJS", kind=Kind.RULE)) == 6
    matches.confirm(world.planner, world.route, "Whitton Junction", [])
    assert found(world.metro, "WHTTNJS") == []


def test_a_number_finds_the_proposal_first_and_an_amended_rule_keeps_its_old_wording(world):
    world.publish(world.accepted())
    first, *rest = found(world.outsider, "wes-0001")
    assert first.title == "WES-0001: Whitton margin"
    assert {one.kind for one in rest} == {Kind.RESPONSE, Kind.DECISION}
    rules = found(world.metro, '"feltham line up train off the hounslow"', kind=Kind.RULE)
    assert [(one.text[-3:], one.get_standing_display()) for one in rules] == [
        ("3#*", ""),
        ("½#*", "Superseded"),
    ]
    assert Passage.objects.filter(kind=Kind.RULE).count() == world.baseline.placements.count() + 1


def test_each_revision_is_found_only_by_those_who_may_read_it(world):
    proposal = world.draft(author=world.metro, reason="Aardvark")
    assert finders(world, "aardvark") == ["Metro"]
    case = submissions.submit(world.metro, proposal)
    assert finders(world, "aardvark") == ["Network Rail", "Metro"]
    discussion.comment(world.planner, case, text="Badger")
    assert finders(world, "badger") == ["Network Rail", "Metro"]
    notice = notices.Notice([world.freight.organisation], supported=True, comments="Sound.")
    notices.notify(world.planner, case, notice)
    assert finders(world, "aardvark") == finders(world, "badger") == EVERYONE
    submissions.start_revision(world.metro, case)
    drafts.describe(world.metro, proposal, title="Coypu", what_changed="The title.")
    assert finders(world, "coypu") == ["Metro"]
    submissions.submit(world.metro, proposal)
    assert finders(world, "coypu") == ["Network Rail", "Metro"]
    assert [one.get_standing_display() for one in found(world.freight, "aardvark")] == [""]


def test_a_discarded_draft_is_no_longer_found(world):
    proposal = world.draft(reason="Aardvark")
    assert found(world.colleague, "aardvark")
    drafts.discard(world.planner, proposal)
    assert not found(world.colleague, "aardvark")


def test_confidential_text_and_its_answer_leave_no_trace_for_another_operator(world):
    case = world.submitted()
    for person in world.operators[1:]:
        world.respond(case, person)
    world.respond(case, world.metro, "object", "Aardvark", confidential=True)
    discussion.comment(world.metro, case, text="Badger", confidential=True)
    world.decide(case, answers={world.metro.organisation_id: "Coypu"})
    for word in ("aardvark", "badger", "coypu"):
        assert finders(world, word) == ["Network Rail", "Metro"]
    assert "Nothing matches" in words(world.client(world.freight).get("/search/?q=aardvark"))


def test_the_boards_answers_are_found_once_the_final_rules_issue_them(world):
    cycling = Cycling(world)
    cycling.propose()
    cycling.issue_draft()
    assert [one.get_standing_display() for one in found(world.metro, "hounslow")][-1] == "Draft"
    cycling.respond(world.metro, {cycling.changes()[0]: ("object", "Aardvark")})
    world.move_to("2022-12-01T10:00")
    cycling.rule(answer="Badger")
    assert finders(world, "aardvark") == EVERYONE
    assert finders(world, "badger") == finders(world, "because") == []
    cycling.issue_final()
    assert finders(world, "badger") == finders(world, "because") == EVERYONE


def test_minutes_are_the_planners_until_they_are_issued(world):
    metro = world.metro.organisation
    plan = Arrangements("Forum", START, "Woking", [metro], other_items=["Dwell"])
    meeting = arrange_meeting(world.planner, Meeting(route=world.route), plan)
    notes = {meeting.items.get().pk: "Aardvark"}
    save_minutes(world.planner, meeting, attendance={metro.pk: ("attended", "")}, notes=notes)
    assert (finders(world, "woking"), finders(world, "aardvark")) == (EVERYONE, ["Network Rail"])
    issue_minutes(world.planner, meeting)
    assert finders(world, "aardvark") == EVERYONE


def test_any_text_can_be_typed_and_what_is_found_stays_text(world):
    world.submitted()
    world.draft(reason="<script>aardvark</script>")
    client = world.client(world.planner)
    odd = ['"', "a*", "NEAR(a b)", "labels:x", "x & !y:*", "'; --", "\\", "東京", "1e5x", "-"]
    for typed in [*odd, "x" * 5000, "OR", '"" ""', "%_"]:
        page = client.get("/search/", {"q": typed, "kind": typed, "route": typed, "page": typed})
        assert "Nothing matches" in words(page)
    assert "at most 60 words. This has 61." in words(client.get("/search/", {"q": "up " * 61}))
    page = client.get("/search/", {"q": "aardvark"})
    assert "<mark>&lt;script&gt;aardvark&lt;/script&gt;</mark>" in page.text


def test_a_job_indexes_without_waiting_for_a_search(world):
    world.submitted()
    world.move_to("2022-05-23T10:01")
    world.work(slow=True)
    assert {one.kind for one in Passage.objects.all()} == {Kind.RULE, Kind.PROPOSAL}


def test_a_search_far_behind_says_so_and_a_rebuild_mends_a_damaged_index(world, monkeypatch):
    world.submitted()
    monkeypatch.setattr(queries, "MOST_TO_INDEX", 1)
    assert "still being built" in words(world.client(world.metro).get("/search/?q=whitton"))
    monkeypatch.undo()
    whole = [one.text for one in found(world.metro, "whitton")]
    Passage.objects.update(labels="", words="")
    assert found(world.metro, "whitton") == []
    call_command("rebuild_search", stdout=io.StringIO())
    assert [one.text for one in found(world.metro, "whitton")] == whole


@pytest.mark.parametrize("proposals", [1, 4])
def test_the_page_makes_as_many_queries_however_many_results(
    world, proposals, django_assert_max_num_queries
):
    for _ in range(proposals):
        world.submitted()
    client = world.client(world.metro)
    client.get("/search/?q=whitton")
    with django_assert_max_num_queries(16):
        assert f"Proposals ({proposals})" in words(client.get("/search/?q=whitton"))


def test_a_tovr_is_private_but_for_what_its_consultation_shares(world):
    tovrs, private = Requests(world), ["Network Rail", "Freight"]
    case = tovrs.submit("tovr-1", comments="Aardvark")
    for typed in ("6L45", "aardvark", "ashby", "brook junction", case.number, "modelled"):
        assert finders(world, typed) == private
    assert found(world.planner, case.number)[0].kind == Kind.TOVR
    tovrs.consult(case)
    world.respond(case, world.intercity, "counter", "Badger")
    discussion.comment(world.planner, case, text="Coypu")
    world.move_to("2022-05-31T10:00")
    answer = {f"answer_{world.intercity.organisation_id}": "Dormouse"}
    tovrs.decide(case, reasons="Egret", **answer)
    for typed in ("6L45", "aardvark", "ashby", "coypu", "egret", f"{case} freight"):
        assert finders(world, typed) == private
    for typed in (case.number, "modelled", "badger", "cole"):
        assert finders(world, typed) == EVERYONE
    assert finders(world, "dormouse") == []
    take(world.planner, case, "bplan")
    assert finders(world, "egret") == finders(world, "dormouse") == EVERYONE


def test_an_engineering_access_case_is_found_by_its_title_and_its_words(world):
    case = propose(world)
    for typed in ("blockade", "week later", case.number):
        assert found(world.outsider, typed)[0].title == f"{case}: Move the blockade"


@pytest.mark.parametrize(
    "typed", ["junction", "feltham junction", "slow turnout", "junction margin", "zz junction"]
)
def test_checking_common_words_without_the_index_finds_the_same(world, monkeypatch, typed):
    world.submitted()
    each = []
    for common in (0, 3, 10**6):
        monkeypatch.setattr(full_text, "_COMMON", common)
        each.append(found(world.metro, typed))
    assert each[0] == each[1] == each[2]
    assert bool(each[0]) == ("zz" not in typed)
