"""Schedules and Bplan, as a proposal uses them."""

import pytest

from consultation.cases.services import notices
from proposals import changes, locations, sheets
from proposals.methodology.bulk import HEADINGS, BadSheet
from proposals.models import Change
from rulebook.content import Content, Kind
from rulebook.network import matches
from rulebook.network.models import Srt
from rulebook.srt import SrtKey
from tests.forms import filled_in, send, words
from tests.rulebook.network import files as bplan
from tests.rulebook.schedules import files as cif
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.files.table import read_table


@pytest.fixture
def running(world):
    """Metro, the outsider and some freight cross Whitton Junction, a minute or two apart."""
    for name, code in (("Metro", "ME"), ("Outsider", "OU")):
        Organisation.objects.filter(name=name).update(code=code)
    world.outsider.refresh_from_db()
    cif.load(
        world,
        cif.train("A", "FELTHAM 1000, WHTTNJ 1002, TWCKNHM 1006"),
        cif.train("B", "HOUNSLW 1000, WHTTNJ 1004, TWCKNHM 1009", "OU"),
        cif.train("C", "FELTHAM 1100, WHTTNJ 1102H, TWCKNHM 1106", "OU"),
        cif.train("D", "HOUNSLW 1200, WHTTNJ 1204, TWCKNHM 1209", "ZZ"),
    )
    matches.confirm(world.planner, world.route, "Whitton Junction", ["WHTTNJ"])
    return world


def test_operators_that_run_there_are_suggested_with_their_train_counts(running):
    proposal = running.draft()
    assert running.outsider.organisation in notices.suggested(proposal)
    page = words(running.client(running.planner).get(f"/proposals/{proposal.pk}/submit/"))
    assert all(n in page for n in ("Outsider (2 trains)", "Freight (any of 1 freight train)"))


def test_leaving_out_an_operator_that_runs_there_needs_a_reason(running):
    usual = [person.organisation for person in running.operators]
    with pytest.raises(Refused, match="Trains of Outsider run there"):
        running.submitted(operators=usual)
    case = running.submitted(operators=usual, omission="Its service ends in June.")
    page = words(running.client(running.outsider).get(case.get_absolute_url()))
    assert "Outsider: Its service ends in June." in page


def test_an_unmatched_location_is_put_to_the_planner_and_never_guessed(running):
    proposal = running.draft(running.amendment(75, entry=running.entry("other trains")))
    assert locations.reach(proposal.draft).suggestion.operators == []
    assert "Match Feltham" in words(
        running.client(running.planner).get(f"/proposals/{proposal.pk}/submit/")
    )


def test_a_headway_is_on_the_link_that_its_row_names_in_both_directions(running):
    matches.confirm(running.planner, running.route, "Twickenham", ["TWCKNHM"])
    row = Content(Kind.HEADWAY, ("Whitton Junction (exclusive) to Twickenham", "3"))
    change = Change(pk=1, action="add", content=row.as_dict())
    assert locations.locate(running.route, [change])[change].links == [
        ("WHTTNJ", "TWCKNHM"),
        ("TWCKNHM", "WHTTNJ"),
    ]


def test_the_impact_shows_an_operators_own_trains_first_exports_and_attaches(running):
    key = SrtKey("FELTHAM", "WHTTNJ", "", "ANY", "stop", "pass")
    case = running.submitted(
        changes.to_srt(key, "add", changes.Working(180), known=None), running.amendment()
    )
    address = f"{case.get_absolute_url()}revisions/1/impact/"
    operator = running.client(running.outsider)
    assert "Change 2 not assessed: choose a day" in words(operator.get(address))
    assert "Pairs of trains to examine at the junction 1 found" in words(
        operator.get(f"{address}?day=2022-06-01")
    )

    def first_train(client):
        exported = b"".join(client.get(f"{address}?export=running-times.csv").streaming_content)
        return " ".join(read_table(exported).rows[0].cells)

    planner = running.client(running.planner)
    assert ("OU" in first_train(operator), "ME" in first_train(planner)) == (True, True)
    assert "impact-running-times.xlsx" in words(send(planner, address))
    assert "There is a problem" in words(operator.post(address))
    assert case.proposal.current.evidence.count() == 1


def test_an_srt_proposal_picks_places_by_name_and_starts_from_the_current_value(world):
    bplan.load(world, bplan.whole(bplan.GEOGRAPHY, bplan.tlk()))
    client, key = world.client(world.planner), Srt.objects.get().key
    address = f"/proposals/new/{world.book.pk}/?do=srt&{key.query}"
    assert filled_in(client.get(address))["current_s"] == ["4½"]
    assert "No place called “Nowhere” is known" in words(send(client, address, origin="Nowhere"))
    send(client, address, origin="Ashby", destination="Brook Junction", technical_s="300")
    change = Change.objects.get()
    assert (change.key, change.current_s, change.planning_s) == (key, 270, 300)


def test_a_sheet_of_srts_names_its_places_as_bplan_does(world):
    bplan.load(world, bplan.whole(bplan.GEOGRAPHY))

    def read(origin):
        header = "From,To,Timing load,At start,At end,Technical value"
        text = f"{header}\n{origin},Brook Jn,Class 158,stop,pass,200"
        return sheets.read(read_table(text, HEADINGS), method="nearest", clock=None, draft=None)

    assert read("Ashby").changes[0].key.link == "ASHBY to BROOK"
    with pytest.raises(BadSheet, match="No place called"):
        read("Nowhere")
