import json

import pytest

from proposals.methodology.calculators import CALCULATORS, calculate
from proposals.methodology.faults import BadInput
from tprflow.errors import Refused

HEADWAY = {"distances_m": [1482, 1248], "overlap_m": 222, "train_length_m": 120, "speed_mph": 70}


def faults(slug, raw):
    with pytest.raises(BadInput) as raised:
        calculate(slug, raw)
    assert "\n" not in str(raised.value)
    return [(fault.key, fault.row) for fault in raised.value.faults]


def test_every_fault_is_reported_at_once_by_key_and_row():
    raw = {
        "distances_m": [1200, -1, "far"],
        "overlap_m": float("nan"),
        "speed_mph": 0,
        "reset_s": True,
        "uplift_s": 20,
        "sped\n": 1,
    }
    assert faults("headway", raw) == [
        ("sped\\n", None),
        ("distances_m", 2),
        ("distances_m", 3),
        ("overlap_m", None),
        ("train_length_m", None),
        ("speed_mph", None),
        ("reset_s", None),
        ("uplift_s", None),
    ]


@pytest.mark.parametrize(
    ("slug", "raw", "expected"),
    [
        ("srt", [1], [("", None)]),
        ("srt", {"technical_s": []}, [("technical_s", None)]),
        ("srt", {"technical_s": [60] * 2001}, [("technical_s", None)]),
        ("srt", {"technical_s": [74.5, 10**400]}, [("technical_s", 1), ("technical_s", 2)]),
        ("srt", {"technical_s": [60, 60], "names": ["A"]}, [("names", None)]),
        (
            "srt",
            {"technical_s": [6, "", 6], "types": ["pass_stop", "", "pass_pass"]},
            [("types", 3)],
        ),
        ("dwell", {"measured_s": [30, 30], "current_s": [30]}, [("current_s", None)]),
        ("dwell", {"measured_s": [30], "current_s": ["1"]}, [("current_s", 1)]),
        ("dwell", {"measured_s": [30], "srt_technical_s": [60]}, [("srt_planning_s", None)]),
        ("headway", HEADWAY | {"measured_s": 90}, [("measured_s", None)]),
        ("headway", HEADWAY | {"distant_m": 700}, [("distances_m", None)]),
        ("headway", HEADWAY | {"distances_m": [2222]}, [("distances_m", None)]),
        ("headway", HEADWAY | {"overlap_m": "1,200"}, [("overlap_m", None)]),
        ("headway", HEADWAY | {"speed_mph": 1e-9}, [("speed_mph", None)]),
        ("junction_margin", {"technical_s": 193, "uplift_percent": 5}, [("uplift_percent", None)]),
        ("junction_margin", {"basis": "guess", "technical_s": 193}, [("basis", None)]),
        ("platform_reoccupation", {}, [("headway_s", None)]),
    ],
)
def test_bad_or_contradictory_inputs_are_refused(slug, raw, expected):
    assert faults(slug, raw) == expected


def test_an_unknown_calculator_is_refused_with_the_list():
    with pytest.raises(Refused, match="Choose from srt, headway"):
        calculate("margin", {})


def test_inputs_as_people_type_them_give_the_same_result():
    typed = {
        "distances_m": "1.482 km\n\n1248m",
        "overlap_m": " 222,0 ",
        "train_length_m": "120 metres",
        "speed_mph": "70 MPH",
        "uplift_s": "",
    }
    assert calculate("headway", typed) == calculate("headway", HEADWAY)


def test_a_form_may_send_fields_that_its_choice_does_not_use():
    raw = {"basis": "stated", "technical_s": "3:13", "clear_s": "7", "uplift_percent": "0"}
    result = calculate("junction_margin", raw, drop_unused=True)
    assert result.inputs == {"basis": "stated", "technical_s": 193}


def test_a_form_s_spare_rows_are_passed_over_and_blank_cells_take_the_default():
    raw = {"names": ["A", "", "B", ""], "measured_s": ["31", "", "62", ""]}
    result = calculate("dwell", raw | {"current_s": ["", "", "1 min", ""]})
    assert result.inputs == {"names": ["A", "B"], "measured_s": [31, 62], "current_s": [30, 60]}


@pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)
def test_a_calculator_describes_itself_consistently(calculator):
    inputs = {asked.key: asked for asked in calculator.inputs}
    assert len(json.loads(json.dumps(calculator.as_dict()))["inputs"]) == len(inputs)
    for asked in inputs.values():
        assert not asked.when or set(asked.when.answers) <= set(inputs[asked.when.key].choices)
    for columns in calculator.tables.values():
        assert len({column.when for column in columns}) == 1
