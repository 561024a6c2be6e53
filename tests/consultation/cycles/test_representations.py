import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from consultation.cases.services import appeals
from consultation.cases.services.responses import NewPosition
from consultation.cycles import answers, contents, sheet
from rulebook import editions
from tests.forms import send, words
from tests.tprflow.test_table import workbook
from tprflow.errors import NotAllowed, Refused
from tprflow.files.table import BadSheet, read_table, take_columns


@pytest.fixture
def drafted(world, cycling):
    cycling.propose(world.amendment(), world.amendment(140, entry=world.entry("any other")))
    cycling.propose(world.amendment(75, entry=world.entry("other trains")), author=world.metro)
    cycling.issue_draft()
    return cycling


def said(cycling):
    points = contents.representations(cycling.route_cycle)
    return [(one.position.verdict, one.position.counter_s, one.position.reasons) for one in points]


def test_a_draft_sends_each_person_one_message(world, drafted):
    [message] = [one for one in world.mail_to(world.freight) if "version 1.0" in one.subject]
    assert message.subject.endswith("respond by 5pm on Fri 25 November 2022")
    assert drafted.route_cycle.respond_url in message.body


def test_silence_is_no_representation_and_costs_no_right(world, drafted):
    drafted.respond(world.metro, agree_to_the_rest=True)
    world.move_past("2022-11-25T17:00")
    assert world.standings(drafted.route_cycle) == {"Metro": "answered"} | dict.fromkeys(
        ["Charter", "Freight", "Intercity"], "silent"
    )
    assert world.stage(drafted.route_cycle) == "considering"
    assert not any("deemed" in one.body for one in world.mail_to(world.charter))
    assert (
        appeals.forfeited(contents.members(drafted.route_cycle)[0], world.charter.organisation)
        == ""
    )


def test_agreeing_to_the_rest_leaves_an_earlier_objection_standing(world, drafted):
    drafted.respond(world.freight, {drafted.changes()[0]: ("counter", "Tight.", 210)})
    drafted.respond(world.freight, agree_to_the_rest=True)
    assert said(drafted) == [("counter", 210, "Tight."), ("agree", None, ""), ("agree", None, "")]
    with pytest.raises(Refused, match="nothing new"):
        drafted.respond(world.freight, agree_to_the_rest=True)


def test_a_late_representation_is_kept_and_marked(world, drafted):
    world.move_past("2022-11-25T17:00")
    assert drafted.respond(world.freight, {drafted.changes()[0]: ("object", "No.")}).is_late


def test_an_operator_objects_to_an_unchanged_rule_and_can_withdraw_that(world, drafted):
    client, entry = world.client(world.freight), world.entry("terminating trains")
    address = f"{drafted.route_cycle.respond_url}rules/{entry.entry_id}/"
    assert address in client.get(f"{drafted.route_cycle.respond_url}rules/?q=feltham").text
    assert "reasons for your objection" in words(send(client, address))
    assert "Two is too long" in words(send(client, address, reasons="Two is too long"))
    send(client, address, withdrawn="on")
    assert said(drafted) == [("agree", None, "")]
    with pytest.raises(Refused, match="The Draft Rules change that rule"):
        drafted.respond(
            world.freight, entries={world.entry().entry_id: NewPosition("object", "No.")}
        )


def test_only_those_asked_can_respond_and_a_planner_can_enter_for_them(world, drafted):
    with pytest.raises(NotAllowed, match="Outsider was not notified"):
        drafted.respond(world.outsider, agree_to_the_rest=True)
    entered = send(
        world.client(world.planner),
        f"{drafted.route_cycle.respond_url}?operator={world.charter.organisation_id}",
        agree_to_the_rest="on",
        sender="Their manager",
        received_at="2022-10-21T10:00",
        files=SimpleUploadedFile("reply.eml", b"All agreed"),
    )
    assert "sent by Their manager and entered by Planner" in words(entered)


def stances_in(route_cycle, data):
    table = take_columns(read_table(data, answers.HEADINGS), answers.HEADINGS)
    return sheet.read(route_cycle, table)[0]


