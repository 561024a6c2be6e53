"""Lists that run to several pages, made short by making the pages small."""

from datetime import date

import pytest
from django.urls import reverse

from consultation.cases.services import notices, submissions
from consultation.publishing import pending
from consultation.search import queries
from proposals import drafts, revisions
from tests.consultation.test_lists import as_csv, shown
from tests.consultation.test_query_counts import add_a_route
from tests.consultation.tovr.conftest import Requests
from tests.forms import words
from tprflow.web import pagination


@pytest.fixture
def busy(world, monkeypatch):
    """Proposals at several stages, by proposers that sort either side of the manager."""
    monkeypatch.setattr(pagination, "SIZE", 2)
    world.accepted()
    world.move_to("2022-07-01T10:00")
    submissions.submit(world.planner, world.draft(title="alpha"))
    world.move_to("2022-07-04T10:00")
    submissions.withdraw(world.planner, world.submitted(), reason="Not needed")
    for author, title in ((world.metro, "Zulu"), (world.outsider, "Mike"), (world.metro, "bravo")):
        submissions.submit(author, world.draft(author=author, title=title))
    submissions.submit(world.planner, world.draft(title="Tango"))
    world.draft(title="Delta")
    world.draft(author=world.metro, title="Echo")
    return world


def walked(client, address, sort):
    """Every page's rows, by following the Next links."""
    rows, number = [], 1
    while True:
        page = client.get(address, {"sort": sort, "page": number}).context["page"]
        rows += page
        if not page.has_next():
            return rows
        number += 1


def assert_sorted(client, address, column, key):
    """Both ways, on pages and in the file, with blanks last and no row lost or doubled."""
    everything = walked(client, address, "")
    for sort in (column, f"-{column}"):
        rows = walked(client, address, sort)
        assert sorted(one.pk for one in rows) == sorted(one.pk for one in everything)
        keys = [key(one) for one in rows]
        filled = sorted((one for one in keys if one is not None), reverse=sort != column)
        assert keys == filled + [None] * (len(keys) - len(filled)), sort
        filed = as_csv(client, f"{address}?sort={sort}&format=csv")[1:]
        assert [tuple(row[:2]) for row in filed] == [(one.number, one.title) for one in rows]


def test_proposals_keep_each_order_across_pages_for_every_reader(busy):
    stages = ["", "received", "consulting", "closed", "withdrawn"]
    keys = {
        "title": lambda one: one.title.lower(),
        "proposer": lambda one: one.organisation.name.lower(),
        "stage": lambda one: stages.index(one.case.stage_key if one.number else ""),
        "stage-ends": lambda one: one.due_at,
    }
    for person, visible in ((busy.planner, 8), (busy.metro, 7)):
        client = busy.client(person)
        assert len(walked(client, "/proposals/", "")) == visible
        for column, key in keys.items():
            assert_sorted(client, "/proposals/", column, key)


def test_requests_sort_by_the_title_that_the_reader_is_shown(world, monkeypatch):
    monkeypatch.setattr(pagination, "SIZE", 2)
    requests = Requests(world)
    for headcode in ("6L01", "6L02", "6L03"):
        requests.consult(requests.submit("tovr-1", headcode=headcode))
    for person in (world.planner, *world.operators):
        assert_sorted(world.client(person), "/requests/", "title", lambda one: one.title.lower())
    assert [one.title for one in walked(world.client(world.metro), "/requests/", "")] == [
        "Consultation"
    ] * 3


def test_a_long_list_is_counted_only_so_far_and_every_page_can_still_be_reached(busy, monkeypatch):
    monkeypatch.setattr(pagination, "MOST_COUNTED", 4)
    client = busy.client(busy.planner)
    first = words(client.get("/proposals/"))
    assert "More than 4 rows" in first
    assert "Page 1 Next" in first
    assert len(walked(client, "/proposals/", "title")) == 8
    last = client.get("/proposals/?page=99")
    assert "8 rows" in words(last)
    assert "Page 4 of 4" in words(last)
    assert [one.number for one in last.context["page"]] == ["WES-0002", "WES-0001"]
    assert "2 rows" in words(client.get(f"/proposals/?proposer={busy.metro.organisation_id}"))


def test_a_new_title_is_listed_and_found_only_by_those_who_may_read_it(world):
    case = world.submitted(author=world.metro)
    notices.acknowledge(world.planner, case)
    notice = notices.Notice(notices.suggested(case.proposal), supported=True, comments="Sound")
    notices.notify(world.planner, case, notice)
    revisions.reopen(world.metro, case.proposal)
    drafts.describe(world.metro, case.proposal, title="Quieter", what_changed="Its title")
    readers = (world.metro, world.planner, world.freight)

    def titles(query=""):
        return [shown(world.client(one), f"/proposals/?q={query}") for one in readers]

    assert titles() == [["Whitton margin"]] * 3
    submissions.submit(world.metro, case.proposal)
    assert titles() == [["Quieter"], ["Quieter"], ["Whitton margin"]]
    assert titles("quiet") == [["Quieter"], ["Quieter"], []]


def test_an_admin_sees_the_most_urgent_books_and_a_way_to_the_rest(world, monkeypatch):
    monkeypatch.setattr(pending, "AT_ONCE", 1)
    add_a_route(world, Requests(world), "Kent")
    add_a_route(world, Requests(world), "Sussex")
    client = world.client(world.admin)
    home = words(client.get("/"))
    assert "Publish the next Kent edition" in home
    assert "Sussex edition" not in home
    assert "See what else waits to be published" in home
    pages = [words(client.get(reverse("publishing:waiting"), {"page": n})) for n in (1, 2)]
    assert [("Prepare Kent" in one, "Prepare Sussex" in one) for one in pages] == [
        (True, False),
        (False, True),
    ]
    assert [one.planned for one in pending.backlogs()] == [date(2022, 12, 4)] * 2


def test_too_many_matches_are_cut_to_the_latest_and_what_has_that_very_name(world, monkeypatch):
    for _ in range(3):
        submissions.submit(world.planner, world.draft(title="Near Feltham"))
    whole = queries.search(world.metro, "feltham")
    assert (whole.is_cut, whole.counts["proposal"]) == (False, 3)
    monkeypatch.setattr(queries, "MOST_RANKED", 3)
    cut = queries.search(world.metro, "feltham")
    titles = [one.title for one in queries.passages(cut.keys)]
    assert (cut.is_cut, cut.counts) == (True, None)
    assert titles[0] == "Feltham"
    assert "Whitton Junction" not in titles
    assert cut.keys == [key for key in whole.keys if key in cut.keys]
    client = world.client(world.metro)
    assert "More than 3 match" in words(client.get("/search/?q=feltham"))
    of_a_kind = client.get("/search/?q=feltham&kind=proposal")
    assert "More than" not in words(of_a_kind)
    assert len(of_a_kind.context["hits"]) == 3
