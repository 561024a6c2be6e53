import pytest

from proposals.methodology.calculators import calculate
from rulebook.content import Kind

FOUR_ASPECT = {"distances_m": [1223, 1284, 1086], "overlap_m": 184}
THREE_ASPECT = {"distances_m": [1482, 1248], "overlap_m": 222}
TWO_ASPECT = {"distances_m": [2222], "overlap_m": 251, "distant_m": 794}
HAYWARDS_HEATH = {"distances_m": [744, 946, 1009], "overlap_m": 200, "offset_m": 104}
MARGIN = {"clear_s": 73, "reset_s": 9, "approach_s": 62}
SECTION = [192, 306, 164, 231, 133, 189]


def figures(slug, **raw):
    result = calculate(slug, raw).as_dict()
    return result["technical_s"], result["planning_s"]


@pytest.mark.parametrize(
    ("technical", "planning"),
    [(74, 60), (91, 90), (89, 90), (105, 120), (120, 120), (150, 150), (75, 90), (104, 90)],
)
def test_one_srt_goes_to_the_nearest_half_minute(technical, planning):
    assert figures("srt", technical_s=[technical]) == ([technical], [planning])


@pytest.mark.parametrize(
    ("method", "planning"),
    [
        (None, [180, 300, 180, 240, 120, 210]),
        ("tight", [180, 330, 150, 240, 120, 210]),
        ("nearest", [180, 300, 150, 240, 120, 180]),
    ],
)
def test_a_section_is_rounded_by_the_chosen_method(method, planning):
    assert figures("srt", technical_s=SECTION, method=method) == (SECTION, planning)


def test_a_point_more_than_15_s_adrift_is_marked_and_drawn():
    result = calculate("srt", {"technical_s": SECTION, "names": list("ABCDEF")})
    assert [point.drift_s for point in result.drawing.points] == [-12, -18, -2, 7, -6, 15]
    assert [value.label for value in result.values if value.marks] == ["B"]
    assert "at the end of B." in result.warnings[0]


def test_the_last_link_never_goes_below_zero_and_a_zero_is_marked():
    result = calculate("srt", {"technical_s": [45, 46, 1]})
    assert [value.planning_s for value in result.values] == [60, 30, 0]
    assert result.values[2].marks == ("zero",)


def test_an_srt_uplift_is_exact_and_halves_go_up():
    assert figures("srt", technical_s=[70], uplift_percent=15) == ([81], [90])


@pytest.mark.parametrize(
    ("track", "train", "mph", "expected"),
    [
        (FOUR_ASPECT, 240, 100, (103, 120)),
        (FOUR_ASPECT, 400, 60, (169, 180)),
        (THREE_ASPECT, 120, 70, (111, 120)),
        (THREE_ASPECT, 350, 40, (198, 210)),
        (TWO_ASPECT, 120, 40, (202, 210)),
        (HAYWARDS_HEATH, 240, 90, (94, 120)),
        (HAYWARDS_HEATH | {"starting_allowance_s": 66}, 240, 90, (160, 180)),
        (HAYWARDS_HEATH | {"intermediate_stop_s": 90, "uplift_s": "½"}, 240, 90, (184, 240)),
    ],
)
def test_a_headway_follows_from_the_signal_sections(track, train, mph, expected):
    assert figures("headway", **track, train_length_m=train, speed_mph=mph) == expected


def test_a_measured_headway_gains_reset_and_sighting():
    assert figures("headway", measured_s=145, distant_s=45) == (203, 210)


def test_a_headway_is_drawn_in_the_direction_of_travel():
    drawing = calculate("headway", TWO_ASPECT | {"train_length_m": 120, "speed_mph": 40}).drawing
    assert drawing.aspects == 2
    assert [(stretch.role, stretch.metres) for stretch in drawing.stretches] == [
        ("distant", 794),
        ("section", 2222),
        ("overlap", 251),
        ("train", 120),
    ]


def test_absolute_block_adds_x_to_the_transit_time():
    result = calculate("absolute_block", {"x_s": 70, "transit_s": "6 min"}).as_dict()
    assert (result["printed"], result["headway_s"]) == ("AB+1½", 450)
    assert "inclusive" in result["notes"][0]


