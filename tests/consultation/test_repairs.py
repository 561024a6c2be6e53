"""Undoing an import, and merging or removing a route."""

import pytest

from consultation.books import services as printing
from consultation.following.models import Follow
from consultation.repairs import imports, routes
from consultation.search import index
from proposals import drafts
from rulebook import editions
from rulebook.models import Edition, Entry, EntryVersion, Route, RuleImport, Timetable
from rulebook.review.services import counts
from tests import guarantees
from tests.forms import send, words
from tests.rulebook.test_importing import ANOTHER_PAGE, PAGE, identities
from tests.rulebook.test_review import MISREAD
from tprflow.errors import Refused
from tprflow.jobs.models import Job


def undo(world, edition):
    imports.undo_import(world.admin, edition, reason="")


def stored():
    models = (Edition, Entry, EntryVersion, RuleImport, Timetable)
    return [set(model.objects.values_list("pk", flat=True)) for model in models]


def finds(world, text):
    index.catch_up()
    return "/rules/entries/" in world.client(world.planner).get(f"/search/?q={text}").text


def test_undoing_a_new_version_leaves_everything_as_it_was(world):
    case, before = world.accepted(), stored()
    wrong = world.import_text(ANOTHER_PAGE, year=2072)
    printing.order_printing(wrong)
    assert finds(world, "Staines")
    client, address = world.client(world.admin), f"{wrong.get_absolute_url()}undo/"
    assert "Tick the box" in words(send(client, address))
    assert "is removed" in words(send(client, address, confirmed="on", reason="Wrong year."))
    assert stored() == before
    assert not finds(world, "Staines")
    [event] = world.events("import.undone")
    assert "remove Wessex 2072 version 4.2" in event.summary
    world.work(slow=True)
    assert not Job.objects.exclude(error="").exists()
    assert world.publish(case).version == "4.3"
    guarantees.check(caught_up=False)


def test_imports_into_one_version_are_undone_one_at_a_time(world):
    first = world.printed(), identities(world.baseline)
    world.import_text(MISREAD)
    second = world.printed()
    world.import_text(ANOTHER_PAGE, replacing=True)
    assert not finds(world, "Whitton")
    undo(world, world.baseline)
    assert world.printed() == second
    assert finds(world, "Whitton")
    undo(world, world.baseline)
    assert (world.printed(), identities(world.baseline)) == first
    undo(world, world.baseline)
    assert stored() == [set()] * 5


def test_imports_stored_without_what_went_before_are_undone_together(world):
    world.import_text(ANOTHER_PAGE)
    RuleImport.objects.update(versions_before=None)
    undo(world, world.baseline)
    assert not Edition.objects.exists()


def test_a_mistyped_year_can_be_undone_after_the_right_one_is_imported(world):
    wrong = world.import_text(PAGE, route="Anglia", year=2072)
    right = world.import_text(PAGE, route="Anglia")
    held = identities(right)
    undo(world, wrong)
    assert identities(right) == held
    assert {one.source.edition for one in editions.versions_in(right)} == {right}


def test_an_import_that_has_been_built_on_stays(world):
    later = world.import_text(ANOTHER_PAGE, version="4.3")
    with pytest.raises(Refused, match=r"version 4\.3 holds entries from this import"):
        undo(world, world.baseline)
    draft = world.draft(world.amendment(entry=world.entry("staines dwell time")))
    with pytest.raises(Refused, match="the book for 1 draft proposal"):
        undo(world, later)
    drafts.discard(world.planner, draft)
    undo(world, later)
    case = world.accepted()
    page = world.client(world.admin).get(f"{world.baseline.get_absolute_url()}undo/")
    assert "This cannot be done. It is the book for WES-0001." in words(page)
    published = world.publish(case)
    for edition in (world.baseline, published):
        with pytest.raises(Refused, match="frozen"):
            undo(world, edition)


def test_a_merged_route_brings_its_page_its_doubts_and_its_people(world):
    held = identities(world.baseline)
    book = world.import_text(MISREAD, route="Wesex", version="4.3")
    slip, doubts = book.route, counts(book)["open"]
    slip.planners.add(world.other_planner)
    Follow.objects.create(user=world.metro, route=slip)
    client, address = world.client(world.admin), f"/manage/routes/{slip.pk}/merge/"
    page = client.get(f"{address}?into={world.route.pk}")
    assert "0 removed since Wessex 2022 version 4.2" in words(page)
    send(client, f"{address}?into={world.route.pk}", confirmed="on")
    assert not Route.objects.filter(name="Wesex").exists()
    assert held.items() < identities(world.book).items()
    assert counts(world.book)["open"] == doubts > 0
    assert world.route.is_planned_by(world.other_planner)
    assert Follow.objects.get().route == world.route
    assert finds(world, "Whitton")
    guarantees.check(caught_up=False)


def test_a_route_is_removed_with_its_books_and_discarded_drafts(world):
    world.import_text(ANOTHER_PAGE, version="4.3")
    drafts.discard(world.planner, world.draft())
    assert finds(world, "Whitton")
    client = world.client(world.admin)
    page = send(client, f"/manage/routes/{world.route.pk}/remove/", confirmed="on")
    assert "Removed Wessex." in words(page)
    assert not finds(world, "Whitton")
    index.rebuild()
    assert world.import_text(PAGE).route.slug == "wessex"
    guarantees.check(caught_up=False)


def test_a_route_with_a_proposal_stays(world):
    world.submitted()
    with pytest.raises(Refused, match=r"cannot be removed\. It has WES-0001"):
        routes.remove(world.admin, world.route)
    with pytest.raises(Refused, match=r"cannot be merged into another route\. It has WES-0001"):
        routes.merge(world.admin, world.route, Route.objects.get(name="Anglia"))


def test_a_book_cannot_be_merged_into_a_frozen_version(world):
    world.publish(world.accepted())
    slip = world.import_text(ANOTHER_PAGE, route="Wesex").route
    page = world.client(world.admin).get(f"/manage/routes/{slip.pk}/merge/?into={world.route.pk}")
    assert "is frozen" in words(page)
    assert "remove the route instead" in words(page)
