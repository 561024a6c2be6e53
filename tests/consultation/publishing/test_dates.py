"""The day that an edition comes into force: what is offered, what is refused, and corrections."""

from datetime import date

import pytest

from consultation.books.services import print_now
from consultation.cases.dates import in_force
from consultation.cases.services import decisions, notices, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.cycles import dates, final_rules
from consultation.dossier import verification
from consultation.procedures.amended_rules import AMENDED_RULES
from consultation.publishing import commentary, corrections, pending, services
from proposals import changes, checks, drafts
from rulebook.models import Edition
from rulebook.network import register
from rulebook.network.models import Srt
from tests import guarantees
from tests.consultation.api.calling import Api
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.publishing.test_issuing import KEY, overturn
from tests.forms import filled_in, send, words
from tests.pdfs import text_of
from tests.world import PLANNED, SAMPLE_PAGE
from tprflow.errors import NotAllowed, Refused
from tprflow.files import store

AUGUST, OCTOBER = date(2022, 8, 1), date(2022, 10, 1)


def publish(world, day, *made):
    return services.publish(
        world.admin, services.AmendedEdition(world.book, [world.accepted(*made)], day)
    )


def new_srt():
    return changes.to_srt(KEY, "add", changes.Working(192), known=None)


def misdate(edition, day):
    """As the first release could publish it."""
    Edition.objects.filter(pk=edition.pk).update(in_force_on=day)
    Srt.objects.filter(edition=edition).update(valid_from=day)
    edition.refresh_from_db()


def correct(world, edition, day):
    return corrections.correct(world.admin, edition, in_force_on=day, reason="It was mistyped.")


def offered(world, base):
    page = world.client(world.admin).get(f"/publish/{base.pk}/")
    return page.context["form"]["in_force_on"].value()


def early_final_rules(world):
    """For the timetable that starts on 10 December 2023, while the baseline's is still running."""
    cycling = Cycling(world)
    cycling.issue_draft()
    world.move_to("2022-11-28T10:00")
    return cycling.cycle, final_rules.issue(world.admin, cycling.route_cycle)


@pytest.mark.parametrize(
    ("day", "why"),
    [
        (AUGUST, "It follows version 4.3, which starts on 1 October 2022."),
        (date(2022, 12, 11), "The 2022 Subsidiary timetable ends on 10 December 2022."),
        (date(2031, 1, 1), "The 2022 Subsidiary timetable ends on 10 December 2022."),
    ],
)
def test_an_edition_starts_after_its_base_and_within_its_timetable(world, day, why):
    publish(world, OCTOBER)
    with pytest.raises(Refused) as refusal:
        publish(world, day, world.amendment(230))
    assert str(refusal.value) == f"{why} Give a date from 1 October 2022 to 10 December 2022."
    assert refusal.value.field == "in_force_on"


def test_a_carried_change_is_offered_the_first_day_of_the_later_timetable(world):
    cycle, final = early_final_rules(world)
    case = world.accepted()
    world.publish(case)
    assert offered(world, final) == cycle.change_date
    assert "10 December 2023" in words(world.client(world.admin).get("/"))
    with pytest.raises(Refused, match="2024 Principal timetable starts on 10 December 2023"):
        services.publish(world.admin, services.AmendedEdition(final, [case], PLANNED))


def test_the_offered_date_is_never_before_the_base(world):
    base = publish(world, date(2022, 12, 8))
    world.accepted(world.amendment(230))
    assert offered(world, base) == date(2022, 12, 8)


def test_nothing_is_published_for_a_timetable_that_has_ended(world):
    case = world.accepted()
    world.move_to("2022-12-12T10:00")
    with pytest.raises(Refused, match="timetable ended on 10 December 2022"):
        services.publish(
            world.admin, services.AmendedEdition(world.book, [case], date(2022, 12, 12))
        )
    assert "This timetable has ended" in words(world.client(world.admin).get("/publish/"))
    page = words(world.client(world.planner).get(case.get_absolute_url()))
    assert "Move what was not published to the running timetable" in page

    moved = decisions.consult_again(world.planner, case)
    assert (str(moved.timetable), moved.draft.planned_date) == ("2023 Principal", None)
    assert moved.draft.changes.get().new.cells[-1] == "3#*"
    assert pending.next_editions() == []


