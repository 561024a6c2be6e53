"""Books as people type them, with their own habits for times, marks, headings and dates."""

import io
import zipfile
from dataclasses import replace
from datetime import date

import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from rulebook.content import Kind, footnotes
from rulebook.readers import formats
from rulebook.readers.book import Header
from rulebook.readers.formats import read_book
from rulebook.readers.values import times_in
from tests.rulebook.readers import documents
from tests.rulebook.readers.samples import JUNCTION, STATION_RULES, pages, read

MARGINS = ["First Movement", "Second Movement", "Margin"]


def laid_out(*rows):
    return "".join("".join(cell.ljust(32) for cell in row) + "\n" for row in rows)


def margin_page(cell):
    rows = laid_out(MARGINS, ["Up goods", "Down goods", cell], ["Up mail", "Down mail", "5"])
    return pages(f"{STATION_RULES}MC100 ALDBURY TO CORVE\n\nElmstow\n\nJunction Margins\n{rows}")


TIMES = {
    210: ["3 1/2", "3-1/2", "3 1/2#", "3 1/2 mins", "3H", "3H*", "3:30", "3.50", "3,5", "3¹/₂"],
    90: ["1 min 30 secs", "1 minute and 30 seconds", "1m30s", "1m 30s", "1'30\"", "90s", "90 secs"],
    150: ["150 secs", "150s", "{2H}", "{2 1/2}", "AB+2 1/2", "2 and a half minutes", "00:02:30"],
    120: ["2m", "2 mins", "2¹", "2.0"],
    30: ["1/2", "1/2 min", "half a minute"],
    165: ["2¾", "2 3/4", "2.75"],
    10800: ["3 hrs", "3h 00m"],
}


@pytest.mark.parametrize(("cell", "seconds"), [(c, s) for s, cells in TIMES.items() for c in cells])
def test_a_time_in_a_cell_is_read_whole(cell, seconds):
    book = read_book(margin_page(cell).encode())
    assert ([one.seconds for one in book.entries], book.doubts) == ([seconds, 300], [])
    assert book.entries[0].values[2].seconds == seconds


@pytest.mark.parametrize("time", ["1 1/2", "1H", "1 min 30 secs", "1 min 30", "90 secs", "1½¹"])
def test_a_time_is_read_whole_before_a_remark(time):
    cell = f"{time} (peak hours)"
    assert read_book(margin_page(cell).encode()).entries[0].seconds == 90
    assert times_in(cell) == [90]


@pytest.mark.parametrize("cell", ["3 1/3", "31/2", "2.30", "3/4", "1 min 75 secs", "2H services"])
def test_an_unclear_time_is_doubted_and_not_read_in_part(cell):
    book = read_book(margin_page(cell).encode())
    assert (book.entries[0].seconds, [doubt.index for doubt in book.doubts]) == (None, [0])


def with_margins(*values):
    document = documents.new_document()
    document.add_heading(STATION_RULES.strip(), 2)
    rows = [[f"Up goods {at}", "Down goods", value] for at, value in enumerate(values)]
    above = [["MC100 Aldbury to Corve"], ["Elmstow"], [""], ["Junction Margins"], MARGINS]
    cells = documents.add_table(document, [*above, *rows])
    return document, [row[2].paragraphs[0] for row in cells[len(above) :]]


def noted(entries):
    pairs = zip(entries, footnotes(entries), strict=True)
    return [(one.seconds, [n.cells[1] for n in notes]) for one, notes in pairs if one.kind.is_row]


def test_a_raised_digit_is_a_footnote_mark_in_word_and_in_its_pdf(tmp_path):
    document, values = with_margins("2", "3½", "1", "4", "2 ")
    for value, mark in zip(values, ("1", "1,2", "12", "(2)", "1"), strict=True):
        value.add_run(mark).font.superscript = True
    values[4].add_run("/2")
    for mark, words in (("1", " Not on Sundays."), ("12", "Except for railcars.")):
        note = document.add_paragraph()
        note.add_run(mark).font.superscript = True
        note.add_run(words)
    document.add_paragraph("2. Only in daylight.")
    word = documents.saved(document)
    for data in (word, *documents.converted(word, tmp_path, "pdf")):
        entries = read_book(data).entries
        assert {one.place for one in entries} == {("5.3", "MC100", "Elmstow")}
        assert noted(entries) == [
            (120, ["Not on Sundays."]),
            (210, ["Not on Sundays.", "Only in daylight."]),
            (60, ["Except for railcars."]),
            (240, ["Only in daylight."]),
            (150, []),
        ]


