from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from proposals import checks
from proposals.models import Proposal
from rulebook.network import register
from rulebook.srt import SrtKey
from tests.proposals.pages import latest_draft, saved_changes, start, upload, visit

HEADER = "From\tTo\tLoad\tType\tTechnical\tAction\n"


def sheet(world):
    return start(world).follow("many running times")


def confirm(page):
    return page.send(previewed=page.html.partition('name="previewed" value="')[2][:64])


def links(count):
    return HEADER + "".join(f"P{at}\tP{at + 1}\t158\tP/P\t74\t\n" for at in range(count))


def hold(world, origin, destination, seconds):
    key = SrtKey(origin, destination, "", "158", "pass", "pass")
    register.enter(key, seconds, valid_from=date(2022, 1, 1), edition=world.book)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_template_is_previewed_then_added_with_its_file(world, extension):
    address = reverse("proposals:sheet_template", args=[extension])
    content = world.client(world.planner).get(address).getvalue()
    page = sheet(world).send(file=upload(f"srts.{extension}", content))
    assert "3 rows would make 3 changes" in page.text
    assert not Proposal.objects.exists()
    confirm(page)
    assert [(one.action, one.planning_s, one.departure) for one in saved_changes()] == [
        ("amend", 90, ""),
        ("add", 420, ""),
        ("add", 360, "Approach control"),
    ]
    assert str(latest_draft().evidence.get()) == f"srts.{extension}"
    [warning] = [one for one in checks.run(latest_draft()) if one.change]
    assert "the rounding from MRCH to WTLESEA adds up to +16 s" in warning.message
    assert not warning.blocks


def test_the_register_says_whether_a_row_amends_adds_or_changes_nothing(world):
    hold(world, "P0", "P1", 60)
    hold(world, "P1", "P2", 120)
    confirm(sheet(world).send(pasted=links(3)))
    assert [(one.action, one.current_s, one.planning_s) for one in saved_changes()] == [
        ("amend", 120, 60),
        ("add", None, 90),
    ]


def test_every_error_is_listed_at_once_by_row_and_column(world):
    hold(world, "C", "D", 60)
    confirm(sheet(world).send(pasted=links(1)))
    pasted = links(1) + "A\tB\t158\tP/P\tsoon\t\nB\tC\t\tX\t60\t\nC\tD\t158\tP/P\t90\tadd\n"
    page = sheet(world).send(pasted=pasted, draft=latest_draft().pk)
    for words in (
        "2A: FromChange 1 of the draft already covers",
        "3E: Technical“soon” cannot be read",
        "4C: LoadFill in",
        "4D: Type“X” is not a type",
        "5F: ActionThis running time exists already",
    ):
        assert words in page.text
    assert page.fields["pasted"] == pasted


def test_an_ambiguous_time_is_asked_about(world):
    page = sheet(world).send(pasted=HEADER + "A\tB\t158\tP/P\t00:45:00\t\n")
    assert "How are the times written?" in page.text
    confirm(page.send(clock="minutes_seconds"))
    assert saved_changes()[0].technical_s == 45


def test_only_what_was_previewed_is_added(world):
    page = sheet(world).send(pasted=links(2))
    page.fields["pasted"] = links(3)
    page = confirm(page)
    assert "Check this preview" in page.text
    confirm(page)
    assert len(saved_changes()) == 3


def test_a_long_proposal_links_to_each_working_and_costs_no_more_queries(world):
    def queries(count):
        confirm(sheet(world).send(pasted=links(count)))
        case = world.submitted(*saved_changes())
        with CaptureQueriesContext(connection) as asked:
            page = visit(world, "cases:case", case.proposal_id, by=world.metro)
        return sum("proposals_" in one["sql"] for one in asked), page

    few, _ = queries(2)
    many, page = queries(110)
    assert many <= few + 1
    assert "<svg" not in page.html
    assert "P0 to P1: 74 s" in page.follow("The working").text


def test_a_column_and_its_unit_can_be_changed_in_the_preview(world):
    page = sheet(world).send(pasted="From,To,Load,Type,Technical,Now\nA,B,158,PP,2,90")
    assert "Not used: column F (“Now”)" in page.text
    confirm(page.send(column_E="technical_s:minutes", column_F="current_s:seconds"))
    assert [(one.technical_s, one.current_s) for one in saved_changes()] == [(120, 90)]
