import io

import pytest

from rulebook.network import pif
from rulebook.network.loads.lines import lines
from tests.rulebook.network.files import GEOGRAPHY, row, tlk, whole
from tprflow.errors import Refused


def read(data):
    return list(pif.Reader(lines(io.BytesIO(data))))


def test_a_running_time_is_read_without_its_padding():
    key = ("ASHBY", "BROOK", "", "158//90", "stop", "pass")
    assert read(tlk().encode()) == [("TLK", "A", (*key, "1995-01-01", None, 270))]


def test_a_particular_entry_speed_is_neither_a_stop_nor_a_pass():
    [(_, _, values)] = read(tlk(ends="25 0").encode())
    assert values[4:6] == ("25", "stop")


def test_every_type_is_counted_whether_or_not_it_is_kept():
    reader = pif.Reader(whole(tlk(), row("REF", "A", "x"), row("NEW", "A"), "\r\n").splitlines())
    assert len(list(reader)) == 1
    assert reader.counts == {"PIF": 1, "TLK": 1, "REF": 1, "NEW": 1, "PIT": 1}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends_read_alike(encoding, line_end):
    saved = GEOGRAPHY.replace("\r\n", line_end).encode(encoding)
    assert read(saved) == read(GEOGRAPHY.encode("cp1252"))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (tlk("4.5"), "running time “4.5”"),
        (tlk("+04'75"), "running time"),
        (tlk(start="31-02-2020 00:00:00"), "not a date"),
        (tlk(start=""), "start date is missing"),
        (tlk(ends="x 0"), "entry or exit"),
        (tlk(action="Z"), "not A, C or D"),
        ("TLK\tA\tASHBY\r\n", "needs 14 fields, and this has 3"),
        ("some words\r\n", "not a Bplan record"),
    ],
)
def test_a_malformed_row_is_reported_with_its_line_number(bad, cause):
    with pytest.raises(Refused, match=f"Line 3.*{cause}"):
        read((tlk() + "\r\n" + bad).encode())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n", "a PDF"),
        (b"some text and then \0 binary", "binary"),
        (b"x" * 600_000, "no line breaks"),
        (b"\n\n", "no LOC"),
    ],
    ids=["pdf", "binary", "one line", "blank"],
)
def test_the_wrong_kind_of_file_is_named(data, cause):
    with pytest.raises(Refused, match=cause):
        read(data)


def test_a_spreadsheets_quotation_marks_are_ignored():
    quoted = row(*(f'"{field}"' for field in tlk().rstrip("\r\n").split("\t")))
    assert read(quoted.encode()) == read(tlk().encode())
