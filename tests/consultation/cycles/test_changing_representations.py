"""Changing an answer to the Draft Rules keeps the rest, on the page and in the spreadsheet."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from consultation.cases.models import Response
from consultation.cases.services.responses import NewPosition
from consultation.cycles import board, contents
from tests.consultation.cycles.test_representations import filled_in_sheet, said, stances_in
from tests.forms import send, words
from tprflow.files.table import BadSheet


@pytest.fixture
def drafted(world, cycling):
    both = (world.amendment(), world.amendment(140, entry=world.entry("any other")))
    cycling.case = cycling.propose(*both, operators=[one.organisation for one in world.operators])
    cycling.issue_draft()
    return cycling


def read_by_a_competitor(world, drafted):
    client = world.client(world.metro)
    pages = (drafted.case, drafted.route_cycle)
    return " ".join(words(client.get(one.get_absolute_url())) for one in pages)


def test_a_changed_objection_stays_confidential(world, drafted):
    first, entry = drafted.changes()[0], world.entry("terminating trains").entry_id
    entries = {entry: NewPosition("object", "SECRET depot")}
    drafted.respond(
        world.freight, {first: ("object", "SECRET")}, entries=entries, confidential=True
    )
    client, address = world.client(world.freight), drafted.route_cycle.respond_url
    send(client, address, **{f"reasons_{first.pk}": "SECRET flows"})
    send(client, f"{address}rules/{entry}/", reasons="SECRET depots")
    drafted.respond(world.freight, {first: ("object", "SECRET again")}, confidential=None)
    assert [one.confidential for one in Response.objects.all()] == [True] * 4
    assert "SECRET" not in read_by_a_competitor(world, drafted)


def test_only_a_file_or_only_the_confidential_tick_is_a_change(world, drafted):
    drafted.respond(world.freight, {drafted.changes()[0]: ("object", "SECRET flow")})
    client, address = world.client(world.freight), drafted.route_cycle.respond_url
    assert "nothing new" in words(send(client, address))
    send(client, address, files=SimpleUploadedFile("SECRET.txt", b"flows"))
    assert "Freight sent 1 file" in world.events("response.recorded")[-1].summary
    assert "SECRET.txt" in read_by_a_competitor(world, drafted)
    send(client, address, confidential="on")
    assert "SECRET" not in read_by_a_competitor(world, drafted)
    assert said(drafted) == [("object", None, "SECRET flow")]


def test_the_tick_alone_keeps_the_planners_answer_and_agreeing_drops_the_reasons(world, drafted):
    first = drafted.changes()[0]
    drafted.respond(world.freight, {first: ("counter", "Tight.", 210)})
    drafted.rule("accept", [first], answer="It is measured.")
    client, address = world.client(world.freight), drafted.route_cycle.respond_url
    send(client, address, confidential="on")
    [representation] = contents.representations(drafted.route_cycle)
    assert (representation.position.response.confidential, representation.answer.text) == (
        True,
        "It is measured.",
    )
    send(client, address, **{f"verdict_{first.pk}": "agree"})
    assert said(drafted) == [("agree", None, "")]


def test_confidentiality_sent_by_itself_covers_all_that_was_said(world, drafted):
    entries = {world.entry("terminating trains").entry_id: NewPosition("object", "SECRET depot")}
    drafted.respond(world.freight, {drafted.changes()[0]: ("object", "SECRET")}, entries=entries)
    drafted.respond(world.freight, confidential=True)
    assert "SECRET" not in read_by_a_competitor(world, drafted)


def test_a_spreadsheet_keeps_its_comments_takes_no_comment_and_is_attached(world, drafted):
    data = filled_in_sheet(world, drafted, ["Agree", "", "If monitored."], ["No comment", "", ""])
    client, address = world.client(world.freight), drafted.route_cycle.respond_url
    checking = send(client, f"{address}upload/", file=SimpleUploadedFile("reply.csv", data))
    send(client, address, page=checking)
    assert said(drafted) == [("agree", None, "If monitored.")]
    assert [one.name for one in Response.objects.get().files.all()] == ["reply.csv"]


def test_a_spreadsheet_asks_what_240_means(world, drafted):
    with pytest.raises(BadSheet, match=r"Row 3, column G .*: “240” would be 240 minutes"):
        stances_in(drafted.route_cycle, filled_in_sheet(world, drafted, ["object", "240", "So"]))
    for typed, seconds in (("240s", 240), ("240 min", 14400)):
        read = stances_in(
            drafted.route_cycle, filled_in_sheet(world, drafted, ["object", typed, "So"])
        )
        assert [one.counter_s for one in read.values()] == [seconds]


def test_a_late_representation_stands_after_the_timely_one(world, drafted):
    first = drafted.changes()[0]
    drafted.respond(world.freight, {first: ("counter", "Tight.", 210)})
    world.move_to("2022-11-28T10:00")
    drafted.respond(world.freight, {first: ("object", "Worse.")})
    drafted.respond(world.freight, {first: ("agree",)})
    assert said(drafted) == [("counter", 210, "Tight."), ("agree", None, "")]
    assert [one.follows_timely for one in contents.representations(drafted.route_cycle)] == [
        False,
        True,
    ]
    assert [one.position.reasons for one in board.rows(drafted.route_cycle)[0].unanswered] == [
        "Tight."
    ]
    page = words(world.client(world.planner).get(f"{drafted.route_cycle.get_absolute_url()}board/"))
    assert page.index("Wants 3½") < page.index("Late: Agrees")


def test_a_proposal_counts_the_responses_to_the_draft(world, drafted):
    drafted.respond(world.freight, agree_to_the_rest=True)
    page = words(world.client(world.planner).get(drafted.case.get_absolute_url()))
    assert "1 operator has responded on this proposal" in page
    assert "0 of 4" not in page
