import pytest
from hypothesis import given
from hypothesis import strategies as st

from rulebook.notation import (
    NotationError,
    Style,
    Unit,
    Value,
    half_minutes,
    in_words,
    parse_time,
    parse_value,
    read_cell,
    split_marks,
)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *((text, 150) for text in ("2½", "2.5", "2,5", "2 1/2", "2:30", "2m30s", "150s")),
        *((text, 193) for text in ("3'13\"", "3’13”", "00:03:13", "3 min 13 s")),
        *((text, 150) for text in ("2H", "2h", "2-1/2", "2 1 / 2 mins", "2¹/₂", "2 and a half")),
        *((text, 90) for text in ("1 min 30 secs", "1 minute and 30 seconds", "1 Min, 30 Sec")),
        *((text, 30) for text in ("½", "1/2", "H", "half a minute")),
        *((text, 165) for text in ("2¾", "2 3/4")),
        *((text, 5400) for text in ("1h30", "1 hr 30 mins", "1 hour and 30 minutes")),
        ("2 hours", 7200),
        ("31⁄2", 210),
        ("−1½", -90),
    ],
)
def test_a_time_is_read_as_people_type_it(text, seconds):
    assert parse_time(text, Unit.MINUTES) == seconds


def test_a_bare_number_takes_the_field_s_unit():
    assert [parse_time("3", unit) for unit in (Unit.MINUTES, Unit.SECONDS)] == [180, 3]


@pytest.mark.parametrize(
    "text", ["", "soon", "31/2", "2:75", "1:75:00", "1,200", "2.5s", "1441", "2 h", "2 1/3", "2¹"]
)
def test_what_is_not_plainly_a_time_is_refused(text):
    with pytest.raises(NotationError):
        parse_time(text, Unit.MINUTES)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("{1½}", Value(90, Style.ADJUSTMENT)),
        ("[2]", Value(120, Style.ENGINEERING)),
        ("(1)", Value(60, Style.PATHING)),
        ("<1>", Value(60, Style.PERFORMANCE)),
        ("AB+1½", Value(90, Style.ABSOLUTE_BLOCK)),
        ("2¹ ²*", Value(120, marks="¹ ²*")),
        ("{-½}", Value(-30, Style.ADJUSTMENT)),
        ("3#$%&**^^", Value(180, marks="#$%&**^^")),
    ],
)
def test_a_printed_value_is_read_and_written_back(text, value):
    assert (parse_value(text), str(value)) == (value, text)


def test_a_doubled_sign_is_one_mark():
    assert split_marks("#**^") == ["#", "**", "^"]
    assert split_marks(parse_value("2* *").marks) == ["*", "*"]


def test_raised_digits_that_touch_are_one_mark():
    assert split_marks("¹²* ³") == ["¹²", "*", "³"]


@pytest.mark.parametrize("cell", ["188m", "3m", "07:00", "3/4", "24 hours", "H", "1H05", "2.30"])
def test_a_cell_that_may_be_something_else_is_not_a_value(cell):
    assert read_cell(cell) is None


times = st.integers(-86400, 86400) | st.integers(-100, 100).map(lambda halves: halves * 30)


@given(times, st.sampled_from(Style), st.text("#$%&*^", max_size=4))
def test_any_value_round_trips(seconds, style, marks):
    value = Value(seconds, style, marks)
    assert parse_value(str(value)) == value
    assert parse_time(half_minutes(seconds), Unit.MINUTES) == seconds
    assert parse_time(in_words(seconds), Unit.SECONDS) == seconds
