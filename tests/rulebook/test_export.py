import gzip
from dataclasses import replace
from io import BytesIO

import pytest
from python_calamine import CalamineWorkbook

from rulebook import editions, export, imports
from rulebook.content import Content, Kind
from rulebook.readers.book import Book, Header
from rulebook.readers.formats import read_book
from tests.rulebook.readers.test_real_books import book
from tprflow.errors import Refused
from tprflow.files.table import write_csv, write_xlsx

AWKWARD = [
    Content(Kind.TEXT, ('Two "lines",\nand  two spaces; =1+1',), "5.10", "Notes"),
    Content(Kind.ROW, ("", "=A1", "-", "007", "3:12", ""), columns=("", "+", "", "", "@", "")),
    Content(Kind.ADJUSTMENT, ("Up", "-½"), location="Saint-Égrève", seconds=-30),
]


def stored(world, book):
    to = imports.Destination("Mercia", 2026, "2.1")
    return imports.import_book(world.admin, world.file(world.admin), book, to)[0]


def saved_as_csv(edition):
    """The export, opened in a spreadsheet program and saved again."""
    workbook = CalamineWorkbook.from_filelike(BytesIO(export.as_xlsx(edition)))
    headings, *rows = workbook.get_sheet_by_index(0).to_python()
    whole = [[int(cell) if isinstance(cell, float) else cell for cell in row] for row in rows]
    return write_csv(headings, whole)


@pytest.mark.parametrize("write", [export.as_xlsx, saved_as_csv])
def test_an_export_reads_back_exactly(world, write):
    sample = read_book(write(world.baseline))
    assert sample.entries == [one.content for one in editions.versions_in(world.baseline)]
    assert (sample.header.version, sample.header.dated) == ("4.2", world.baseline.published_on)
    edition = stored(world, replace(sample, entries=AWKWARD))
    assert read_book(gzip.compress(write(edition))).entries == AWKWARD


def test_a_real_section_reads_back_exactly(world):
    entries = [entry for entry in book("kent").entries if entry.section == "5.3"]
    edition = stored(world, Book(Header(), entries))
    assert read_book(export.as_xlsx(edition)).entries == entries


def test_a_value_edited_in_the_spreadsheet_brings_its_seconds_along(world):
    edited = saved_as_csv(world.baseline).replace("2½#*".encode(), b"4#*")
    assert [one.seconds for one in read_book(edited).entries if "4#*" in one.cells] == [240]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"junction_margin", b"margin", "Row 3: “margin” is not a kind"),
        (b",150,", b",soon,", "Row 4: “Seconds” holds “soon”"),
        (b"Location", b"Place", "lost its column “Location”"),
    ],
)
def test_a_spoilt_export_is_refused_with_its_row(world, old, new, cause):
    with pytest.raises(Refused, match=cause):
        read_book(saved_as_csv(world.baseline).replace(old, new))


def test_another_spreadsheet_is_refused():
    with pytest.raises(Refused, match="not an export of a rule book"):
        read_book(write_xlsx(["Name"], [["Ada"]]))
