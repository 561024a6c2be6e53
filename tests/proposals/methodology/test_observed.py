import json

import pytest

from proposals.methodology.calculators import calculate
from proposals.methodology.faults import BadInput
from proposals.methodology.observed import (
    ROLES,
    dwell_inputs,
    srt_inputs,
    suggest_columns,
    summarise,
)
from tests.needs import real_data
from tprflow.errors import Refused
from tprflow.files.table import Ambiguous, read_table

HEADER = "Headcode,Location,Arr,Pass,Dep\n"


def summary(source, **options):
    table = read_table(source, ROLES)
    return summarise(table, suggest_columns(table), **options)


def train(name, hour, middle="B,,{h}:02:00,"):
    rows = ["A,,,{h}:00:00", middle, "C,{h}:05:00,,{h}:05:40", "D,{h}:09:00,,"]
    return "".join(f"{name},{row.format(h=hour)}\n" for row in rows if row)


def means(samples):
    return {(one["place"], one["to"], one["type"]): one["mean_s"] for one in samples}


def dwells(*times, heading="Dwell (s)"):
    return f"Station,{heading}\n" + "".join(f"Ely,{time}\n" for time in times)


def test_each_dwell_and_link_has_its_mean_and_feeds_a_calculator():
    found = summary(HEADER + train("1A01", 9) + train("1A03", 10))
    assert means(found["dwells"] + found["links"]) == {
        ("C", "", ""): 40,
        ("A", "B", "stop_pass"): 120,
        ("B", "C", "pass_stop"): 180,
        ("C", "D", "stop_stop"): 200,
    }
    assert json.loads(json.dumps(found)) == found
    assert calculate("srt", srt_inputs(found, first="B")).as_dict()["planning_s"] == [180, 210]
    assert dwell_inputs(found) == {"names": ["C"], "measured_s": [40]}


def test_a_train_may_cross_midnight():
    rows = "1,A,,,23:58\n1,B,23:59,,00:01\n1,C,00:04,,\n"
    found = summary(HEADER + rows + rows.replace("1,", "2,", 1).replace("\n1,", "\n2,"))
    assert [one["median_s"] for one in found["dwells"] + found["links"]] == [120, 60, 180]
    assert found["whole_minutes"]
    assert "only whole minutes" in found["warnings"][0]


@pytest.mark.parametrize(
    ("middle", "excluded"),
    [("", {"gap": 1}), ("B,,,", {"missing": 2}), ("B,,later,", {"unreadable": 2})],
)
def test_a_missing_point_does_not_invent_a_link(middle, excluded):
    found = summary(HEADER + train("1", 9) + train("2", 10) + train("3", 11, middle))
    assert [(link["to"], link["size"]) for link in found["links"]] == [("B", 2), ("C", 2), ("D", 3)]
    assert found["excluded"] == excluded


def test_a_headcode_that_runs_again_is_another_journey():
    found = summary(HEADER + train("1A01", 9) + train("1A01", 9))
    assert [link["size"] for link in found["links"]] == [2, 2, 2]


def test_a_run_stays_whole_when_its_rows_change_date_at_midnight():
    text = "Train,Date,Place,Pass\n1,1/5,A,23:58\n1,2/5,B,00:01\n1,2/5,A,23:50\n1,3/5,B,00:00"
    assert [(link["to"], link["mean_s"]) for link in summary(text)["links"]] == [("B", 390)]


def test_a_total_and_a_doubtful_number_are_not_observations():
    found = summary("Station;Dwell\nEly;42,5 s\nEly;39\nEly;1.250\nTotal;1331")
    assert (means(found["dwells"]), found["excluded"]) == ({("Ely", "", ""): 41}, {"unreadable": 1})


def test_rows_in_reverse_order_give_the_same_links():
    rows = (train("1", 9) + train("2", 10)).splitlines(keepends=True)
    assert (
        summary(HEADER + "".join(rows[::-1]))["links"] == summary(HEADER + "".join(rows))["links"]
    )