def test_a_book_that_outlived_its_timetable_is_amended_into_the_running_one(world):
    world.move_to("2025-01-06T10:00")
    proposal = drafts.put(world.planner, world.baseline, None, [world.amendment()], "A margin")
    statement = drafts.statement_of(world.draft(planned_date=date(2025, 3, 2)).draft)
    drafts.describe(world.planner, proposal, **statement)
    assert str(proposal.timetable) == "2025 Principal"
    assert [one for one in checks.run(proposal.draft) if one.part == "details"] == []
    started = Api(world.metro).post("proposals", edition=world.baseline.pk)
    assert started["timetable"] == "2025-principal"

    notice = notices.Notice(notices.suggested(proposal), procedure=AMENDED_RULES)
    case = submissions.submit(world.planner, proposal, notice)
    world.move_to("2025-01-21T10:00")
    world.decide(case)
    admin = world.client(world.admin)
    assert "Prepare Wessex version 2.1" in words(admin.get("/publish/"))
    assert offered(world, world.baseline) == date(2025, 3, 2)
    address = f"/publish/{world.baseline.pk}/?cases={case.pk}&form=short&in_force_on=2025-03-02"
    assert "Wessex 2025 version 2.1 is published" in words(send(admin, address))

    edition = in_force.on_date(world.route, date(2025, 3, 2)).edition
    assert (edition.version, edition.based_on) == ("2.1", world.baseline)
    assert in_force.on_date(world.route, date(2025, 3, 1)).edition == world.baseline
    assert "version 4.2 of the 2022 rules" in edition.publication.commentary.html
    with pytest.raises(Refused, match="timetable ended"):
        services.timetable_to_amend(world.baseline)
    guarantees.check()


def test_draft_rules_have_no_date_on_their_page_or_in_the_api(world):
    draft = Cycling(world).issue_draft()
    page = words(world.client(world.metro).get(draft.get_absolute_url()))
    assert "Draft Rules are never in force" in page
    assert "In force from" not in page
    listed = Api(world.metro).items("editions")
    assert [one["in_force_on"] for one in listed] == ["2022-05-15", None]


def test_imported_draft_rules_cannot_be_amended_into_force(world):
    text = SAMPLE_PAGE.read_text(encoding="utf-8")
    draft = world.import_text(text, year=2023, version="1.0")
    with pytest.raises(Refused, match="followed by Final Rules"):
        services.timetable_to_amend(draft)


def test_changes_to_imported_draft_rules_are_published_once_final_rules_are_imported(world):
    text = SAMPLE_PAGE.read_text(encoding="utf-8")
    Edition.objects.filter(pk=world.baseline.pk).update(major=3, minor=0)
    world.baseline.refresh_from_db()
    case = world.accepted()
    page = words(world.client(world.admin).get("/publish/"))
    assert "Import the Final Rules as 2022 version 4.0, and then publish these changes" in page
    with pytest.raises(Refused, match="Import the Final Rules"):
        world.publish(case)

    world.import_text(text, version="4.0")
    assert world.publish(case).version == "4.1"
    assert world.entry().cells[-1] == "3#*"


@pytest.mark.parametrize("waiting", ["reversed", "carried"])
def test_what_missed_its_timetable_and_cannot_be_moved_is_set_aside(world, waiting):
    if waiting == "carried":
        early_final_rules(world)
    case = world.accepted()
    world.publish(case)
    if waiting == "reversed":
        overturn(world, case, Ruling("reject"))
    world.move_to("2024-07-01T10:00")
    [book], admin = pending.next_editions(), world.client(world.admin)
    address = f"/publish/clashes/{book.plan[0].change.pk}/{book.timetable.pk}/"
    page = admin.get("/publish/")
    assert f"Set aside {case} change 1 ({waiting})" in words(page)
    assert address in page.text
    assert "propose it for the timetable that is running" in words(admin.get(address))
    assert "can only be set aside" in words(send(admin, address, publish="yes", reason="Late."))

    assert "The change is set aside" in words(send(admin, address, reason="Proposed again."))
    assert pending.backlogs() == []
    assert "timetable has ended" in world.mail_to(world.metro)[-1].body
    guarantees.check()


def test_an_import_on_top_of_a_published_edition_does_not_start_before_it(world):
    publish(world, OCTOBER)
    imported = world.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"), version="4.4")
    assert in_force.start(imported) == OCTOBER
    assert in_force.on_date(world.route, AUGUST).edition == world.baseline


def test_the_page_and_the_api_name_the_same_edition_in_force(world):
    edition, client = publish(world, OCTOBER), world.client(world.metro)
    assert "This version is in force today. Version 4.3 replaces it on 1 October 2022" in words(
        client.get(world.baseline.get_absolute_url())
    )
    assert f"not in force today. {world.baseline} is" in words(
        client.get(edition.get_absolute_url())
    )
    api = Api(world.metro)
    for day, version in (("2022-09-30", "4.2"), ("2022-10-01", "4.3")):
        assert [one["version"] for one in api.items(f"editions?in_force_on={day}")] == [version]


