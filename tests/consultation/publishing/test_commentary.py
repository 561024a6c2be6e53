import hashlib
from dataclasses import replace
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfReader

from consultation.cases.models import Appeal
from consultation.cases.services.outcomes import Ruling
from consultation.publishing import commentary
from consultation.publishing.models import Publication
from consultation.publishing.services import save_letterhead
from proposals import changes
from rulebook.models import Placement
from tests.consultation.publishing.test_issuing import overturn
from tests.pdfs import text_of
from tests.rulebook.network.files import GEOGRAPHY, KEY, load


def test_the_commentary_gives_old_value_new_value_reason_and_number(world, tmp_path):
    save_letterhead(world.admin, issuer="Capacity <Planning>", signatory_role="Rules Manager")
    edition = world.publish(world.accepted())
    save_letterhead(world.admin, issuer="Renamed since")
    call_command("commentary", "wessex", "2022", "4.3", "-o", tmp_path / "note.pdf")
    pdf = (tmp_path / "note.pdf").read_bytes()

    expected = [
        "Capacity <Planning> 23 May 2022 Commentary on the Wessex Timetable Planning Rules 2022",
        "Version 4.3 Amended Final Rules for Subsidiary Change Timetable 2022",
        "differs from version 4.2",
        "in force from 4 December 2022",
        "Whitton Junction: junction margin amended",
        "Proposal WES-0001",
        "Margin: from 2½#* to 3#*",
        "# Add half a minute behind freight.",
        "Reason: Longer trains clear more slowly.",
        "No further changes",
        "Condition D3.4.3",
        "Ends at 5pm on Mon 30 May 2022",
        "Rules Manager",
        world.events("edition.published")[0].hash,
    ]
    text = text_of(pdf)
    assert [phrase for phrase in expected if phrase not in text] == []
    assert "/StructTreeRoot" in PdfReader(BytesIO(pdf)).root_object
    assert Publication.objects.get().commentary.file.sha256 == hashlib.sha256(pdf).hexdigest()
    assert commentary.commentary_pdf(edition) == pdf


def test_the_long_form_goes_through_every_section(world):
    world.import_text(
        "5.2.1 Headway Values\n\nTiming points         Down   Up\nFeltham to Staines    3      3\n",
        route="Wessex",
        year=2022,
        version="4.2",
    )
    letter = commentary.letter(world.publish(world.accepted()), length=commentary.Length.LONG)
    assert [(one.heading[:5], len(one.changes)) for one in letter.sections] == [
        ("5.2.1", 0),
        ("5.3 J", 1),
    ]


def test_the_summary_gives_a_proposal_of_many_changes_one_line(world):
    case = world.accepted(world.amendment(), world.amendment(200, entry=world.entry("any other")))
    html = world.publish(case, length=commentary.Length.SUMMARY).publication.commentary.html
    assert ("1. Whitton margin (WES-0001)" in html, "2½#*" in html) == (True, False)


def test_a_difference_with_no_cause_is_never_printed(world):
    edition = world.publish(world.accepted())
    Placement.objects.filter(edition=edition).last().delete()
    with pytest.raises(AssertionError, match="other than by its amendments"):
        commentary.letter(edition)


def test_a_baselines_note_names_its_import(world):
    assert "a baseline, imported from page.txt" in commentary.as_html(
        commentary.letter(world.baseline)
    )


def test_an_unknown_edition_is_named(world, tmp_path):
    with pytest.raises(CommandError, match=r"There is no Wessex 2022 version 4\.9"):
        call_command("commentary", "Wessex", "2022", "4.9", "-o", tmp_path / "note.pdf")


def test_a_running_time_is_listed_by_its_places_names(world):
    load(world, GEOGRAPHY)
    edition = world.publish(
        world.accepted(changes.to_srt(KEY, "add", changes.Working(192), known=None))
    )
    page = edition.publication.commentary.html
    assert "<b>Ashby (ASHBY) to Brook Jn (BROOK):</b> sectional running time added" in page
    assert "1. Ashby to Brook Jn: sectional" in world.mail_to(world.metro)[-1].body


CHAPTERS = """4 Rolling Stock Restrictions

These apply to every train.

4.1 Locomotive Route Availability

See the Sectional Appendix.

5 Running Times, Margins and Allowances

These are planning values.

5.1.3 New and Revised Sectional Running Times

They are agreed case by case.

5.5 Timing Allowances

None apply.
"""


def test_no_change_is_said_only_of_what_has_no_change_in_or_under_it(world):
    world.import_text(CHAPTERS, route="Wessex", year=2022, version="4.2")
    srt = changes.to_srt(KEY, "add", changes.Working(192), known=None)
    edition = world.publish(world.accepted(world.amendment(), srt), length=commentary.Length.LONG)
    text = text_of(commentary.commentary_pdf(edition))
    assert "4 Rolling Stock Restrictions: No change. 5 Running Times" in text
    assert "Margins and Allowances 5.1 Sectional Running Times 1." in text
    assert "5.5 Timing Allowances: No change." in text
    assert text.count("No change") == 2


def test_many_changes_take_few_pages_and_give_their_reason_once(world):
    keys = [replace(KEY, timing_load=str(load)) for load in range(150, 184)]
    made = [
        changes.to_srt(key, "amend", changes.Working(180), known=None, current_s=150)
        for key in keys
    ]
    pdf = commentary.commentary_pdf(world.publish(world.accepted(*made)))
    text = text_of(pdf)
    assert len(PdfReader(BytesIO(pdf)).pages) <= 3
    assert [text.count(part) for part in ("from 2½ to 3", "Longer trains", "as for change")] == [
        34,
        1,
        33,
    ]


def test_reworded_text_is_printed_old_above_new(world):
    base = world.entry("any other")
    cells = ("Any other movement that crosses the junction", *base.content.cells[1:])
    change = changes.to_entry(base.content, changes.Working(), base=base, cells=cells)
    assert "<ins>" in world.publish(world.accepted(change)).publication.commentary.html


@pytest.mark.parametrize(
    ("ruling", "turn"),
    [
        (Ruling("reject"), "reversed on appeal"),
        (Ruling("amend", 210), "made as directed on appeal"),
    ],
)
def test_the_summary_and_the_mail_say_what_an_appeal_did(world, ruling, turn):
    case = world.accepted()
    world.publish(case)
    overturn(world, case, ruling)
    edition = world.publish(case, length=commentary.Length.SUMMARY)
    assert f"1. Whitton margin (WES-0001): 1 change {turn}" in text_of(
        commentary.commentary_pdf(edition)
    )
    assert f"(WES-0001, {turn})" in world.mail_to(world.metro)[-1].body


def test_a_bullet_from_a_word_file_is_printed_as_a_bullet(world):
    change = world.amendment()
    change.reason = "\uf0b7 Longer trains"
    edition = world.publish(world.accepted(change))
    assert "Reason: • Longer trains" in text_of(commentary.commentary_pdf(edition))


@pytest.mark.parametrize("confidential", [False, True])
def test_the_reference_of_a_confidential_appeal_is_not_printed(world, confidential):
    case = world.accepted()
    world.publish(case)
    overturn(world, case, Ruling("reject"))
    Appeal.objects.update(confidential=confidential)
    page = world.publish(case).publication.commentary.html
    assert ("reversed on appeal" in page, "TTP1" in page) == (True, not confidential)
