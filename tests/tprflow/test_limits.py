"""Each way in has its limits. A reader in its own process meets the real ones."""

import gzip
import io
import sys
import time
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile, TemporaryUploadedFile
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from consultation.cycles import answers
from proposals.methodology import observed
from rulebook.network.bplan import BPLAN
from rulebook.network.loads.services import from_path
from rulebook.network.models import Load
from rulebook.readers import formats
from rulebook.readers.formats import read_book
from rulebook.schedules.services import CIF
from tests.consultation.api.calling import Api, fault
from tests.damage import books
from tests.damage.harm import zipped
from tests.forms import send, words
from tests.rulebook.network.files import tlk
from tests.rulebook.schedules.files import record, train
from tprflow.errors import Refused
from tprflow.files import confined, limits
from tprflow.files.models import StoredFile
from tprflow.files.table import read_table, write_xlsx
from tprflow.files.table.sheets import read_sheets

MB = 2**20
ROWS = "Station,Dwell\nEly,30\nMarch,40\nSoham,50\n"


class Unread(io.BytesIO):
    def read(self, *_):
        pytest.fail("The body was read.")


@pytest.fixture
def spooled(monkeypatch, settings):
    """How much of each upload reached the disk."""
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    sizes, close = {}, TemporaryUploadedFile.close

    def measured(file):
        if not file.closed:
            sizes[file.name] = file.seek(0, io.SEEK_END)
        close(file)

    monkeypatch.setattr(TemporaryUploadedFile, "close", measured)
    return sizes


def test_a_request_over_the_limit_is_answered_without_being_read(client, settings):
    claim = {"CONTENT_LENGTH": str(settings.MAX_REQUEST_BYTES + 1), "wsgi.input": Unread()}
    page = client.post(reverse("rulebook:upload"), **claim)
    assert page.status_code == 413
    assert "The limits are 100 MB a file and 500 MB at a time." in words(page)
    assert fault(client.post("/api/v1/files", **claim)) == (413, "too_large", None)


def test_only_what_can_be_kept_is_written_to_disk(world, settings, spooled):
    def file(name, size):
        return SimpleUploadedFile(name, b"x" * size)

    settings.MAX_UPLOAD_MB, before = 1, StoredFile.objects.count()
    address, api = reverse("rulebook:upload"), Api(world.metro)
    page = send(world.client(world.admin), address, file=file("page", 3 * MB))
    assert "page is 3.0 MB. The limit is 1 MB a file." in words(page)
    answer = api.client.post("/api/v1/files", {"file": file("api", MB + 1)})
    assert fault(answer) == (422, "refused", "file")
    page = Client().post(address, {"file": file("stranger", MB), "route": "Typed words"})
    assert "Typed words" in words(page)
    assert StoredFile.objects.count() == before
    assert api.download(f"files/{api.upload('fits', b'x' * MB)}") == b"x" * MB
    assert spooled.keys() == {"page", "api", "fits"}
    assert max(spooled.values()) < 1.1 * MB


def test_forms_state_their_limits_and_survive_a_forged_kept_file(world):
    client = world.client(world.admin)
    for address, stated in (
        (reverse("rulebook:upload"), "1,500 pages or 20 MB of text, in 200 MB unpacked"),
        ("/calculators/observed/", "500,000 rows, in 200 MB unpacked"),
        ("/network/bplan/", "1,000 MB and 10,000,000 lines"),
        ("/schedules/cif/", "4,000 MB and 50,000,000 lines"),
    ):
        page = words(client.post(address, {"file-kept": "9" * 5000}))
        assert f"{stated}. Upload up to 100 MB a file." in page
        assert "Choose a file." in page


def read_answers(text):
    return answers.read(read_table(text), None, answers.require_likely)


def summarise(text):
    return observed.summarise(read_table(text), {"place": "A", "duration": "B"})


