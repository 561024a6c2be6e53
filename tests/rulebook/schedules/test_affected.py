from datetime import date

import pytest

from rulebook.schedules import affected
from rulebook.schedules.calendar import Period
from tests.rulebook.network import files as bplan
from tests.rulebook.schedules.files import load, train
from tprflow.accounts.models import Organisation

STOPPING = train("S1", "ASHBY 1000, BROOK 1005/1006, COLE 1010/1011, DALE 1020")
FAST = train("F1", "ASHBY 1100, COLE 1108, DALE 1115", "IC")


def over(origin, destination):
    return affected.counts(links=[(origin, destination)])


def test_buses_ships_and_cancellations_are_left_out(world):
    run = "ASHBY 1000, DALE 1020"
    others = [train(f"B{status}", run, status=status) for status in "B5S4"]
    load(world, STOPPING, *others, train("S1", stp="C"))
    assert affected.counts(["ASHBY", "DALE"]) == {"ME": 1}


def test_a_link_counts_trains_that_skip_its_ends_in_that_direction_only(world):
    back = train("R1", "DALE 1000, COLE 1005, ASHBY 1020", "UP")
    load(world, STOPPING, FAST, back, train("N1", "ASHBY 1200, DALE 1215", "NS"))
    for link in [("ASHBY", "BROOK"), ("BROOK", "COLE"), ("BROOK", "DALE")]:
        assert over(*link) == {"IC": 1, "ME": 1, "NS": 1}
    assert over("COLE", "ASHBY") == {"UP": 1}
    assert affected.counts(["BROOK"]) == {"ME": 1}


def test_bplan_finds_a_place_that_no_train_names(world):
    load(world, FAST)
    assert over("ASHBY", "BROOK") == {}
    bplan.load(world, bplan.GEOGRAPHY)
    assert over("ASHBY", "BROOK") == over("BROOK", "COLE") == {"IC": 1}


def test_bplan_rules_out_a_train_that_takes_a_shorter_road(world):
    load(world, STOPPING, FAST)
    lengths = [("ASHBY", "BROOK", 4000), ("BROOK", "COLE", 3000), ("ASHBY", "COLE", 4500)]
    bplan.load(world, "".join(bplan.nwk(*link) for link in lengths))
    assert over("ASHBY", "BROOK") == {"ME": 1}


def test_a_train_that_misses_a_dead_end_does_not_run_down_it(world):
    branch = train("S1", "ASHBY 1000, BROOK 1005, STUB 1010/1015, BROOK 1020, COLE 1025")
    load(world, branch, train("F1", "ASHBY 1100, BROOK 1105, COLE 1108", "IC"))
    assert over("BROOK", "STUB") == over("STUB", "BROOK") == {"ME": 1}


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2022-05-23", "2022-05-23", {"ME": 1}),
        ("2022-05-28", "2022-05-29", {}),  # a weekend
        ("2022-05-24", "2022-05-24", {}),  # cancelled
        ("2022-05-25", "2022-05-25", {}),  # a bus instead
        ("2022-05-26", "2022-05-26", {"OV": 1}),
        ("2022-05-24", "2022-05-27", {"ME": 1, "OV": 1}),
        ("2022-12-11", None, {}),
        (None, "2022-05-02", {"ME": 1}),
    ],
)
def test_dates_count_only_what_runs_after_overlays(world, first, last, expected):
    run = "ASHBY 1000, DALE 1020"
    load(
        world,
        train("A1", run, days="1111100"),
        train("A1", stp="C", dates="220524220524"),
        train("A1", run, stp="O", status="5", dates="220525220525"),
        train("A1", run, "OV", stp="O", dates="220526220526"),
    )
    period = Period.between(*(day and date.fromisoformat(day) for day in (first, last)))
    assert affected.counts(["ASHBY"], period=period) == expected


def test_codes_become_organisations_and_zz_is_the_routes_freight(world):
    Organisation.objects.filter(name="Metro").update(code="ME")
    Organisation.objects.create(name="Freight elsewhere", kind="freight")
    load(world, STOPPING, FAST, *(train(uid, "ASHBY 0100, DALE 0130", "ZZ") for uid in "YZ"))
    found = affected.suggest(world.route, ["ASHBY"])
    shown = [(one.organisation.name, one.trains, one.freight) for one in found.operators]
    assert (shown, found.unknown) == ([("Metro", 1, 0), ("Freight", 0, 2)], {"IC": 1})

    page = world.client(world.metro).get("/schedules/?place=ASHBY&to=BROOK&route=wessex").text
    for words in ("From ASHBY to BROOK", "Up to 2 freight", "No organisation has"):
        assert words in page


def test_the_page_says_what_to_do_first(world):
    assert "uploads a CIF file" in world.client(world.planner).get("/schedules/").text
