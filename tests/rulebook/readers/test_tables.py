import pytest

from rulebook.content import Kind
from tests.rulebook.readers.samples import cells, read

MARGINS = """
    Junction Margins
    First Movement                  Second Movement                 Margin
"""
ADJUSTMENTS = """
    Adjustments to Sectional Running Times
    Movement                        Reason                Timing Load       Value
"""


def test_a_heading_over_two_sub_columns_is_followed_by_a_blank_one():
    first, second = read("""
        Adjustments to Sectional Running Times
        Train Class   Trailing Load                Reason         Value
        Class 6       Up to 900t     Up to TR45    Steep climb    {1}
                      Over 900t      Over TR45     Steep climb    {2}
    """)
    assert first.columns == ("Train Class", "Trailing Load", "", "Reason", "Value")
    assert second.cells == ("", "Over 900t", "Over TR45", "Steep climb", "{2}")


def test_a_merged_cell_that_wraps_beside_two_rows_goes_to_the_first():
    assert cells(
        ADJUSTMENTS
        + """\
    Down trains turning off towards Tight curve           Passenger         {½}
    Corve                                                 Freight           {1}
    """
    ) == [
        ("Down trains turning off towards Corve", "Tight curve", "Passenger", "{½}"),
        ("", "", "Freight", "{1}"),
    ]


def test_cells_centred_from_top_to_bottom_make_one_row():
    assert cells(
        MARGINS
        + """\
    Up pass                         Down pass                       2
    Up train leaving the yard for
                                    Down arrival                    4
    Elmstow
    """
    ) == [
        ("Up pass", "Down pass", "2"),
        ("Up train leaving the yard for Elmstow", "Down arrival", "4"),
    ]


def test_a_value_one_space_after_a_full_cell_is_still_the_value():
    assert cells(
        MARGINS
        + """\
    Up pass                         Down train leaving for Corve 3½
    Down pass                       Up train leaving from Platform  2
                                    4
    """
    ) == [
        ("Up pass", "Down train leaving for Corve", "3½"),
        ("Down pass", "Up train leaving from Platform 4", "2"),
    ]


def test_a_table_goes_on_overleaf_under_its_repeated_location_at_another_scale():
    first, second = read(
        "    Elmstow\n"
        + MARGINS
        + "    Up pass                         Down pass                       2",
        """
        Elmstow
        Any other move                                                     3
        """,
    )
    assert second.cells == ("Any other move", "", "3")
    assert (second.location, second.table, second.columns) == (
        "Elmstow",
        first.table,
        first.columns,
    )


def test_a_row_cut_by_the_page_is_joined():
    assert cells(
        MARGINS + "    Up train running through to     Down train coming from          2",
        """
        First Movement                Second Movement               Margin
        Corve                         Elmstow
        """,
    ) == [("Up train running through to Corve", "Down train coming from Elmstow", "2")]


def test_words_over_figures_are_headings_even_when_unfamiliar():
    entries = read("""
        Crossing Margins
        When the loop is clear          One crew        Two crews
        First train in                  xx00            xx00
        First train out                 xx03            xx05

        When the loop is held           One crew        Two crews
        First train in                  xx00            xx01
    """)
    assert [(e.kind, e.columns[0], e.cells[2]) for e in entries] == [
        (Kind.ROW, "When the loop is clear", "xx00"),
        (Kind.ROW, "When the loop is clear", "xx05"),
        (Kind.ROW, "When the loop is held", "xx01"),
    ]


def test_headways_keep_stacked_values_in_one_cell():
    entries = read("""
        MC100 ALDBURY TO CORVE
        TIMING POINT                DOWN           UP             NOTES

        Aldbury – Elmstow North     3 Fast         3 Fast
        Junction                    4 Slow         4½ Slow
        Elmstow – Corve             AB+2           AB+2           Two boxes
        Corve – Quarry              One train working
    """)
    assert {(e.section, e.kind) for e in entries} == {("5.2", Kind.HEADWAY)}
    assert [(e.cells, e.seconds) for e in entries] == [
        (("Aldbury – Elmstow North Junction", "3 Fast 4 Slow", "3 Fast 4½ Slow", ""), 180),
        (("Elmstow – Corve", "AB+2", "AB+2", "Two boxes"), 120),
        (("Corve – Quarry", "One train working", "", ""), None),
    ]


def test_a_platform_length_is_not_a_time():
    first, second = read("""
        STATION          PLATFORM      USABLE        NOTES
                                       LENGTH
        Corve            1                    95     Bay
        Elmstow                              120
    """)
    assert (first.kind, first.seconds, first.section) == (Kind.PLATFORM_LENGTH, None, "5.4")
    assert (first.columns[2], second.cells) == ("USABLE LENGTH", ("Elmstow", "", "120", ""))


def test_a_row_that_carries_its_own_title_is_a_block():
    entries = read("""
        Dwell Time                    1

        Minimum Turnround             6
    """)
    assert [(e.table, e.kind, e.seconds) for e in entries] == [
        ("Dwell Time", Kind.DWELL, 60),
        ("Minimum Turnround", Kind.TURNROUND, 360),
    ]


@pytest.mark.parametrize(
    ("printed", "seconds"),
    [
        ("2 ½", 150),
        ("45 seconds", 45),
        ("3 minutes†", 180),
        ("-{½}", -30),
        ("{1} at the next timing point", 60),
        ("2 x 4 cars", None),
        ("10 cars", None),
        ("07:30 only", None),
        ("Ask the signaller", None),
    ],
)
def test_a_row_has_the_time_that_its_value_opens_with(printed, seconds):
    (entry,) = read(f"Dwell Time\nRailcars              {printed}")
    assert (entry.seconds, entry.kind) == (seconds, Kind.DWELL if seconds else Kind.ROW)