def test_planned_times_put_a_train_s_points_in_order():
    rows = "{0},A,23:58,23:58\n{0},C,00:04,00:03\n{0},B,00:01,00:03\n"
    found = summary("RID,TPL,wtp,pass_at\n" + rows.format(1) + rows.format(2))
    assert found["routes"][0]["places"] == ["A", "B", "C"]


def test_an_early_arrival_may_be_left_out():
    text = "Station,Planned arrival,Arrival,Departure\nEly,9:00,8:55,9:01\nEly,10:00,10:00,10:01"
    assert summary(text, drop_early=True)["dwells"][0]["excluded"] == {"early": 1}


def test_a_link_with_no_mean_is_left_blank_for_the_planner():
    found = summary(HEADER + train("1", 9, "B,,,") + train("2", 10, "B,,,"))
    assert srt_inputs(found)["technical_s"] == [None, None, 200]
    assert found["routes"][0]["runs"] == [["C", "D"]]
    with pytest.raises(Refused, match="A does not come after C"):
        srt_inputs(found, first="C", last="A")


def test_wild_values_go_but_the_rule_holds_when_most_are_equal():
    (ely,) = summary(dwells(*[60] * 8, 0, 120, 120, 900, -60, 9000, "", "?"))["dwells"]
    assert (ely["size"], ely["mean_s"], ely["spread_s"]) == (11, 65, 32.4)
    assert ely["excluded"] == dict.fromkeys(
        ["missing", "unreadable", "backwards", "too_long", "wild"], 1
    )
    assert [(at["from_s"], at["count"]) for at in ely["histogram"]] == [(0, 1), (60, 8), (120, 2)]


def test_one_observation_gives_no_mean():
    assert summary(dwells(42))["dwells"][0]["mean_s"] is None


def test_measured_durations_may_be_in_decimal_minutes():
    assert summary(dwells(0.625, 0.7, heading="Minutes"))["dwells"][0]["mean_s"] == 40


def test_measured_links_are_chained_into_a_route():
    text = "From,To,Type,Run time\nA,B,S/P,1:10\nA,B,S/P,1:20\nB,C,P/S,50\nB,C,P/S,52"
    assert srt_inputs(summary(text)) == {
        "names": ["A to B", "B to C"],
        "types": ["stop_pass", "pass_stop"],
        "technical_s": [75, 51],
    }


def test_measured_durations_with_two_readings_are_asked_about():
    text = dwells("00:40:00", "00:44:00")
    with pytest.raises(Ambiguous):
        summary(text)
    assert summary(text, clock="minutes_seconds")["dwells"][0]["mean_s"] == 42


def test_every_fault_in_a_mapping_is_reported():
    table = read_table(HEADER + train("1", 9))
    with pytest.raises(BadInput) as raised:
        summarise(table, {"train": "A", "pass": "A", "arrival": "Z"})
    assert [fault.key for fault in raised.value.faults] == ["pass", "arrival", "place"]


def test_columns_that_hold_no_times_are_refused():
    with pytest.raises(Refused, match="cannot be read as a time of day"):
        summary(HEADER + "1,A,x,,y")


def test_a_month_of_real_running_is_summarised():
    found = summary(real_data("observed/weymouth-waterloo-2018-01.csv.gz").read_bytes())
    assert (found["rows"], found["trains"], found["whole_minutes"]) == (37444, 605, True)
    places = found["routes"][0]["places"]
    assert (places[0], places[-1]) == ("WEYMTH", "WATRLMN")
    assert places.index("RAYNSPK") < places.index("WDON")
    assert ("SOTON", "SOTPKWY") not in {(link["place"], link["to"]) for link in found["links"]}
    assert means(found["dwells"])["POOLE", "", ""] == 96
    assert calculate("srt", srt_inputs(found, first="HMWTHY", last="SOTON")).values
