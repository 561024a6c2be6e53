import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html
from python_calamine import CalamineWorkbook

from consultation.cases.services import submissions
from consultation.forums.models import Meeting
from consultation.forums.services import Arrangements, arrange_meeting, cancel_meeting
from tests.forms import words
from tests.world import london


def shown(client, address):
    links = html.fromstring(client.get(address).text).xpath("//tbody//a")
    return [link.text for link in links]


def as_csv(client, address):
    return list(csv.reader(io.StringIO(client.get(address).getvalue().decode("utf-8-sig"))))


def call(world, title, when):
    invited = [world.metro.organisation]
    plan = Arrangements(title, london(when), "", invited, other_items=["Dwell"])
    return arrange_meeting(world.planner, Meeting(route=world.route), plan)


def test_proposals_are_filtered_and_sorted_by_the_address_and_links_keep_it(world):
    for title, author in (("beta", world.planner), ("Gamma", world.metro), ("Alpha", world.metro)):
        submissions.submit(author, world.draft(author=author, title=f"{title} margin"))
    client, own = world.client(world.planner), f"proposer={world.metro.organisation_id}"
    assert [t[0] for t in shown(client, "/proposals/?sort=title")] == ["A", "b", "G"]
    assert shown(client, f"/proposals/?sort=-title&{own}") == ["Gamma margin", "Alpha margin"]
    assert shown(client, "/proposals/?q=MARGIN+0002&stage=received") == ["Gamma margin"]
    assert shown(client, "/proposals/?sort=-stage")[0] == "beta margin"
    page = client.get(f"/proposals/?sort=title&{own}").text
    assert f'href="?sort=-title&amp;{own}"' in page
    assert f'href="?sort=title&amp;{own}&amp;format=csv"' in page
    for odd in ("proposer=x", "route=x", "stage=9&sort=--", "q=" + "z+" * 3000):
        assert "Nothing matches" in words(client.get(f"/proposals/?{odd}"))


def test_an_export_holds_what_its_reader_may_see_and_text_stays_text(world):
    submissions.submit(world.planner, world.draft(title="=1+1"))
    world.submitted(author=world.metro)
    client = world.client(world.freight)
    assert as_csv(client, "/proposals/?format=csv") == [
        ["Number", "Title", "Route", "Proposer", "Stage", "Stage ends"],
        ["WES-0001", "'=1+1", "Wessex", "Network Rail", "In consultation", "2022-06-08 17:00"],
    ]
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(client.get("/proposals/?format=xlsx").getvalue())
    )
    assert [row[1] for row in book.get_sheet_by_index(0).to_python()] == ["Title", "=1+1"]


def test_forums_to_come_are_first_and_each_has_a_state(world):
    for title, day in (("Old", "04-01"), ("Far", "08-01"), ("Last", "05-01"), ("Next", "06-01")):
        meeting = call(world, title, f"2022-{day}T10:00")
    cancel_meeting(world.planner, meeting, reason="Strike")
    client = world.client(world.metro)
    assert [(row[0], row[3]) for row in as_csv(client, "/forums/?format=csv")[1:]] == [
        ("Next", "Cancelled"),
        ("Far", "To come"),
        ("Last", "Minutes to follow"),
        ("Old", "Minutes to follow"),
    ]
    assert shown(client, "/forums/?state=minutes-to-follow&sort=when")[0] == "Old, 1 April 2022"


@pytest.mark.parametrize("kind", ["", "xlsx"])
def test_more_rows_need_no_more_queries(world, kind):
    client, counts = world.client(world.planner), []
    for _ in range(2):
        world.submitted()
        world.draft()
        call(world, "Forum", "2022-06-01T10:00")
        with CaptureQueriesContext(connection) as queries:
            for address in ("/proposals/", "/forums/"):
                assert client.get(address, {"format": kind}).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