def test_a_footnote_that_word_inserted_follows_its_table():
    document, [value] = with_margins("2")
    w, office = nsdecls("w"), "http://schemas.openxmlformats.org/officeDocument/2006"
    value._p.append(parse_xml(f'<w:r {w}><w:footnoteReference w:id="7"/></w:r>'))
    link = f'<Relationship Id="n" Type="{office}/relationships/footnotes" Target="notes.xml"/>'
    note = "<w:p><w:r><w:footnoteRef/></w:r><w:r><w:t>Not on Sundays.</w:t></w:r></w:p>"
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(documents.saved(document))) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    links = "word/_rels/document.xml.rels"
    parts[links] = parts[links].replace(b"</Relationships>", f"{link}</Relationships>".encode())
    parts["word/notes.xml"] = (
        f'<w:footnotes {w}><w:footnote w:id="7">{note}</w:footnote></w:footnotes>'
    )
    with zipfile.ZipFile(out, "w") as new:
        for name, part in parts.items():
            new.writestr(name, part)
    assert noted(formats.from_word(out.getvalue()).entries) == [(120, ["Not on Sundays."])]


def test_a_raised_digit_is_a_footnote_mark_in_markdown():
    text = (
        f"# 5 Running Times\n\n## {STATION_RULES}| {' | '.join(MARGINS)} |\n|---|---|---|\n"
        "| Up goods | Down goods | 2<sup>1</sup> |\n\n<sup>1</sup> Not on Sundays.\n"
    )
    assert noted(read_book(text.encode()).entries) == [(120, ["Not on Sundays."])]


@pytest.mark.parametrize(
    "heading",
    [
        "MC200 Corve to Elmstow",
        "MC200     Corve to Elmstow",
        "MC200 – Corve Jn to Elmstow (via the hill)",
        "MC 200: Elmstow Branch",
        "Mc200 Corve To Elmstow",
        "mc200 corve to elmstow",
    ],
)
def test_a_line_of_route_need_not_be_in_capitals(heading):
    table = laid_out(["TIMING POINT", "DOWN", "UP"], ["Corve to Elmstow", "3", "4"])
    entries = read(f"5.2 Headways\n\nMC100 ALDBURY TO CORVE\n{table}\n{heading}\n{table}")
    assert [(one.line_of_route, one.seconds) for one in entries] == [("MC100", 180), ("MC200", 180)]


@pytest.mark.parametrize(
    "words",
    ["MC200 Corve to Elmstow is closed at night.", "MC200 Signal", "MC200 Headways amended"],
)
def test_a_remark_that_starts_with_a_code_is_not_a_line_of_route(words):
    assert {one.line_of_route for one in read(f"{JUNCTION}\n    {words}")} == {"MC100"}


def test_the_index_of_routes_starts_no_line_of_route():
    entries = read("1.1 Index of Routes\n\nMC100 Aldbury to Corve\nMC200 Corve to Elmstow")
    assert {one.line_of_route for one in entries} == {""}


@pytest.mark.parametrize(
    "columns",
    [
        ["Timing Points", "Headway"],
        ["TIMING POINT", "BOTH DIRECTIONS"],
        ["Timing Point", "Up/Down", "Notes"],
        ["Section", "Planning Headway (mins)"],
        ["Between", "Minutes"],
        ["Line", "Headway", "Remarks"],
    ],
)
def test_a_headway_table_may_have_one_column_for_both_directions(columns):
    blank = [""] * (len(columns) - 2)
    rows = [columns, ["Aldbury to Corve", "4", *blank], ["Corve to Elmstow", "AB+1½", *blank]]
    document = documents.new_document()
    document.add_heading("5.2 Headways", 2)
    documents.add_table(document, rows)
    in_word = formats.from_word(documents.saved(document)).entries
    for entries in (in_word, read(f"5.2 Headways\n\n{laid_out(*rows)}")):
        assert [(one.kind, one.seconds) for one in entries] == [
            (Kind.HEADWAY, s) for s in (240, 90)
        ]


@pytest.mark.parametrize(
    "typed", ["2025-03-03", "2025/3/3", "March 3, 2025", "03/03/25", "3 Mar. 2025", "03-Mar-25"]
)
def test_the_date_in_a_running_header_is_read_in_any_usual_form(typed):
    header = read_book(pages(JUNCTION).replace("3rd March 2025", typed).encode()).header
    assert header == Header("Mercia", 2026, "2.1", date(2025, 3, 3))


def test_a_page_wholly_in_capitals_keeps_its_running_header_and_its_rules():
    text = margin_page("1 min 30 secs")
    book, usual = read_book((text * 2).upper().encode()), read_book((text * 2).encode())
    assert book.header == replace(usual.header, route="MERCIA")
    assert [(one.location, one.kind, one.seconds) for one in book.entries] == [
        (one.location.upper(), one.kind, one.seconds) for one in usual.entries
    ]
