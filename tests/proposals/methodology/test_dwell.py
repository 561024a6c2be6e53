import pytest

from proposals.methodology.calculators import calculate
from proposals.methodology.faults import BadInput

SHORT = {"measured_s": [34, 34, 38], "names": ["A", "B", "C"]}
SRTS = {"srt_technical_s": [154, 192, 306, 235, 194], "srt_planning_s": [150, 180, 330, 240, 210]}


def dwell(**raw):
    return calculate("dwell", raw).as_dict()


def test_the_station_where_the_sum_reaches_15_s_is_rounded_up():
    result = dwell(measured_s=[61, 38, 28, 31, 32, 36], current_s=[60, 30, 30, 30, 30, 30])
    assert result["planning_s"] == [60, 30, 30, 30, 30, 60]
    assert result["cumulative_s"] == [1, 9, 7, 8, 10, 16]
    assert result["warnings"] == []


def test_one_station_s_own_excess_rounds_it_up_and_restarts_the_sum():
    result = dwell(measured_s=[10, 46, 33])
    assert (result["planning_s"], result["cumulative_s"]) == ([30, 60, 30], [-20, -4, 3])


def test_a_section_that_is_still_short_gives_a_warning():
    assert "still 8 s short" in dwell(measured_s=[34, 34])["warnings"][0]


def test_spare_running_time_covers_the_deficit_and_is_written_down():
    result = dwell(**SHORT, **SRTS, srt_names=list("VWXYZ"))
    assert (result["planning_s"], result["cumulative_s"]) == ([30, 30, 30], [4, 8, 16])
    assert (result["offset_srts"], result["warnings"]) == (["X", "Y", "Z"], [])
    assert "A, B and C relies on 16 s of spare running time in X, Y and Z" in result["notes"][0]


def test_an_srt_that_is_already_an_offset_cannot_cover_more():
    result = dwell(**SHORT, **SRTS, srt_used=[False, False, True, False, False])
    assert (result["planning_s"], result["offset_srts"], result["notes"]) == ([30, 30, 60], [], [])
    assert "SRT 3 is already used" in result["warnings"][0]


def test_a_generous_station_does_not_hide_another_s_deficit_from_the_srts():
    result = dwell(measured_s=[10, 51], srt_technical_s=[175], srt_planning_s=[180])
    assert result["planning_s"] == [30, 60]


def test_srts_that_are_not_needed_stay_free():
    assert dwell(measured_s=[28, 30], **SRTS)["offset_srts"] == []


def test_an_srt_listed_twice_is_refused():
    with pytest.raises(BadInput, match="srt_names, row 5: v is listed twice"):
        dwell(**SHORT, **SRTS, srt_names=list("VWXYv"))


def test_the_45_s_standard_is_shown_as_one_and_a_half_in_turn():
    result = dwell(measured_s=[44, 46, 45, 43], current_s=[45] * 4)
    assert (result["printed"], result["warnings"]) == (["1", "½", "1", "½"], [])


def test_the_45_s_standard_is_questioned_when_the_measured_dwells_exceed_it():
    assert "1.8.14" in dwell(measured_s=[48, 49], current_s=[45, 45])["warnings"][-1]