@pytest.mark.parametrize(
    ("first", "second", "more", "expected"),
    [
        ("arrive", "arrive", {}, ("reoccupation", "depart", 120)),
        ("arrive", "pass", {}, ("stopping", "depart", 240)),
        ("arrive", "depart", {}, (None, None, None)),
        ("pass", "arrive", {}, ("reoccupation", "pass", 120)),
        ("pass", "pass", {}, ("non_stop", "pass", 180)),
        ("pass", "depart", {}, ("non_stop", "pass", 180)),
        ("depart", "arrive", {}, ("reoccupation", "depart", 120)),
        ("depart", "pass", {}, ("stopping", "depart", 240)),
        ("depart", "depart", {}, ("stopping", "depart", 240)),
        ("depart", "arrive", {"reoccupation_s": None}, ("non_stop", "depart", 180)),
        ("arrive", "arrive", {"same_platform": "no"}, ("non_stop", "arrive", 180)),
        ("pass", "pass", {"junction_margin_s": 150}, ("junction_margin", "pass", 150)),
    ],
)
def test_the_moves_of_two_trains_decide_which_value_applies(first, second, more, expected):
    book = {"non_stop_s": 180, "stopping_s": 240, "reoccupation_s": 120}
    result = calculate("between_trains", {"first": first, "second": second} | book | more).as_dict()
    assert (result["applies"], result["counted_from"], result["planning_s"]) == expected


@pytest.mark.parametrize(("percent", "planning"), [(0, 150), (10, 150), (25, 180)])
def test_a_margin_s_uplift_leaves_out_the_reset(percent, planning):
    assert figures("junction_margin", **MARGIN, uplift_percent=percent) == (144, planning)


def test_an_uplift_never_takes_a_margin_below_the_basic_one():
    raw = {"clear_s": 60, "reset_s": 4, "approach_s": 60, "uplift_percent": 1}
    assert figures("junction_margin", **raw) == (124, 150)


def test_march_west_junction_plans_as_three_and_a_half():
    result = calculate("junction_margin", {"technical_s": "3’13”"})
    (value,) = result.values
    assert (value.printed, value.rounding_s, value.rounding_percent) == ("3½", 17, 8.8)
    assert (result.kind, result.has_floor) == (Kind.JUNCTION_MARGIN, True)
    assert [(step.clause, step.figure) for step in result.steps] == [
        ("1.6.2", "193 s (3 min 13 s)"),
        ("1.6.5", "3½ min"),
    ]


@pytest.mark.parametrize(("headway", "warnings"), [(None, 0), (150, 0), (120, 1)])
def test_a_reoccupation_over_the_headway_gives_a_warning(headway, warnings):
    raw = {"clear_s": 50, "approach_s": 67, "headway_s": headway}
    assert figures("platform_reoccupation", **raw) == (121, 150)
    assert len(calculate("platform_reoccupation", raw).warnings) == warnings


def test_with_no_reoccupation_of_its_own_a_platform_takes_the_headway():
    assert figures("platform_reoccupation", headway_s="2½") == (150, 150)


@pytest.mark.parametrize("slug", ["turnround", "run_round"])
def test_a_turnround_or_run_round_is_stated_or_a_sum_of_tasks(slug):
    assert figures(slug, tasks_s=["2 min", 200], names=["Change ends", ""]) == (320, 330)
    assert figures(slug, technical_s="7 min") == (420, 420)
    assert "bare number is seconds" in calculate(slug, {"technical_s": "7"}).warnings[0]


def test_an_engineering_allowance_is_printed_in_square_brackets():
    assert calculate("engineering_allowance", {"technical_s": 100}).values[0].printed == "[2]"


def test_an_engineering_percentage_gives_srts_and_not_an_entry():
    result = calculate("engineering_allowance", {"percent": "5%", "srt_technical_s": [300, 200]})
    assert [(v.technical_s, v.planning_s) for v in result.values] == [(315, 330), (210, 210)]
    assert (result.kind, result.has_floor) == (None, False)
