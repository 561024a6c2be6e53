from datetime import date
from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from consultation.cases.services import appeals
from consultation.cases.services.outcomes import Ruling
from consultation.publishing import clashes, pending
from consultation.publishing.services import AmendedEdition, preview, publish
from proposals import blank_entries, changes
from rulebook.content import Kind
from rulebook.models import Edition
from rulebook.network import register
from rulebook.srt import SrtKey
from tests.forms import send, words
from tests.world import SAMPLE_PAGE
from tprflow.errors import NotAllowed, Refused, Stale

KEY = SrtKey("Feltham", "Whitton", "", "450", "stop", "stop")


def added_row(world, first):
    anchor = world.entry("any other")
    shape = blank_entries.beside(anchor.content, Kind.JUNCTION_MARGIN)
    cells, working = (first, "Any train", ""), changes.Working(230)
    return changes.to_entry(shape, working, after_id=anchor.entry_id, cells=cells, column=2)


def overturn(world, case, ruling):
    case.refresh_from_db()
    everything = list(case.proposal.current.changes.all())
    lodged = appeals.lodge(world.freight, case, changes=everything, grounds="Wrong.")
    rulings = {change.number: ruling for change in everything}
    appeals.determine(
        world.planner,
        lodged,
        ruling="upheld",
        reference="TTP1",
        determination="So.",
        rulings=rulings,
    )


def test_publishing_amends_adds_and_deletes_in_place_and_leaves_the_old_edition_alone(world):
    before = world.printed()
    case = world.accepted(
        world.amendment(),
        added_row(world, "First new"),
        added_row(world, "Second new"),
        changes.deleting(world.entry("any other")),
        changes.to_srt(KEY, "add", changes.Working(192), known=None),
    )
    edition = world.publish(case)

    assert (edition.version, edition.based_on) == ("4.3", world.baseline)
    assert world.printed() == [
        before[0],
        ("First new", "Any train", "4"),
        ("Second new", "Any train", "4"),
        (*before[2][:2], "3#*"),
        *before[3:],
    ]
    assert [tuple(p.version.cells) for p in world.baseline.placements.all()] == before
    srt = register.latest([KEY])[KEY]
    assert (srt.seconds, srt.valid_from, srt.edition) == (180, date(2022, 12, 4), edition)
    assert world.mail_to(world.charter)[-1].subject == "Wessex 2022 version 4.3 is published"
    assert pending.next_editions() == []


def test_a_preview_leaves_nothing_behind(world):
    order = AmendedEdition(world.book, [world.accepted()], date(2022, 12, 4))
    letter = preview(world.admin, order)
    assert Edition.objects.count() == 1
    assert publish(world.admin, order, seen=letter.fingerprint).version == "4.3"


def test_what_was_previewed_is_what_is_published(world):
    case = world.accepted()
    order = AmendedEdition(world.book, [case], date(2022, 12, 4))
    letter = preview(world.admin, order)
    overturn(world, case, Ruling("amend", 210))
    with pytest.raises(Stale, match="changed since this preview"):
        publish(world.admin, order, seen=letter.fingerprint)


def test_only_an_admin_publishes_and_only_what_was_accepted(world):
    undecided = world.submitted()
    with pytest.raises(NotAllowed):
        publish(world.planner, AmendedEdition(world.book, [undecided], date(2022, 12, 4)))
    with pytest.raises(Stale, match="Nothing from WES-0001 is waiting"):
        world.publish(undecided)


def test_a_baseline_is_frozen_once_an_edition_is_published_on_it(world):
    world.publish(world.accepted())
    with pytest.raises(Refused, match="frozen"):
        world.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"))


@pytest.mark.parametrize(("publish", "value"), [(True, "3½#*"), (False, "3#*")])
def test_a_clash_holds_a_change_back_until_someone_settles_it(world, publish, value):
    first, second = world.accepted(), world.accepted(world.amendment(200))
    with pytest.raises(Refused, match="another proposal here changes it"):
        world.publish(first, second)
    world.publish(first)
    with pytest.raises(Refused, match="Settle the clash"):
        world.publish(second)
    outcome = pending.outcomes().get()
    page = words(
        world.client(world.planner).get(
            f"/publish/clashes/{outcome.change_id}/{world.baseline.timetable_id}/"
        )
    )
    assert all(shown in page for shown in ("2½#*", "3#*", "3½#*"))

    clash = (
        world.route,
        partial(pending.planned_amendments, world.route, world.baseline.timetable),
        outcome.change_id,
    )
    with pytest.raises(NotAllowed):
        clashes.settle(world.metro, *clash, publish=publish, reason="Mine")
    clashes.settle(world.planner, *clash, publish=publish, reason="Compared.")
    if publish:
        world.publish(second)
    assert (world.entry().cells[-1], pending.next_editions()) == (value, [])


def test_an_appeal_that_succeeds_after_publication_leads_to_an_amending_edition(world):
    before = world.printed()
    case = world.accepted(
        world.amendment(),
        added_row(world, "New"),
        changes.deleting(world.entry("terminating trains")),
    )
    world.publish(case)
    overturn(world, case, Ruling("reject"))
    assert world.publish(case).version == "4.4"
    assert world.printed() == before


def test_an_admin_publishes_from_the_preview_page(world):
    case, client = world.accepted(), world.client(world.admin)
    address = f"/publish/{world.book.pk}/?cases={case.pk}&form=short&in_force_on="
    assert "cannot be in force before" in words(client.get(f"{address}2022-01-01"))
    assert "version 4.3 is published" in words(send(client, f"{address}2022-12-04"))
    history = words(world.client(world.metro).get(f"/rules/entries/{world.entry().entry_id}/"))
    assert all(part in history for part in ("3#* Proposal WES-0001", "2½#* Imported from page.txt"))


@pytest.mark.parametrize("replacing", [False, True])
def test_an_older_file_imported_on_top_undoes_published_changes_only_if_asked(world, replacing):
    before = world.printed()
    deletion = changes.deleting(world.entry("terminating trains"))
    world.publish(world.accepted(world.amendment(), added_row(world, "New"), deletion))
    published = world.printed()
    world.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"), version="4.4", replacing=replacing)
    assert (world.book.version, world.printed()) == ("4.4", before if replacing else published)


def test_more_clashes_take_no_more_queries(world):
    def count_after_adding(*values):
        for value in values:
            world.accepted(world.amendment(value))
        with CaptureQueriesContext(connection) as queries:
            laid = pending.planned_amendments(world.route, world.baseline.timetable)
        return sum(item.clashes for item in laid), len(queries)

    clashing, queries = count_after_adding(180, 240)
    assert (clashing, count_after_adding(300)) == (1, (2, queries))
