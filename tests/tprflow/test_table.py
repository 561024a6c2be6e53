import gzip
import io
import zipfile
from datetime import time, timedelta

import pytest
import xlsxwriter

from tests.damage.harm import zipped
from tprflow.errors import Refused
from tprflow.files.table import Ambiguous, Heading, read_table, write_csv, write_xlsx

PLACE = Heading("place", "Place", ("station",), required=True)
DWELL = Heading("dwell", "Dwell time")
CLEAN = "Place,Dwell time\nCafé Halt,3:12\nEly,2½\n"
CELLS = [("Café Halt", "3:12"), ("Ely", "2½")]


def cells(source, headings=(PLACE, DWELL), **options):
    return [row.cells for row in read_table(source, headings, **options).rows]


def workbook(fill=None, **sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        if fill:
            fill(book, sheet)
    return out.getvalue()


@pytest.mark.parametrize("headings", [(), (PLACE, DWELL)])
@pytest.mark.parametrize(
    "source",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        gzip.compress(CLEAN.encode()),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        CLEAN.replace("\n", "\r").replace("Ely", "\u200bEly\xa0"),
        CLEAN.replace("é", "e\u0301").replace("Ely", "Ｅｌｙ"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Dwells\n\n" + CLEAN.replace("\n", "\n,\n"),
        "Dwells, spring, draft\n" + CLEAN.replace(",", ";"),
        ",Place,,Dwell time,\n,Café Halt,,3:12,\n,Ely,,2½,\n",
        'Place,Dwell time\n"Café\nHalt","=""3:12"""\nPlace,Dwell time\nEly,2½',
    ],
)
def test_a_table_as_people_save_it_reads_as_a_clean_one(source, headings):
    assert cells(source, headings) == CELLS


def test_rows_and_columns_keep_their_place_in_the_source():
    table = read_table("Title\n\n;STATION ;;dwell_time (mins)\n\n;Ely;;2,5\n", (PLACE, DWELL))
    (place,), (dwell,) = table.find(PLACE), table.find(DWELL)
    assert (table.header_row, table.rows[0].number) == (3, 5)
    assert (place.letter, dwell.letter, dwell.unit) == ("B", "D", "minutes")
    assert table.rows[0].cells[dwell.index] == "2,5"


def test_a_row_split_by_a_decimal_comma_is_marked():
    assert [row.overflows for row in read_table("a,b\nEly,2,5\nEly,2\n").rows] == [True, False]


def test_a_workbook_s_cells_become_text():
    def fill(book, sheet):
        sheet.write_datetime(1, 1, time(3, 12), book.add_format({"num_format": "h:mm"}))
        long = timedelta(hours=25, minutes=30)
        sheet.write_datetime(2, 1, long, book.add_format({"num_format": "[h]:mm:ss"}))
        sheet.merge_range(1, 0, 2, 0, "Ely")

    source = workbook(fill, Data=[["Place", "Dwell"], [], [], [201801028791103, 2.5]])
    assert cells(source) == [("Ely", "03:12:00"), ("Ely", "25:30:00"), ("201801028791103", "2.5")]


def test_an_opendocument_spreadsheet_is_read():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    row = f"<table:table-row>{cell}{cell}</table:table-row>"
    rows = "".join(row.format(*pair) for pair in [("Place", "Dwell time"), *CELLS])
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="Data">{rows}</table:table>')
    assert cells(out.getvalue()) == CELLS


def test_the_sheet_with_the_headings_is_chosen_and_a_tie_is_asked_about():
    notes, data = [["Read me"], ["first"]], [["Place", "Dwell time"], *CELLS]
    assert cells(workbook(Notes=notes, Empty=[], Data=data)) == CELLS
    both = workbook(Notes=notes, Up=data[:2], Down=data)
    with pytest.raises(Ambiguous) as raised:
        cells(both)
    assert (raised.value.field, list(raised.value.options)) == ("sheet", ["Up", "Down"])
    assert cells(both, sheet="down") == CELLS


def test_a_stray_cell_in_the_far_corner_is_refused():
    source = workbook(lambda _, sheet: sheet.write("XFD1048576", "x"), Data=[["Place"]])
    with pytest.raises(Refused, match="too large"):
        read_table(source)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"", "nothing in the table"),
        (b"%PDF-1.7", "a PDF"),
        (b"PK\x03\x04 and no more", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0 and no more", "cannot be read as a workbook"),
        (gzip.compress(CLEAN.encode())[:-12], "damaged"),
        ('a,b\n1,2\n"3,4\n5,6', "Row 3 opens a quotation mark"),
        ("a," * 600, "too large"),
    ],
)
def test_what_is_not_a_table_is_refused_with_the_reason(source, message):
    with pytest.raises(Refused, match=message):
        read_table(source)


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_written_text_reads_back_as_it_was(write):
    rows = [("=1+1", "3:12"), ("-1½", "3'13\""), ("@Ely", "007")]
    assert cells(write(["Place", "Dwell time"], rows)) == rows


