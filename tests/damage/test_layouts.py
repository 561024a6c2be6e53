"""The one sheet reader: headers of several rows, totals, blank cells and a workbook's marks."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultation.cycles import answers
from consultation.cycles.management.commands.read_sheet import KINDS
from tests.damage import harm
from tests.damage.harm import damaged, damaged_within, read_or_refused, tries
from tests.tprflow.test_table import opendocument_parts, workbook
from tprflow.files.table import read_table, read_time_of_day, restore_times, take_columns
from tprflow.files.table.header import tabulate
from tprflow.files.table.sheets import read_sheets

SHEETS = {
    "srts": "Fen line\nLink,,Load,Type,SRT,\nFrom,To,,,Technical,Planning\n,,,,(s),(min)\n"
    "Ely,Manea,170,SP,371.5,6\nManea,March,,PS,4:59.6,-\nTotal,,,,671\nSource: a model\n",
    "responses": 'Ref,Agree?,Value (secs),Reasons\nW/1,Yes,N/A,\nW/2,Reject,210,"One\nTwo"\n',
    "operators": "List\n\nOperator,Type,E-mail\nFen,TOC,Desk <a@example.org>\nHaul,FOC,-\nTotal\n",
    "people": "Company,Forename,Surname,Email\nFen,A,B,a@example.org\n,C,D,c@example.org\n",
    "observed": "Train,Place,Booked,,Actual,\n,,Arr,Dep,Arr,Dep\n1,Soham,2355,2357,2356,2358\n"
    ",Ely,4,5,5,6\nEly Average,,,,5,6\n",
}


def reading(kind, data):
    headings, read = KINDS[kind]
    return read(take_columns(read_table(data, headings), headings), None)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_rows_or_a_clear_error(kind):
    assert reading(kind, SHEETS[kind])[0]

    @tries(60)
    @given(damaged(SHEETS[kind]))
    def check(data):
        if found := read_or_refused(reading, kind, data):
            harm.assert_storable([found[0], list(found[1])])

    check()


@tries(100)
@given(damaged("W/1,Agree,,a\nTotal,2,,\nW/2,Object,3,b\nPage 1\nW/3,,,\n"))
def test_no_row_or_filled_column_is_left_out_without_a_note(body):
    source = b"Reference,Response,Value,Spare\n" + body
    table = read_or_refused(read_table, source, answers.HEADINGS)
    if table and (taken := read_or_refused(take_columns, table, answers.HEADINGS)):
        notes, kept = " ".join(taken.notes), {row.number for row in taken.rows}
        for row in table.rows:
            if row.number not in kept and any(map(str.isalnum, "".join(row.cells))):
                assert f"{row.number} (“" in notes or " more." in notes
        for column in set(table.columns) - set(taken.taken.values()):
            assert str(column) in notes or not any(row.cells[column.index] for row in table.rows)


@tries(60)
@given(st.lists(st.tuples(st.integers(0, 23), st.integers(0, 59)), min_size=1, max_size=6))
def test_clock_times_that_became_numbers_are_restored(times):
    times = [*times, (14, 10)]
    for separator in ("", "."):
        cells = [f"{float(f'{hours}{separator}{minutes:02}'):g}" for hours, minutes in times]
        restored = restore_times(set(cells))
        read = [read_time_of_day(restored.get(cell, cell)) for cell in cells]
        assert read == [hours * 3600 + minutes * 60 for hours, minutes in times]


def mark(book, sheet):
    sheet.set_row(1, options={"hidden": True})
    sheet.write_rich_string(2, 1, book.add_format({"font_strikeout": True}), "4", " 5")


XLSX = harm.parts_of(workbook(mark, Data=[["Place", "Dwell"], ["Ely", 1], ["March"]]))
del XLSX["docProps/core.xml"]  # it holds the time, and samples must not change


@tries(80)
@given(
    damaged_within(XLSX, "xl/styles.xml", "xl/sharedStrings.xml")
    | damaged_within(opendocument_parts(), "content.xml")
)
def test_a_workbook_with_damaged_marks_gives_a_table_or_a_clear_error(data):
    for sheet in read_or_refused(read_sheets, data) or []:
        if table := read_or_refused(lambda one: tabulate(one, (), hidden_too=False), sheet):
            assert not {row.number - 1 for row in table.rows} & sheet.marks.hidden_rows
