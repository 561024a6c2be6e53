from functools import partial

import pytest

from rulebook.notation import Unit, parse_time
from tprflow.errors import Refused
from tprflow.files.table import Ambiguous, Durations, read_time_of_day


def durations(*cells, unit=Unit.SECONDS, under=7200, clock=None):
    column = Durations(cells, partial(parse_time, unit=unit), under=under, clock=clock)
    return [column.read(cell) for cell in cells]


@pytest.mark.parametrize(
    "cell",
    [
        *("3:12", "192", "03:12:00", "3:12:00 AM", "3:12 am", "00:03:12", "12:03:12 AM", "03:12.0"),
        *(
            "0.133333333333333",
            "0,00222222222",
            "2.22222222E-03",
            "1.92E+02",
            "1899-12-30 03:12:00",
        ),
    ],
)
def test_three_minutes_twelve_survives_a_spreadsheet(cell):
    assert durations(cell) == [192]


def test_a_cell_with_two_readings_names_both_and_takes_the_answer():
    with pytest.raises(Ambiguous, match="3 min 12 s or 3 h 12 min") as raised:
        durations("03:12:00", under=86400)
    read = [durations("03:12:00", under=86400, clock=clock) for clock in raised.value.options]
    assert (raised.value.field, read) == ("clock", [[192], [11520]])


def test_the_rest_of_a_column_may_settle_a_reading():
    assert durations("00:03:00", "00:03:13") == [180, 193]
    assert durations("00:03:00", "03:13:00") == [3, 193]
    with pytest.raises(Ambiguous):
        durations("00:03:00", "00:03:13", "03:13:00")


def test_a_short_decimal_is_a_fraction_of_a_day_only_among_others():
    assert durations("0.25", "0.133333333") == [360, 192]
    assert durations("0.5", "0.500", "03:00:00", unit=Unit.MINUTES) == [30, 30, 180]
    with pytest.raises(Refused, match="could be 30 s or, as a fraction of a day, 12 min"):
        durations("0.5", "0.125", unit=Unit.MINUTES)


@pytest.mark.parametrize(
    "cell",
    [
        *("21:03:30", "9:03:30 PM", "21.03.30", "2103½", "21:03H", "45:03:30", "0.877430556"),
        *("2018-01-02 21:03:30", "02/01/2018 9:03:30 pm", "2018-06-02T22:03:30+01:00"),
        "43102.877430556",
    ],
)
def test_a_time_of_day_is_read_in_its_usual_forms(cell):
    assert read_time_of_day(cell) == 21 * 3600 + 3 * 60 + 30


@pytest.mark.parametrize("cell", ["", "9", "9.03", "09:61", "99:00", "2018-01-02", "late"])
def test_anything_else_is_not_a_time_of_day(cell):
    with pytest.raises(Refused):
        read_time_of_day(cell)
