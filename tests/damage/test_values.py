import json
import re
from datetime import datetime

from hypothesis import example, given
from hypothesis import strategies as st

from proposals.methodology import limits
from proposals.methodology.calculators import calculate
from proposals.methodology.link_types import LINK_TYPES, read_link_type
from rulebook import editions, notation
from rulebook.content import Kind
from rulebook.notation import Unit
from rulebook.readers import values
from rulebook.readers.running_header import read_header
from tests.damage import harm
from tests.damage.harm import mistyped, read_or_refused, tries
from tprflow.files.table import Durations, read_time_of_day

VALUES = ("2½", "{1½}*", "AB+2 #", "[-3]", "2 1/2", "2.5 min", "3'13\"", "2m30s", "00:03:13")
VALUES += ("2H", "1 min and 30 secs", "2 3/4", "1h 30m", "2¹ ²")
CELLS = {
    "03:12:00": 192,
    "00:45:00": 45,
    "2:30": 150,
    "0.125": 180,
    "1.92E+02": 192,
    "03:12.0": 192,
}
INPUTS = {
    "srt": {"technical_s": [82, "6:52", 341], "types": ["stop_pass", "pass_pass", "pass_stop"]},
    "headway": {
        "distances_m": ["1.482 km", 1248],
        **{"overlap_m": 222, "train_length_m": "10 ch", "speed_mph": 75.5, "uplift_s": 30},
    },
    "absolute_block": {"x_s": 120, "transit_s": "3:13"},
    "between_trains": {"first": "depart", "second": "arrive", "non_stop_s": 180, "stopping_s": 240},
    "junction_margin": {"clear_s": 70, "reset_s": 9, "approach_s": 85, "uplift_percent": "5%"},
    "platform_reoccupation": {"clear_s": 70, "approach_s": 85, "headway_s": 180},
    "dwell": {
        **{"measured_s": "31\n62", "names": ["Ely", "March"], "current_s": [30, 45]},
        **{"srt_technical_s": [82, 130], "srt_planning_s": [90, 150]},
    },
    "turnround": {"tasks_s": [120, "2½"], "names": ["Walk", "Test"]},
    "engineering_allowance": {"percent": 5, "srt_technical_s": [82, 412]},
}


@tries(120)
@given(mistyped(*VALUES))
@example("*" * 60_000 + "2")
@example("9" * 4400)
def test_a_value_that_is_read_has_a_figure_and_prints_back_to_itself(text):
    value = read_or_refused(notation.parse_value, text)
    assert notation.read_cell(text) in (None, value)
    assert notation.read_cell(text, expects_time=True) in (None, value)
    if value:
        assert re.search(r"[\d½¼¾¹Hh]", text)
        assert abs(value.seconds) <= notation.LONGEST
        assert notation.parse_value(str(value)) == value


@tries(120)
@given(mistyped(*VALUES))
def test_a_book_and_a_form_never_read_the_same_time_differently(text):
    in_book = values.read_row(Kind.JUNCTION_MARGIN, (), ("Up goods", " ".join(text.split())))[1]
    typed = read_or_refused(notation.parse_value, text)
    if in_book is not None and typed and not re.search(r"\d ?S", text):
        assert in_book == typed.seconds
    assert all(abs(time) <= notation.LONGEST for time in values.times_in(text))


@tries(60)
@given(mistyped("2025-03-31", "31st March 2025", "March 31, 2025", "31/03/25"))
def test_a_date_in_a_header_has_a_day_that_was_written(text):
    if dated := read_header([f"Timetable Planning Rules    Date: {text}"]).dated:
        assert dated.day in map(int, re.findall(r"\d{1,9}", text))


@tries(100)
@given(mistyped("09:03:30", "2018-01-02T09:03:30Z", "9:03 PM", "0903½", "0.377083", "09:03+01:00"))
def test_a_time_of_day_is_within_the_day_and_has_a_figure(text):
    if (seconds := read_or_refused(read_time_of_day, text)) is not None:
        assert 0 <= seconds < 86400
        assert re.search(r"\d", text)


@tries(60)
@given(st.integers(1, 99), st.integers(0, 99), st.sampled_from(["AM", "PM"]))
@example(99, 0, "PM")
@example(13, 0, "AM")
def test_a_twelve_hour_clock_is_read_as_the_standard_library_reads_it(hours, minutes, half):
    text = f"{hours}:{minutes:02} {half}"
    try:
        # Some systems write 21:03 PM, which can mean only one thing.
        form = "%H:%M PM" if hours > 12 else "%I:%M %p"
        time = datetime.strptime(text, form).time()  # noqa: DTZ007
        expected = time.hour * 3600 + time.minute * 60
    except ValueError:
        expected = None
    assert read_or_refused(read_time_of_day, text) == expected
    assert read_or_refused(durations([text], clock="hours_minutes").read, text) == expected


def test_two_times_in_one_cell_and_an_impossible_zone_are_not_read_as_one_time():
    for text in ("09:03:00 10:15", "09:03 to 10:15", "09:03-99", "09:03+01:75"):
        assert read_or_refused(read_time_of_day, text) is None


def durations(column, **options):
    return Durations(column, lambda cell: notation.parse_time(cell, Unit.SECONDS), **options)


@tries(80)
@given(mistyped(*CELLS))
@example("03:12:05")
def test_a_damaged_duration_changes_no_other_in_its_column(cell):
    column = durations([*CELLS, cell], under=7200)
    seconds = read_or_refused(column.read, cell)
    assert seconds is None or re.search(r"[\d½]", cell)
    for sound, expected in CELLS.items():
        assert read_or_refused(column.read, sound) in (expected, None)


def test_an_impossible_duration_proves_nothing_about_its_column():
    assert read_or_refused(durations(["00:45:00", "03:12:05"], under=7200).read, "00:45:00") is None


def worked_out(slug, text):
    try:
        raw = json.loads(text)
    except (ValueError, RecursionError):
        raw = text
    return calculate(slug, raw)


@tries(120)
@given(
    st.one_of(st.tuples(st.just(slug), mistyped(json.dumps(raw))) for slug, raw in INPUTS.items())
)
def test_a_calculation_is_half_minutes_and_its_stored_inputs_repeat_it(sent):
    if result := read_or_refused(worked_out, *sent):
        harm.assert_storable(result.as_dict())
        assert all(value.planning_s % 30 == 0 for value in result.values)
        assert worked_out(sent[0], json.dumps(result.inputs)) == result


def test_the_sample_inputs_are_sound():
    for slug, raw in INPUTS.items():
        assert calculate(slug, raw).steps


@tries(40)
@given(mistyped("Stop to pass", "P/S", "start-stopping"))
def test_a_type_of_link_starts_as_it_was_written(text):
    if found := read_or_refused(read_link_type, text):
        assert found in LINK_TYPES
        assert found[0] == text[0].lower()


@tries(40)
@given(mistyped("4.2", "V12"))
def test_a_version_has_the_figures_that_were_written(text):
    if found := read_or_refused(editions.parse_version, text):
        assert list(found) == [*map(int, re.findall(r"\d+", text)), 0][:2]


@tries(40)
@given(mistyped(f"Up goods {limits.restrictive_label(90)}"))
@example("Up goods (restrictive aspects: second train to have {½½})")
def test_any_cell_can_be_searched_for_our_label(cell):
    rest, seconds = limits.split_restrictive(cell)
    assert (rest == cell) == (seconds is None)
