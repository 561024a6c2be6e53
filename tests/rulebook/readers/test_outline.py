from rulebook.content import Kind
from rulebook.readers.pieces import Paragraph, Row, Table
from rulebook.readers.recogniser import recognise
from tests.rulebook.readers.samples import STATION_RULES, cells, read


def test_a_heading_with_nothing_under_it_is_kept_as_text():
    entries = read(
        "5 Running Times, Margins and Allowances\n\n"
        + STATION_RULES
        + "MC100 ALDBURY TO CORVE\n\nMC200 CORVE TO THE QUARRY\n\nCorve\n\nElmstow\n\nDwell Time"
    )
    assert [(e.kind, e.place, e.cells[0]) for e in entries] == [
        (Kind.TEXT, ("5", "", ""), "5 Running Times, Margins and Allowances"),
        (Kind.TEXT, ("5.3", "MC100", ""), "MC100 ALDBURY TO CORVE"),
        (Kind.TEXT, ("5.3", "MC200", "Corve"), "Corve"),
        (Kind.TEXT, ("5.3", "MC200", "Elmstow"), "Dwell Time"),
    ]


def test_a_line_of_routes_name_can_wrap():
    (entry,) = read("MC1000A ALDBURY NORTH JUNCTION TO CORVE QUARRY SIDINGS VIA\nELMSTOW\nClosed.")
    assert (entry.line_of_route, entry.line_name) == (
        "MC1000A",
        "ALDBURY NORTH JUNCTION TO CORVE QUARRY SIDINGS VIA ELMSTOW",
    )


def test_a_signal_number_is_not_a_line_of_route():
    (entry,) = read(STATION_RULES + "AJ101 signal protects the junction.")
    assert entry.place == ("5.3", "", "")


def test_list_items_are_separate_and_are_not_sections():
    entries = read("""
        1.3 Definitions
        2. Trains stop where shown
        3. Trains pass elsewhere, unless they are
           Railcars
        • Nothing else applies
    """)
    assert [(e.section, *e.cells) for e in entries] == [
        ("1.3", "2. Trains stop where shown"),
        ("1.3", "3. Trains pass elsewhere, unless they are Railcars"),
        ("1.3", "• Nothing else applies"),
    ]


def test_a_sentence_cut_by_the_page_is_joined():
    assert cells("No train may wait on the", "viaduct.") == [("No train may wait on the viaduct.",)]


def test_standard_values_belong_to_no_location():
    entries = read(
        STATION_RULES + "STANDARD VALUES\n\nPeak Services\n\nDwell Time\nRailcars      ½"
    )
    assert {entry.location for entry in entries} == {""}


def test_the_recogniser_needs_only_paragraphs_and_rows():
    rows = (Row(("First Movement", "Second Movement", "Margin")), Row(("In", "Out", "1½")))
    (entry,), doubts = recognise(
        [Paragraph("Corve", spaced=True), Paragraph("Junction Margins", spaced=True), Table(rows)]
    )
    assert (entry.place, entry.seconds, doubts) == (("5.3", "", "Corve"), 90, [])