def filled_in_sheet(world, drafted, *answers, delimiter=",", encoding="utf-8"):
    table = read_table(sheet.write(drafted.route_cycle, world.freight.organisation))
    out = io.StringIO()
    rows = [[*row.cells[:5], *answer] for row, answer in zip(table.rows, answers, strict=False)]
    csv.writer(out, delimiter=delimiter).writerows(
        [["Our reply"], [c.heading for c in table.columns], *rows]
    )
    return out.getvalue().encode(encoding)


@pytest.mark.parametrize(
    ("value", "saved"),
    [
        ("3½", {}),
        ("3,5", {"delimiter": ";", "encoding": "cp1252"}),
        ("03:30:00", {"encoding": "utf-16"}),
    ],
)
def test_the_spreadsheet_comes_back_however_it_was_saved(world, drafted, value, saved):
    data = filled_in_sheet(
        world, drafted, ["OBJECT ", value, "Tight."], ["agreed", "", ""], **saved
    )
    client, address = world.client(world.freight), drafted.route_cycle.respond_url
    checking = send(client, f"{address}upload/", file=SimpleUploadedFile("reply.csv", data))
    assert said(drafted) == []
    send(client, address, page=checking)
    assert said(drafted) == [("counter", 210, "Tight."), ("agree", None, "")]


def test_every_fault_in_the_spreadsheet_is_listed_by_row_and_column(world, drafted):
    data = filled_in_sheet(
        world, drafted, ["maybe", "", ""], ["object", "", ""], ["object", "1.2", "So"]
    )
    with pytest.raises(BadSheet) as caught:
        stances_in(drafted.route_cycle, data)
    places = [(fault.row, fault.column) for fault in caught.value.faults]
    assert places == [(3, "F"), (4, "H"), (5, "G")]


def test_neither_confidential_text_nor_the_planners_working_reaches_an_operator(world, drafted):
    first = drafted.changes()[0]
    unchanged = {world.entry("terminating trains").entry_id: NewPosition("object", "SECRET depot")}
    drafted.respond(
        world.freight,
        {first: ("counter", "SECRET flow", 570)},
        entries=unchanged,
        confidential=True,
    )
    drafted.rule("reject", [first], answer="SECRET answer")
    proposal = first.revision.proposal.get_absolute_url()
    pages = [
        proposal,
        f"{proposal}history/",
        drafted.route_cycle.get_absolute_url(),
        drafted.route_cycle.respond_url,
    ]

    def read(person):
        return " ".join(world.client(person).get(page).text for page in pages)

    assert "Counter-proposes" in read(world.metro)
    assert not any(text in read(world.metro) for text in ("SECRET", "9½", "Rejected", "Ruled"))
    assert ("SECRET flow" in read(world.freight), "SECRET answer" in read(world.freight)) == (
        True,
        False,
    )
    assert world.client(world.freight).get(f"{pages[2]}board/").status_code == 403


def test_a_receipt_counts_the_points_of_a_mixed_response(cycling):
    world = cycling.world
    for version in editions.versions_in(world.book).filter(seconds__isnull=False)[:3]:
        cycling.propose(world.amendment(400, entry=version))
    cycling.issue_draft()
    cycling.respond(world.metro, {cycling.changes()[0]: ("object", "No.")}, agree_to_the_rest=True)
    assert "objects on 1 point" in world.mail_to(world.metro)[-1].body
    assert "agrees on 2 points" in world.mail_to(world.metro)[-1].body


def test_the_operator_is_asked_which_filled_sheet_to_read(world, drafted):
    header = ["Reference", "Response", "Value proposed instead (seconds)", "Your reasons"]
    name = sheet.reference(drafted.changes()[0])
    data = workbook(
        First=[header, [name, "Yes", "N/A"]], Second=[header, [name, "Reject", 210, "One.\nTwo."]]
    )
    client, address = world.client(world.freight), drafted.route_cycle.respond_url
    asked = send(client, f"{address}upload/", file=SimpleUploadedFile("reply.xlsx", data))
    assert "Which sheet holds the table?" in words(asked)
    send(client, address, page=send(client, f"{address}upload/", page=asked, worksheet="Second"))
    assert said(drafted) == [("counter", 210, "One.\nTwo.")]