def test_an_export_holds_no_formula():
    assert write_csv(["a"], [["=1+1", -2]]).endswith(b"'=1+1,-2\r\n")
    with zipfile.ZipFile(io.BytesIO(write_xlsx(["a"], [["=1+1"]], sheet="Up/Down"))) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
        assert b'formatCode="@"' in book.read("xl/styles.xml")


def test_what_a_workbook_hides_or_strikes_through_is_left_out_with_a_note():
    def fill(book, sheet):
        struck = book.add_format({"font_strikeout": True})
        sheet.set_row(2, options={"hidden": True})
        sheet.write_row(3, 0, ["Soham", 3], struck)
        sheet.write_rich_string(4, 1, struck, "4", " 5")
        sheet.write_formula(5, 1, "=1/0", None, "#DIV/0!")

    rows = [["Place", "Dwell time"], ["Ely", 1], ["Manea", 2], [], ["March"], ["Kings"]]
    source = workbook(fill, Data=rows)
    assert cells(source) == [("Ely", "1"), ("March", "5"), ("Kings", "#DIV/0!")]
    assert read_table(source).notes == (
        "Left out as hidden: row 3.",
        "Left out as struck through: row 4.",
        "Left out as struck through: text in cell B5.",
    )
    assert cells(source, hidden_too=True)[1:4] == [("Manea", "2"), ("Soham", "3"), ("March", "4 5")]


def opendocument_parts():
    def cell(text, more=""):
        start = f'<table:table-cell office:value-type="string" {more}>'
        return f"{start}<text:p>{text}</text:p></table:table-cell>"

    rows = [
        ("", cell("Place") + cell("Dwell time")),
        ("", cell("Ely", 'table:number-rows-spanned="2"') + cell(1)),
        ("", "<table:covered-table-cell/>" + cell(2)),
        ('table:visibility="filter" table:number-rows-repeated="2"', cell("Manea") + cell(3)),
        ("", cell("Soham", 'table:style-name="gone"') + cell(4)),
        ("", cell("March") + cell('<text:span text:style-name="gone">5</text:span>6')),
    ]
    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="gone">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
        '</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="Data">'
        + "".join(f"<table:table-row {more}>{row}</table:table-row>" for more, row in rows)
        + "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return {
        "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": b"<manifest:manifest/>",
        "content.xml": content.encode(),
    }


def test_an_opendocument_spreadsheet_s_merged_hidden_and_struck_cells_are_seen():
    source = zipped(opendocument_parts())
    assert cells(source) == [("Ely", "1"), ("Ely", "2"), ("March", "6")]
    assert read_table(source).notes[:2] == (
        "Left out as hidden: rows 4 and 5.",
        "Left out as struck through: row 6.",
    )


def test_text_too_long_for_a_cell_continues_on_another_sheet_and_reads_back_whole():
    long = "".join(f"{number}," for number in range(12_000))
    source = write_xlsx(["Place", "Dwell time"], [["Ely", long]])
    with zipfile.ZipFile(io.BytesIO(source)) as book:
        assert "continues in row 1 of the sheet" in book.read("xl/sharedStrings.xml").decode()
    assert cells(source) == [("Ely", long)]
