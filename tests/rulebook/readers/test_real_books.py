import re
from collections import Counter
from functools import cache

import pytest

from rulebook.content import Kind, footnotes
from rulebook.readers.formats import read_book
from tests.needs import real_data
from tests.rulebook.readers.conservation import lost_from_book, lost_from_page
from tests.rulebook.readers.tabula import agreement, ruled_rows

ROUTES = {
    "anglia": "Anglia",
    "kent": "Kent & HS1",
    "lne": "London North Eastern",
    "scotland": "Scotland",
    "wessex": "Wessex",
    "western": "Western + Wales",
}
each_book = pytest.mark.parametrize("name", ROUTES)


def text_of(name):
    return real_data(f"rules/{name}.txt").read_text(encoding="utf-8")


@cache
def book(name):
    return read_book(text_of(name).encode())


@each_book
def test_a_real_book_gives_its_route_and_year(name):
    assert (book(name).header.route, book(name).header.year) == (ROUTES[name], 2024)


@each_book
def test_a_real_book_agrees_with_its_ruled_tables(name):
    scores = agreement(book(name).entries, ruled_rows(real_data(f"rules/tables/{name}.tsv")))
    print(name, *(f"{what} {100 * met / of:.1f}% of {of}" for what, (met, of) in scores.items()))
    assert [what for what, (met, of) in scores.items() if met < 0.97 * of] == []


@each_book
def test_a_real_book_loses_no_word(name):
    assert lost_from_book(text_of(name), book(name).entries) == Counter()


@each_book
def test_a_page_cut_from_a_real_book_loses_no_word(name):
    pages = re.split(r"(?<=when printed)\.?\n", text_of(name))
    for page in [page for page in pages if re.search(r"Page: +\d\d", page)][::4]:
        assert lost_from_page(page, read_book(page.encode()).entries) == Counter()


def test_the_wessex_page_has_three_locations_and_its_footnotes():
    entries = book("page-wessex-146").entries
    assert Counter((entry.location, entry.kind) for entry in entries) == {
        ("Twickenham Junction", Kind.ADJUSTMENT): 1,
        ("Whitton Junction", Kind.ADJUSTMENT): 1,
        ("Whitton Junction", Kind.JUNCTION_MARGIN): 3,
        ("Whitton Junction", Kind.FOOTNOTE): 3,
        ("Feltham Junction", Kind.ADJUSTMENT): 9,
        ("Feltham Junction", Kind.JUNCTION_MARGIN): 3,
        ("Feltham Junction", Kind.FOOTNOTE): 2,
    }
    assert [len(notes) for notes in footnotes(entries)] == [len(entry.marks) for entry in entries]


def test_the_scotland_page_has_rules_for_a_whole_line_and_for_one_location():
    entries = book("page-scotland-197").entries
    assert {entry.line_of_route for entry in entries} == {"SC203"}
    assert Counter((entry.location, entry.kind, entry.seconds) for entry in entries) == {
        ("", Kind.TEXT, None): 4,
        ("", Kind.DWELL, 60): 1,
        ("", Kind.ROW, None): 8,
        ("Inverness", Kind.TEXT, None): 1,
        ("Inverness", Kind.JUNCTION_MARGIN, 60): 1,
        ("Inverness", Kind.FOOTNOTE, None): 1,
    }
