import gzip

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from rulebook import editions, sections
from rulebook.content import Kind
from rulebook.review.services import Correction, confirm, correct, counts, join, reviews
from tests.rulebook.test_importing import HEADER, PAGE, planned
from tprflow.errors import NotAllowed, Refused, Stale

MISREAD = f"""{HEADER}Staines

Junction Margins
First Movement              Second Movement             Margin
Up arrival                  Down departure              two
Any other move                                          3
Down arrival                Up departure                ask
"""
TWO = Correction(["Up arrival", "Down departure", "2"], Kind.JUNCTION_MARGIN, "Staines")


@pytest.fixture
def doubts(world):
    world.import_text(MISREAD)
    return [review.version for review in reviews(world.baseline, settled=False)]


def upload(client, data):
    file = SimpleUploadedFile("book", data)
    return client.post(reverse("rulebook:upload"), {"file": file}, follow=True)


def test_doubtful_entries_are_counted_and_shown_beside_their_source(world, doubts):
    world.import_text(MISREAD)
    page = world.client(world.metro).get(reverse("rulebook:review", args=world.baseline.address))
    for words in ("To check (2)", "page.txt, line 9", "<mark>Up arrival", "First Movement  Second"):
        assert words in page.text
    assert "Confirm as it is" not in page.text


def test_a_correction_is_a_new_version_caused_by_the_import(world, doubts):
    old = doubts[0]
    correct(world.admin, world.baseline, old.entry_id, TWO)
    new = world.entry("up arrival")
    old.refresh_from_db()
    assert (new.entry_id, new.source, new.seconds) == (old.entry_id, old.source, 120)
    assert old.cells[2] == "two"
    [event] = world.events("entry.corrected")
    assert event.data == {"old": [old.pk], "new": new.pk}
    assert counts(world.baseline) == {"open": 1, "settled": 1}


def test_what_was_checked_is_not_asked_again_of_a_later_version(world, doubts):
    correct(world.admin, world.baseline, doubts[0].entry_id, TWO)
    confirm(world.admin, world.baseline, doubts[1].entry_id)
    assert planned(MISREAD).differences == []
    later = world.import_text(MISREAD, version="4.3")
    assert counts(later) == {"open": 0, "settled": 2}
    assert len(world.events("entry.confirmed")) == 1


def test_a_row_can_be_joined_to_the_one_above(world, doubts):
    world.import_text(f"{HEADER}Virginia Water\n\nDwell Time\nAll trains        1\n")
    join(world.admin, world.baseline, doubts[1].entry_id)
    assert world.printed()[-2] == ("Any other move Down arrival", "Up departure", "3 ask")
    positions = list(world.baseline.placements.values_list("position", flat=True))
    assert positions == list(range(len(positions)))
    assert planned(MISREAD).differences == []
    with pytest.raises(Refused, match="place and columns"):
        join(world.admin, world.baseline, doubts[0].entry_id)


def test_two_rows_read_as_one_can_be_divided(world, doubts):
    both = Correction(["Up arrival", "Down departure\nDown pass", "2\n2½"], TWO.kind, "Staines")
    correct(world.admin, world.baseline, doubts[0].entry_id, both)
    assert world.printed()[-4:-1] == [
        ("Up arrival", "Down departure", "2"),
        ("", "Down pass", "2½"),
        ("Any other move", "", "3"),
    ]
    assert world.entry("down pass").seconds == 150
    assert planned(MISREAD).differences == []


def test_a_missed_location_can_take_the_entries_below_it(world, doubts):
    moved = Correction(doubts[0].cells, Kind.JUNCTION_MARGIN, "Egham", with_rest=True)
    correct(world.admin, world.baseline, doubts[0].entry_id, moved)
    assert editions.versions_in(world.baseline).filter(location="Egham").count() == 3


def test_a_row_can_become_a_paragraph_but_not_a_footnote_without_a_mark(world, doubts):
    entry_id, cells = doubts[1].entry_id, doubts[1].cells
    with pytest.raises(Refused, match="starts with its mark"):
        correct(world.admin, world.baseline, entry_id, Correction(cells, Kind.FOOTNOTE, ""))
    correct(world.admin, world.baseline, entry_id, Correction(cells, Kind.TEXT, "Staines"))
    assert world.printed()[-1] == ("Down arrival Up departure ask",)


def test_correcting_needs_an_admin_a_fresh_form_and_an_open_baseline(world, doubts):
    entry_id = doubts[0].entry_id
    with pytest.raises(NotAllowed):
        correct(world.planner, world.baseline, entry_id, TWO)
    with pytest.raises(Stale):
        correct(world.admin, world.baseline, entry_id, TWO, seen="0")
    world.publish(world.accepted())
    with pytest.raises(Refused, match="frozen"):
        correct(world.admin, world.baseline, entry_id, TWO)
    with pytest.raises(Refused, match="frozen"):
        confirm(world.admin, world.baseline, entry_id)


def test_a_packed_upload_is_read_in_the_background_and_previews_what_differs(world):
    client = world.client(world.admin)
    waiting = upload(client, gzip.compress(PAGE.replace("2½#*", "4#*").encode()))
    address = waiting.redirect_chain[-1][0]
    assert "<progress" in waiting.text
    assert address in client.get(reverse("rulebook:upload")).text
    world.work(slow=True)
    assert "<ins>4#*</ins>" in client.get(address).text
    answers = {"route": "Wessex", "year": 2022, "version": "4.3"}
    assert "new version" in client.post(address, answers | {"compare": 1}, follow=True).text
    assert editions.find("Wessex", 2022, "4.3") is None
    assert "1 changed" in client.post(address, answers, follow=True).text


def test_an_upload_that_cannot_be_read_says_why(world):
    client = world.client(world.admin)
    assert "does not look like a rule book" in upload(client, b"Lunch is at noon.").text
    address = upload(client, b"%PDF-1.7 cut short").redirect_chain[-1][0]
    world.work(slow=True)
    assert "The PDF is damaged" in client.get(address).text


def test_the_books_pages_follow_a_correction(world, doubts):
    moved = Correction(["Up\nDown", "A\nB", "2\n3"], Kind.JUNCTION_MARGIN, "Egham")
    before = sections.pages(world.baseline)[-1][-1][1]
    correct(world.admin, world.baseline, doubts[0].entry_id, moved)
    assert sections.pages(world.baseline)[-1][-1][1] == before + 1
    [place] = sections.printed(world.baseline, sections.pages(world.baseline, location="Egham")[0])
    assert [item.content.cells[0] for item in place.blocks[0].parts[0].items] == ["Up", "Down"]