@pytest.mark.parametrize(
    ("limit", "most", "read", "data", "message"),
    [
        ("BOOK_MB", 1, read_book, gzip.compress(b" " * (MB + 1)), "1 MB once unpacked"),
        ("BOOK_TEXT_MB", 1, read_book, b" " * (MB + 1), "1 MB of text"),
        ("BOOK_LINES", 2, read_book, b"a\nb\nc\n", "3 lines. The limit is 2"),
        ("BOOK_LINE_LENGTH", 3, read_book, b"abc\nabcd", "Line 2 has 4 characters"),
        ("BOOK_COLUMNS", 2, read_book, books.TABULA.encode(), "3 cells. The limit is 2"),
        ("BOOK_PAGES", 2, books.from_pdf, books.pdf(pages=3), "3 pages. The limit is 2"),
        ("WORD_MB", 1, formats.from_word, zipped(books.WORD | {"a": b" " * MB}), "1 MB unpacked"),
        ("TABLE_MB", 1, read_table, gzip.compress(b" " * (MB + 1)), "1 MB once unpacked"),
        ("TABLE_ROWS", 3, read_table, ROWS, "limits are 3 rows"),
        ("TABLE_COLUMNS", 1, read_table, ROWS, " 1 columns"),
        ("TABLE_CELLS", 5, read_table, ROWS, " 5 cells"),
        ("TABLE_MB", 1, read_sheets, zipped({"a": b" " * (MB + 1)}), "1 MB unpacked"),
        ("TABLE_MB", 1, read_sheets, write_xlsx(["a"], [["b" * 30_000]] * 40), "1 MB unpacked"),
        ("TABLE_ROWS", 2, read_sheets, write_xlsx(["a"], [["b"]] * 2), "limits are 2 rows"),
        ("TABLE_CELLS", 3, read_sheets, write_xlsx("ab", ["cd"]), " 3 cells"),
        ("OBSERVED_SAMPLES", 2, summarise, ROWS, "3 different dwells and links"),
        ("RESPONSE_ROWS", 2, read_answers, ROWS, "3 rows. The limit is 2"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_a_file_over_a_limit_is_told_which(monkeypatch, limit, most, read, data, message):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(Refused, match=message):
        read(data)


def test_bplan_and_cif_stop_at_their_limits(world, monkeypatch, tmp_path):
    def error(source, content):
        path = tmp_path / "file"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with suppress(Refused):
            from_path(world.admin, source, path)
        return Load.objects.latest("pk").error

    small = replace(BPLAN, most=limits.Records(mb=1, lines=2))
    assert error(small, tlk() * 2) == ""
    assert error(small, tlk() * 3) == "It has more than 2 lines, the limit."
    roomy = replace(BPLAN, most=limits.Records(mb=1, lines=MB))
    assert "1 MB once unpacked" in error(roomy, gzip.compress((b" " * 1023 + b"\n") * 1025))
    assert "Line 2 is longer than 2,000 characters" in error(BPLAN, tlk() + "x" * 2001 + "\n")
    monkeypatch.setattr(limits, "SCHEDULE_RECORDS", 2)
    monkeypatch.setattr(limits, "CIF_PLACES", 2)
    assert error(CIF, record("TI", at2="ELY") * 2 + train("A", "ELY 1000, DALE 1020")) == ""
    assert "more than 2 records" in error(CIF, train("A", "ELY 1000, COLE 1005, DALE 1020"))
    assert "more than 2 locations" in error(CIF, record("TI", at2="ELY") * 3)


def test_calc_reads_only_so_much(monkeypatch):
    monkeypatch.setattr(limits, "JSON_MB", 1)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"{}" + b" " * MB)))
    with pytest.raises(CommandError, match="The limit is 1 MB"):
        call_command("calc", "srt")


def test_a_small_pdf_that_unpacks_without_end_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "READER_MEMORY_MB", 400)
    packer = zlib.compressobj()
    start = packer.compress(bytes(MB)) + packer.flush(zlib.Z_FULL_FLUSH)
    more = packer.compress(bytes(MB)) + packer.flush(zlib.Z_FULL_FLUSH)
    with pytest.raises(Refused, match="takes too much memory"):
        read_book(books.pdf(start + more * 500, stream="/Filter /FlateDecode"))


def test_a_reader_that_never_ends_is_stopped():
    with pytest.raises(Refused, match="takes too long"):
        confined.run(time.sleep, 3600, seconds=0.05)


def test_a_fault_in_a_reader_is_not_blamed_on_the_file():
    with pytest.raises(RuntimeError, match="invalid literal"):
        confined.run(int, "x", seconds=60)


def test_the_manual_gives_every_limit():
    page = (Path(__file__).parents[2] / "docs/imports.md").read_text(encoding="utf-8")
    table = page.partition("## Limits on files")[2].partition("\n## ")[0]
    figures = [one for name, one in vars(limits).items() if name.isupper() and type(one) is int]
    figures += [*vars(limits.BPLAN).values(), *vars(limits.CIF).values()]
    assert [one for one in figures if f" {one:,} " not in table] == []