def test_an_admin_corrects_a_date_and_everything_follows(world):
    edition = publish(world, AUGUST, new_srt())
    letter, first_book = commentary.commentary_pdf(edition), print_now(edition, "book.pdf")
    before, address = guarantees.check(), f"{edition.get_absolute_url()}date/"
    admin = world.client(world.admin)

    refused = send(admin, address, in_force_on="2031-01-01", reason="It was mistyped.")
    assert "ends on 10 December 2022" in words(refused)
    assert filled_in(refused)["reason"] == ["It was mistyped."]
    send(admin, address, in_force_on="2022-10-01", reason="It was mistyped.")

    edition.refresh_from_db()
    assert in_force.on_date(world.route, AUGUST).edition == world.baseline
    assert register.latest([KEY])[KEY].valid_from == OCTOBER
    mail = world.mail_to(world.freight)[-1]
    assert mail.subject == "Correction: Wessex 2022 version 4.3 is in force from 1 October 2022"
    assert "1 sectional running time" in mail.body
    for page in ("", "changes/", "files/"):
        text = words(world.client(world.metro).get(f"{edition.get_absolute_url()}{page}"))
        assert "in force from 1 October 2022, not 1 August 2022. Reason: It was mistyped." in text
    [listed] = Api(world.metro).items(f"editions/{edition.pk}/corrections")
    assert (listed["was"], listed["in_force_on"]) == ("2022-08-01", "2022-10-01")
    assert commentary.commentary_pdf(edition) == letter
    assert "from 1 August 2022" in text_of(store.read(first_book))
    assert "from 1 October 2022" in text_of(store.read(print_now(edition, "book.pdf")))
    assert "are intact" in verification.verify()
    guarantees.check(since=before)


def test_a_date_that_is_altered_after_its_correction_fails_verification(world):
    edition = publish(world, AUGUST)
    correct(world, edition, OCTOBER)
    misdate(edition, PLANNED)
    with pytest.raises(Refused, match="The corrected date in event"):
        verification.verify()


def test_a_correction_keeps_the_versions_in_order(world):
    first, second = publish(world, AUGUST), publish(world, OCTOBER, world.amendment(230))
    for edition, day, why in (
        (first, PLANNED, "Version 4.4 follows it"),
        (second, date(2022, 7, 1), "It follows version 4.3"),
        (first, date(2022, 5, 20), "before it is published"),
        (first, AUGUST, "its date already"),
        (world.baseline, AUGUST, "was imported"),
    ):
        with pytest.raises(Refused, match=why):
            correct(world, edition, day)
    with pytest.raises(NotAllowed):
        corrections.correct(world.planner, first, in_force_on=OCTOBER, reason="Mine.")


@pytest.mark.parametrize(
    ("days", "wrong"),
    [((OCTOBER, AUGUST), ["4.4"]), ((date(2031, 1, 1), date(2022, 1, 1)), ["4.3", "4.4"])],
)
def test_dates_that_were_stored_wrong_are_shown_to_an_admin_until_corrected(world, days, wrong):
    editions = [publish(world, AUGUST), publish(world, AUGUST, world.amendment(230))]
    for edition, day in zip(editions, days, strict=True):
        misdate(edition, day)
    with pytest.raises(AssertionError, match="starts before its base"):
        guarantees.check()
    assert [one.version for one in in_force.misdated()] == wrong
    assert f"Correct the date of {editions[1]}" in words(world.client(world.admin).get("/"))
    for edition in in_force.misdated():
        correct(world, edition, OCTOBER)
    assert in_force.misdated() == []
    guarantees.check()


def test_nothing_is_published_on_a_base_that_starts_after_its_timetable(world):
    misdate(publish(world, AUGUST), date(2031, 1, 1))
    with pytest.raises(Refused, match="Correct the earlier version's date first"):
        publish(world, OCTOBER, world.amendment(230))
    assert len(pending.next_editions()) == 1


@pytest.mark.parametrize("day", [date(2023, 12, 3), date(2023, 12, 17)])
def test_final_rules_move_with_their_timetable(world, day):
    cycle, final = early_final_rules(world)
    dates.move_change_date(world.admin, cycle, day=day, reason="Engineering work.")
    final.refresh_from_db()
    assert in_force.start(final) == day
    assert world.mail_to(world.metro)[-1].subject.startswith(f"Correction: {final}")
    guarantees.check()


def test_an_edition_stays_within_a_timetable_that_is_cut_short(world):
    edition = publish(world, date(2022, 12, 8))
    dates.plan(world.admin, date(2022, 12, 4))
    edition.refresh_from_db()
    assert in_force.start(edition) == date(2022, 12, 3)
