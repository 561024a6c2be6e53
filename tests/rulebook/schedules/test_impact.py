from datetime import date

import pytest

from rulebook.schedules import impact
from rulebook.schedules.calendar import Period
from rulebook.srt import SrtKey
from tests.rulebook.network import files as bplan
from tests.rulebook.schedules.files import load, train
from tprflow.accounts.models import Organisation

MONDAY = date(2022, 5, 23)
FREIGHT = "D  1600060"


def column(report, name, first=None):
    return [cells[report.columns.index(name)] for cells in report.table(first)]


def pairs(report):
    trains = zip(column(report, "First train"), column(report, "Second train"), strict=True)
    return [(a[-7:-5], b[-7:-5]) for a, b in trains]


def test_an_srt_finds_trains_short_of_time_less_their_allowances(world):
    bplan.load(world, bplan.GEOGRAPHY)
    load(
        world,
        train("A1", "ASHBY 1000, BROOK 1004H, DALE 1020"),
        train("A2", "ASHBY 1100 pathing=2, BROOK 1106, DALE 1120", "IC"),
        train("A3", "ASHBY 1200, BROOK 1205, DALE 1220"),
        train("A4", "ASHBY 1300, BROOK 1303/1304, DALE 1320"),
        train("A5", "ASHBY 1400, BROOK 1403, DALE 1420", traction=FREIGHT),
    )
    report = impact.of_srt(bplan.KEY, 300)
    assert (column(report, "Short by"), report.examined) == (["1", "½"], 3)
    assert column(report, "Possible Bplan loads") == ["158//90, 170//90"] * 2
    assert column(report, "Operator", Organisation(code="ME")) == ["ME", "IC"]


def test_with_no_bplan_every_load_is_compared_and_the_report_says_so(world):
    load(world, train("A5", "ASHBY 2358, BROOK 0001, DALE 0020", traction=FREIGHT))
    report = impact.of_srt(SrtKey("ASHBY", "BROOK", "", "170", "stop", "pass"), 300)
    assert column(report, "Short by") == ["2"]
    assert "every load" in report.notes[-1]


def test_a_dwell_counts_calls_but_not_passes_or_operating_stops(world):
    brook = ["1005/1005H activity=T", "1005/1006", "1005", "1005/1005H activity=OP"]
    load(
        world, *(train(f"A{n}", f"ASHBY 1000, BROOK {at}, DALE 1020") for n, at in enumerate(brook))
    )
    report = impact.of_dwell(["BROOK"], 60)
    assert (column(report, "Train"), report.examined) == (["1A01 (A00000)"], 2)


def test_a_headway_takes_the_closest_point_and_keeps_lines_and_directions_apart(world):
    load(
        world,
        train("A1", "COLE 1000 line=SL, DALE 1010"),
        train("A2", "COLE 1005 line=SL, DALE 1012"),
        train("A3", "COLE 1001 line=FL, DALE 1009"),
        train("A4", "DALE 1009, COLE 1019"),
        train("A5", "COLE 1008 line=SL, DALE 1015"),
    )
    report = impact.of_headway("COLE", "DALE", 180, MONDAY)
    assert (pairs(report), column(report, "Place")) == ([("A1", "A2")], ["DALE"])
    assert (column(report, "Short by"), report.examined) == (["1"], 4)


def test_a_headway_sees_a_train_that_is_not_timed_on_the_link(world):
    slow = train("A1", "ASHBY 1000, BROOK 1005, COLE 1010, DALE 1020")
    load(world, slow, train("A2", "ASHBY 1009, DALE 1021"))
    report = impact.of_headway("BROOK", "COLE", 180, MONDAY)
    assert (pairs(report), column(report, "Place")) == ([("A1", "A2")], ["DALE"])


def test_a_headway_follows_overlays_cancellations_and_midnight(world):
    load(
        world,
        train("A1", "ASHBY 2350, COLE 0001, DALE 0011", days="0000001"),
        train("A2", "COLE 0002, DALE 0012", days="1000000"),
        train("B1", "COLE 1000, DALE 1010"),
        train("B2", "COLE 1001, DALE 1011"),
        train("B2", stp="C", dates="220523220523"),
        train("B3", "COLE 1030, DALE 1040"),
        train("B3", "COLE 1002, DALE 1012", stp="O", dates="220523220523"),
    )
    assert pairs(impact.of_headway("COLE", "DALE", 180, MONDAY)) == [("A1", "A2"), ("B1", "B3")]
    assert pairs(impact.of_headway("COLE", "DALE", 180, date(2022, 5, 24))) == [("B1", "B2")]


def test_a_junction_margin_lists_different_moves_that_come_close(world):
    load(
        world,
        train("A1", "ASHBY 1000, BROOK 1005, COLE 1010"),
        train("A2", "ASHBY 0959, BROOK 1004, COLE 1009"),
        train("A3", "STUB 1000, BROOK 1007/1020, ASHBY 1030", "ZZ"),
    )
    report = impact.of_junction_margin(["BROOK"], 150, MONDAY)
    assert pairs(report) == [("A1", "A3")]
    assert column(report, "Second move") == ["from STUB, to ASHBY"]
    assert report.rows[0].operators == ("ME", "ZZ")


@pytest.mark.parametrize(("day", "trains"), [(6, 0), (7, 1)])
def test_a_shortfall_after_midnight_belongs_to_the_next_day(world, day, trains):
    load(world, train("A1", "ASHBY 2350, COLE 0010/0011, DALE 0013", days="0000100"))
    period = Period(date(2022, 5, day), date(2022, 5, day))
    link = SrtKey("COLE", "DALE", "", "", "stop", "stop")
    for report in (impact.of_dwell(["COLE"], 120, period), impact.of_srt(link, 300, period)):
        assert (report.examined, len(report.rows)) == (trains, trains)
