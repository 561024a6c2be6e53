import gzip
import io
import zipfile

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from rulebook.network.loads.lines import lines
from tests.damage import harm
from tests.damage.harm import damaged, damaged_within, read_or_refused, tries, zipped
from tprflow.errors import Refused
from tprflow.files import archive
from tprflow.files.table import Heading, read_table, write_csv, write_xlsx
from tprflow.files.text import decode

HEADINGS = (Heading("place", "Place"), Heading("dwell", "Dwell"), Heading("note", "Note"))
HEADER = ("Place", "Dwell", "Note")
ROWS = [(f"Halt {number}", f"{number}:30", f"Platform {number}") for number in range(1, 9)]
TEXT = "".join(",".join(row) + "\n" for row in ROWS)
BRITISH = [
    *("2½", "½½½", "¼ ¾", "£5", "“Café”", "‘Ely’s’", "•••", "†‡§", "………", "–", "\xa0\xa0\xa0"),
    *("20°C", "3×4", "±", "©®™", "¥¬€", "a¦b¦c", "Ynys Môn", "Tân-y-Bwlch", "Mòr", "Zoë", "é’"),
    *("Fréthun", "Müller-Åström", "Conceição", "Škoda", "üüü", "Ø", "·", "µs", "m²", "«à»", "¯¯¯¯"),
]


def streamed(data):
    return "\n".join(lines(io.BytesIO(data)))


def unpacked(data):
    return archive.opened(io.BytesIO(data), limit_mb=1).read()


@tries(60)
@given(st.lists(st.sampled_from(BRITISH), max_size=8), st.sampled_from(" ,\t\n"))
def test_british_text_in_windows_1252_raises_no_alarm(words, between):
    text = between.join(words)
    assert decode(text.encode("cp1252")) == streamed(text.encode("cp1252")) == text


@pytest.mark.parametrize("read", [decode, streamed])
@pytest.mark.parametrize(
    ("word", "code_page"),
    [
        *(("Москва", page) for page in ("cp1251", "koi8-r", "cp866", "iso8859-5")),
        ("Αθήνα", "cp1253"),
        *(("北京南站", page) for page in ("gbk", "big5")),
        *(("サンプル", page) for page in ("shift_jis", "euc_jp")),
        ("東京駅", "shift_jis"),
        ("서울역", "euc_kr"),
    ],
)
def test_a_code_page_for_another_alphabet_is_refused(read, word, code_page):
    with pytest.raises(Refused, match=r"another alphabet.* Save the file as UTF-8"):
        read(f"{TEXT}{word},1:00,\n".encode(code_page))


@tries(80)
@given(
    damaged(*(f"{TEXT}Café,2½".encode(one) for one in ("utf-8-sig", "utf-8", "utf-16", "cp1252")))
)
@example(b"\r" * 300_000 + b"x")
def test_decoded_text_is_storable_and_is_what_one_encoding_gives(data):
    if (text := read_or_refused(decode, data)) is not None:
        harm.assert_storable(text)
        known = ("utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        readings = (data.decode(encoding, "replace").rstrip("\x1a") for encoding in known)
        assert text.split() in [one.split() for one in readings]


@tries(150)
@given(damaged(gzip.compress(TEXT.encode(), mtime=0), zipped({"a.csv": TEXT})))
def test_an_archive_gives_exactly_what_was_packed(data):
    is_packed = data.startswith((b"\x1f\x8b", b"PK\x03\x04"))
    assert read_or_refused(unpacked, data) in (None, TEXT.encode() if is_packed else data)


@pytest.mark.parametrize("packing", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_that_cannot_be_unpacked_by_degrees_is_refused(packing):
    with pytest.raises(Refused, match="packed in an unusual way"):
        unpacked(zipped({"a.csv": TEXT}, packing))


def read_rows(data):
    if table := read_or_refused(read_table, data, HEADINGS):
        assert all(len(row.cells) == len(table.columns) for row in table.rows)
        harm.assert_storable([table.sheet, table.columns, table.rows])
        return [tuple(filter(None, row.cells)) for row in table.rows]
    return None


@tries(100)
@given(damaged(TEXT), st.sampled_from([b",", b";", b"\t", b"|"]))
def test_a_table_keeps_its_undamaged_rows_in_order(body, separator):
    rows = read_rows((",".join(HEADER).encode() + b"\n" + body).replace(b",", separator))
    # Between quotation marks, lines are rightly one cell.
    if rows is not None and body.count(b'"') < 2:
        listed = (tuple(line.decode("latin-1").split(",")) for line in body.splitlines())
        assert harm.is_in_order_within([row for row in listed if row in ROWS], rows)


@tries(60)
@given(damaged(f"Dwells\n\n{','.join(HEADER)}\n{TEXT}", b"sep=,\n" + write_csv(HEADER, ROWS)[3:]))
def test_a_table_with_damaged_headings_invents_no_figure(data):
    figures = "".join(filter(str.isdecimal, "".join(map("".join, read_rows(data) or []))))
    assert harm.is_in_order_within(figures.encode("ascii", "ignore").replace(b"3", b""), data)


WORKBOOK = harm.parts_of(write_xlsx(HEADER, ROWS))
del WORKBOOK["docProps/core.xml"]  # it holds the time, and samples must not change
SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"


@tries(6)
@given(damaged(zipped(WORKBOOK)) | damaged_within(WORKBOOK, SHEET, STRINGS, "xl/workbook.xml"))
@example(zipped(WORKBOOK | {STRINGS: WORKBOOK[STRINGS].replace(b"Halt 1", b"Halt_x0000_ 1")}))
def test_a_workbook_with_sound_cells_reads_as_it_was_written(data):
    rows = read_rows(data)
    if rows and all(harm.part_of(data, name) == WORKBOOK[name] for name in (SHEET, STRINGS)):
        assert rows == ROWS
