import codecs
import contextlib
import re
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulebook.content import Content, Kind
from rulebook.readers.book import Header
from rulebook.readers.formats import read_book
from tests.rulebook.readers.conservation import words
from tests.rulebook.readers.samples import FOOTER, JUNCTION, header, pages, read
from tprflow.errors import Refused

TEXT = pages(JUNCTION)
CONTENTS = """
    Contents
    1 Introduction and General Notes ............ 3
    2 Route Description ......................... 9
    3 Electrification ........................... 20
"""
COVER_NOTE = "Commentary on the Mercia Timetable Planning Rules 2026\n\n2 Route Description\nNone\n"


def test_a_page_is_read_into_entries_in_their_places():
    def entry(kind, *cells, location="Aldbury Junction", **fields):
        return Content(
            kind,
            cells,
            section="5.3",
            section_title="Junction Margins and Station Planning Rules",
            line_of_route="MC100",
            line_name="ALDBURY TO CORVE (VIA THE HILL)",
            location=location,
            **fields,
        )

    title = {"table": "Junction Margins"}
    margin = {**title, "columns": ("First Movement", "Second Movement", "Margin")}
    assert read(JUNCTION) == [
        entry(Kind.JUNCTION_MARGIN, "Any move not listed", "", "2", seconds=120, **margin),
        entry(
            Kind.JUNCTION_MARGIN,
            "Up goods train running through to Corve Sidings",
            "Down train leaving the bay for Elmstow",
            "3½#*",
            seconds=210,
            **margin,
        ),
        entry(Kind.FOOTNOTE, "#", "Add ½ minute in the leaf-fall season.", **title),
        entry(Kind.FOOTNOTE, "*", "Not on Sundays.", **title),
        entry(Kind.DWELL, "Railcars", "1 (peak hours only)", table="Dwell Time", seconds=60),
        entry(
            Kind.TEXT,
            "The driver’s walking route is beside the Up line, so a train that reverses here has "
            "to wait until the signaller has stopped all other traffic.",
            location="Elmstow",
            table="Planning Note",
        ),
    ]


def test_the_running_header_gives_route_year_version_and_date():
    assert read_book(TEXT.encode()).header == Header("Mercia", 2026, "2.1", date(2025, 3, 3))


def test_a_date_that_wraps_around_the_title_is_not_taken_for_the_timetable_year():
    wrapped = (
        "  NETWORK RAIL         Timetable Planning Rules         Version:  3\n"
        "  Fens + Wolds     Final Principal Change Timetable               9th November\n"
        "                                                        Date:\n"
        "                           2027                                   2025\n"
        "                                                        Page:     8 of 90\n\nWords.\n"
    )
    assert read_book(wrapped.encode()).header == Header(
        "Fens + Wolds", 2027, "3", date(2025, 11, 9)
    )


def test_a_date_that_does_not_exist_is_left_unknown():
    text = TEXT.replace("3rd March 2025", "31/02/2025")
    assert read_book(text.encode()).header == Header("Mercia", 2026, "2.1", None)


def test_rules_with_no_running_header_are_read():
    book = read_book(TEXT.replace(header(), "").encode())
    assert (book.header, book.entries) == (Header(), read(JUNCTION))


def test_the_cover_note_title_page_and_contents_are_not_rules():
    body = "1 Introduction and General Notes\nThese rules bind everyone."
    text = COVER_NOTE + FOOTER + "MERCIA\n" + pages(CONTENTS, body, first=2)
    assert [(e.section, e.cells) for e in read_book(text.encode()).entries] == [
        ("1", ("These rules bind everyone.",))
    ]


def with_tabs(text):
    def tabbed(line):
        return "".join(
            re.sub(r" {2,}$", "\t", line[at : at + 8]) if len(line) > at + 8 else line[at:]
            for at in range(0, len(line), 8)
        )

    return "\n".join(map(tabbed, text.split("\n")))


SAVED = {
    "a byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    "UTF-16": TEXT.encode("utf-16"),
    "Windows-1252": TEXT.encode("cp1252"),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "form feeds": ("\f" + TEXT + "\f").encode(),
    "trailing spaces": TEXT.replace("\n", "   \n").encode(),
    "non-breaking spaces": TEXT.replace(" ", "\xa0").encode(),
    "tab stops": with_tabs(TEXT).encode(),
    "a margin": re.sub(r"(?m)^", " " * 16, TEXT).encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_way_a_file_was_saved_makes_no_difference(way):
    assert read_book(SAVED[way]) == read_book(TEXT.encode())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \r\n\r\n", "empty"),
        (b"%PDF-1.7", "PDF is damaged"),
        (b"\x00\x01\x02\x03", "binary"),
        (b"Dear all,\n\nLunch is at noon.\n", "does not look like a rule book"),
        (b"name    age\nAda     36\n", "does not look like a rule book"),
        (COVER_NOTE.encode(), "cover note"),
        (pages(CONTENTS).encode(), "holds no rules"),
    ],
)
def test_what_is_not_a_rule_book_is_refused_with_the_cause(data, cause):
    with pytest.raises(Refused, match=cause):
        read_book(data)


def test_a_doubtful_entry_comes_with_its_source_lines():
    row = "Any move not listed                                                        ask"
    text = TEXT.replace(row[:-3] + "2", row)
    (doubt,) = read_book(text.encode()).doubts
    assert (doubt.index, doubt.source) == (0, (row,))
    assert text.split("\n")[doubt.line - 1] == row


FRAGMENTS = st.sampled_from(
    [
        *(
            "First Movement",
            "Second Movement",
            "Margin",
            "Reason",
            "Value",
            "Dwell Time",
            "Elmstow",
        ),
        *("TIMING POINT", "DOWN", "UP", "CODE", "NOTES", "STATION", "PLATFORM", "Timing Section"),
        *("Type", "MC100 ALDBURY TO CORVE", "5.3 Junction Margins", "Up train to", "Down", "a (b"),
        *("2", "½", "{1}*", "-", "* note", "•", "(", ")", "\t", "\f", "Same time", "1 peak"),
    ]
)
LINES = st.lists(st.tuples(st.sampled_from([0, 1, 2, 3, 9, 14, 30]), FRAGMENTS), max_size=5).map(
    lambda runs: "".join(" " * gap + text for gap, text in runs)
)


@settings(deadline=None, max_examples=200)
@given(st.lists(LINES, max_size=14))
def test_any_arrangement_of_a_books_words_is_refused_or_read_with_none_missing(lines):
    body = "\n".join(lines)
    with contextlib.suppress(Refused):
        entries = read_book((header() + body).encode()).entries
        assert set(words(body.replace("\f", ""))) <= set(words(str([e.as_dict() for e in entries])))
        assert all(len(e.columns) in (0, len(e.cells)) for e in entries)
