"""Asking for an edition's files, and getting them from storage."""

import hashlib
from io import BytesIO

import pdfplumber
import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from django.test import Client
from python_calamine import CalamineWorkbook

from consultation.books.models import Printing
from consultation.books.services import current_printing, order_printing, print_now
from tests.world import SAMPLE_PAGE
from tprflow.files import store
from tprflow.jobs import queue

FILES = "/rules/wessex/2022/4.2/files/"
SHEET = Printing.Kind.SPREADSHEET


def import_again(world, **where):
    text = SAMPLE_PAGE.read_text(encoding="utf-8").replace("Slow turnout", "Slow points ")
    return world.import_text(text, **where)


def cells_of(content):
    sheet = CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_index(0)
    return str(sheet.to_python())


def test_anyone_signed_in_has_the_files_made_and_downloads_them_with_their_hash(world):
    client = world.client(world.outsider)
    assert f"{FILES}book.pdf" in client.get(world.baseline.get_absolute_url()).text
    assert "Not made yet" in client.get(f"{FILES}book.pdf", follow=True).text

    waiting = client.post(FILES, follow=True).text
    assert waiting.count("<progress") == 2
    assert "Make the files" not in waiting
    world.work(slow=True)

    content = client.get(f"{FILES}book.pdf").getvalue()
    sha256 = hashlib.sha256(content).hexdigest()
    assert content.startswith(b"%PDF")
    assert sha256 in client.get(FILES).text
    assert world.events("edition.printed")[0].data == {"sha256": sha256}
    assert "Slow turnout" in cells_of(client.get(f"{FILES}entries.xlsx").getvalue())


def test_files_need_a_sign_in_and_a_name_that_the_edition_has(world):
    assert "login" in Client().get(f"{FILES}book.pdf").url
    for name in ("annotated.pdf", "other.pdf"):
        assert world.client(world.metro).get(FILES + name).status_code == 404


def test_ordering_twice_is_one_job_a_file_and_a_rollback_orders_nothing(world):
    world.publish(world.accepted())
    jobs = queue.due().filter(handler="books.print")
    order_printing(world.book)
    order_printing(world.book)
    with transaction.atomic():
        order_printing(world.baseline)
        transaction.set_rollback(True)
    assert jobs.count() == Printing.objects.count() == 3


def test_a_published_editions_file_is_made_once(world):
    world.publish(world.accepted())
    edition = world.book
    first = print_now(edition, SHEET)
    world.publish(world.accepted(world.amendment(200)))
    order_printing(edition)
    assert print_now(edition, SHEET) == first
    assert len(world.events("edition.printed")) == 1


def test_a_baselines_files_follow_a_further_import(world):
    print_now(world.baseline, SHEET)
    import_again(world)
    assert world.client(world.metro).get(f"{FILES}entries.xlsx").url == FILES
    assert "Slow points" in cells_of(store.read(print_now(world.baseline, SHEET)))


def test_a_baselines_annotated_book_follows_an_import_into_the_edition_before(world):
    later = import_again(world, year=2023)
    order_printing(later)
    import_again(world)
    assert current_printing(later, Printing.Kind.BOOK).is_under_way
    assert not current_printing(later, Printing.Kind.ANNOTATED).is_under_way


def test_a_job_that_an_import_overtakes_orders_the_newer_file(world):
    order_printing(world.baseline)
    overtaken = current_printing(world.baseline, SHEET)
    import_again(world)
    queue.run(overtaken.job_id)
    queue.run(current_printing(world.baseline, SHEET).job_id)
    overtaken.refresh_from_db()
    assert overtaken.file is None
    assert "Slow points" in cells_of(store.read(current_printing(world.baseline, SHEET).file))


def test_a_failure_is_shown_and_the_file_can_be_asked_for_again(world, settings):
    client, limit = world.client(world.metro), settings.MAX_UPLOAD_MB
    client.post(FILES)
    job_id = current_printing(world.baseline, SHEET).job_id
    settings.MAX_UPLOAD_MB = 0
    queue.run(job_id)
    assert "The limit is 0 MB" in client.get(FILES).text

    settings.MAX_UPLOAD_MB = limit
    assert "The limit" not in client.post(FILES, follow=True).text
    queue.run(job_id)
    assert current_printing(world.baseline, SHEET).file


def test_the_command_writes_the_stored_annotated_book_or_the_spreadsheet(world, tmp_path):
    world.publish(world.accepted())
    call_command("book", "wessex", "2022", "4.3", "-o", tmp_path / "b.pdf", "--annotated")
    call_command("book", "Wessex", "2022", "V4.3", "-o", tmp_path / "b.XLSX")
    stored = current_printing(world.book, Printing.Kind.ANNOTATED).file
    assert (tmp_path / "b.pdf").read_bytes() == store.read(stored)
    with pdfplumber.open(tmp_path / "b.pdf") as document:
        assert "compared with 2022 version 4.2" in document.pages[0].extract_text()
    assert "Slow turnout" in cells_of((tmp_path / "b.XLSX").read_bytes())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Wessex 2022 4.9 -o b.pdf", "There is no Wessex 2022 version 4.9"),
        ("Wessex 2022 four -o b.pdf", "is not a version"),
        ("Wessex 2022 4.2 -o b.pdf --annotated", "first edition"),
        ("Wessex 2022 4.2 -o b.xlsx --annotated", "Only the PDF can be annotated"),
        ("Wessex 2022 4.2 -o nowhere/b.pdf", "a folder that exists"),
    ],
)
def test_the_command_names_what_is_wrong(world, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CommandError, match=cause):
        call_command("book", *arguments.split())
    assert list(tmp_path.iterdir()) == []
