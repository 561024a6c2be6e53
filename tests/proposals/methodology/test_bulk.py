import pytest

from proposals.methodology.bulk import EXAMPLE_ROWS, HEADINGS, TEMPLATE_HEADER, BadSheet, read_srts
from tprflow.errors import Refused
from tprflow.files.table import Ambiguous, read_table, write_csv, write_xlsx

HEADER = "From,To,Load,Type,Technical,Planning,Current,Action,Reason\n"


def srts(text, **options):
    return read_srts(read_table(text, HEADINGS), **options)


def faults(text, **options):
    with pytest.raises(BadSheet) as raised:
        srts(text, **options)
    return [(fault.row, fault.column) for fault in raised.value.faults]


def line_of(times, load="158"):
    return [f"P{at},P{at + 1},{load},P/P,{time}\n" for at, time in enumerate(times)]


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_the_template_reads_back(write):
    rows = srts(write(TEMPLATE_HEADER, EXAMPLE_ROWS)).rows
    assert [(r.start, r.technical_s, r.planning_s, r.action, r.departs) for r in rows] == [
        ("stop", 82, 90, "amend", False),
        ("pass", 412, 420, "add", False),
        ("pass", 341, 360, "add", True),
    ]


def test_every_fault_is_listed_by_row_and_column():
    text = (
        "Fen line\n" + HEADER + "A,B,158,S/P,74\n"
        "a,b,158,stop to pass,75\n"
        "\n"
        "B,B,158,P/P,soon,1:10\n"
        "C,,,P/Q,-5,,,scrap\n"
        "D,E,158,P/P,74,1½\n"
        "E,F,158,P/P,74,,1,add\n"
        "F,G,158,P/P,,1,,delete\n"
        "G,H,158,P/P,74,1,5,amend,,too many\n"
    )
    assert faults(text) == [
        (4, "A"),
        *[(6, column) for column in "BEF"],
        *[(7, column) for column in "BCDEH"],
        (8, "F"),
        (9, "G"),
        (10, "F"),
        (11, "J"),
    ]


def test_missing_and_doubled_columns_are_named():
    with pytest.raises(BadSheet, match=r"“Timing load”.*column E \(trt\): This means the same"):
        srts("From,To,Type,TRT,trt\nA,B,P/P,60,70")


def test_headings_with_no_rows_are_refused():
    with pytest.raises(Refused, match="no SRTs"):
        srts(HEADER)


@pytest.mark.parametrize(
    ("method", "planning"),
    [
        ("nearest", [180, 300, 150, 240, 120, 180]),
        ("carry", [180, 300, 180, 240, 120, 210]),
        ("tight", [180, 330, 150, 240, 120, 210]),
    ],
)
def test_each_timing_load_is_rounded_along_its_own_run(method, planning):
    times = [192, 306, 164, 231, 133, 189]
    mixed = [
        row for pair in zip(line_of(times), line_of(times, "170"), strict=True) for row in pair
    ]
    rows = srts(HEADER + "".join(mixed), method=method).rows
    assert (
        [row.planning_s for row in rows[::2]] == [row.planning_s for row in rows[1::2]] == planning
    )


def test_a_run_ends_at_a_break_a_reversal_or_a_change_from_stop_to_pass():
    text = "A,B,1,P/P,74\nB,C,1,P/S,74\nC,D,1,P/P,74\nD,C,1,P/P,74\nX,Y,1,P/P,74"
    assert [row.run for row in srts(HEADER + text, method="carry").rows] == [1, 1, 2, 3, 4]


def test_a_faulty_row_does_not_make_its_neighbours_look_like_departures():
    text = "A,B,1,P/P,7x\nB,C,1,P/P,74,1½"
    assert faults(HEADER + text, method="carry") == [(2, "E")]


def test_a_deletion_needs_no_times():
    (row,) = srts(HEADER + "A,B,158,S/S,,,2,Delete").rows
    assert (row.action, row.planning_s, row.current_s, row.departs) == ("delete", None, 120, False)


def test_a_heading_s_unit_decides_what_a_bare_number_means():
    (row,) = srts("FROM;TO;LOAD;TYPE;Technical (mins);Current secs\nA;B;1;SS;3,2;150").rows
    assert (row.technical_s, row.current_s) == (192, 150)


def test_times_that_a_spreadsheet_changed_are_restored_and_noted():
    sheet = srts(HEADER + "".join(line_of(["03:12:00", "00:45:00"])))
    assert [row.technical_s for row in sheet.rows] == [192, 45]
    assert any("03:12:00 is read as 3 min 12 s" in note for note in sheet.notes)


def test_a_time_with_two_readings_is_asked_about():
    text = HEADER + "".join(line_of(["00:45:00"]))
    with pytest.raises(Ambiguous, match=r"Row 2, column E: .* 45 s or 45 min"):
        srts(text)
    assert srts(text, clock="minutes_seconds").rows[0].technical_s == 45
