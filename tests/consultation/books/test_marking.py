"""One edition laid over another."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from consultation.books import print_layout
from consultation.books.annotations import Overlay, words
from rulebook.content import Content, Kind


def row(location, *cells, **more):
    return Content(Kind.ROW, cells, location=location, **more)


def printed(old, new):
    lines = []
    for one in print_layout.runs(Overlay(old, new))[0].elements:
        if one.form == "heading":
            lines.append(one.words.html)
        else:
            rows = [one.headings, *one.rows] if one.form == "table" else [one]
            lines += ["|".join(cell.html for cell in r.cells) for r in rows if r.cells]
    return lines


def test_only_the_words_that_differ_are_marked_and_text_stays_text():
    marked = words("Up <fast> train\nonly", "Down <fast> train\nonly today").html
    assert marked == "<del>Up</del> <ins>Down</ins> &lt;fast&gt; train<br>only <ins>today</ins>"


@given(*[st.text("ab \n", max_size=14)] * 2)
def test_either_edition_can_be_read_out_of_the_marks(old, new):
    html = words(old, new).html.replace("<br>", " ")
    for text, kept, dropped in ((old, "del", "ins"), (new, "ins", "del")):
        runs = [run.rpartition(f"</{dropped}>")[2] for run in html.split(f"<{dropped}>")]
        read = " ".join(runs).replace(f"<{kept}>", "").replace(f"</{kept}>", "")
        assert read.split() == text.split()


def test_a_deleted_row_stays_under_its_own_heading_and_splits_no_table():
    old = {1: row("Ely", "a"), 2: row("March", "b"), 3: row("March", "c")}
    new = {1: old[1], 4: row("Ely", "d"), 3: old[3]}
    assert printed(old, new) == ["Ely", "a", "<ins>d</ins>", "March", "<del>b</del>", "c"]


def test_a_place_that_comes_or_goes_has_its_headings_marked():
    old = {1: row("Ely", "2", table="Dwell", columns=("Value",))}
    new = {2: row("March", "3", table="Dwell", columns=("Value",))}
    assert printed(old, new) == [
        *(f"<del>{text}</del>" for text in ("Ely", "Dwell", "Value", "2")),
        *(f"<ins>{text}</ins>" for text in ("March", "Dwell", "Value", "3")),
    ]


def test_a_reworded_heading_is_marked_by_word():
    old = row("Ely Jn", "2", columns=("Up value",))
    new = replace(old, location="Ely Junction", columns=("Down value",))
    assert printed({1: old}, {1: new}) == [
        "Ely <del>Jn</del> <ins>Junction</ins>",
        "<del>Up</del> <ins>Down</ins> value",
        "2",
    ]


def test_a_row_that_gains_a_column_is_printed_as_deleted_and_as_new():
    lines = printed({1: row("Ely", "a")}, {1: row("Ely", "a", "2")})
    assert lines == ["Ely", "<del>a</del>", "<ins>a</ins>|<ins>2</ins>"]


def test_a_heading_that_the_source_repeats_or_rewords_within_a_place_is_printed():
    down = row("", "2", line_of_route="LN860", line_name="Down")
    repeated = replace(down, kind=Kind.TEXT, cells=("LN860 Down",))
    book = {1: down, 2: repeated, 3: replace(down, line_name="Up")}
    assert printed(book, book) == ["LN860 Down", "2", "LN860 Down", "LN860 Up", "2"]
