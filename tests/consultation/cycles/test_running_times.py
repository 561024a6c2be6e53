"""Running times that Draft Rules propose, in the books and in a comparison."""

from dataclasses import replace
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse
from lxml import html

from consultation.books import book, comparison
from consultation.dossier import verification
from proposals import changes
from proposals.models import Change
from rulebook.network import register
from tests.consultation.books.reading import words_of_html
from tests.forms import words
from tests.rulebook.network.files import GEOGRAPHY, KEY, load

ROW = "Ashby (ASHBY) Brook Jn (BROOK) {} stop to pass {}"


@pytest.fixture
def draft(world, cycling):
    """Neither running time is in the register. The proposer states the old value of each."""
    load(world, GEOGRAPHY)
    keys, working = (
        [replace(KEY, timing_load=name) for name in ("150", "170")],
        changes.Working(180),
    )
    cycling.propose(
        *(changes.to_srt(key, "amend", working, known=None, current_s=150) for key in keys)
    )
    return cycling.issue_draft()


def text(edition):
    return " ".join(words_of_html(book.as_html(edition)).split())


def values(old, new):
    return [
        (one.key.timing_load, one.old.seconds, one.new.seconds)
        for one in comparison.changes(old, new)
    ]


def test_draft_rules_print_and_mark_the_running_times_that_they_propose(world, draft):
    assert ROW.format("150", "2½ 3 Proposed") in text(draft)
    assert "In force from 10" not in text(draft)
    annotated = book.as_html(draft, against=world.baseline)
    assert annotated.count("<td><del>2½</del></td><td><ins>3</ins></td>") == 2


def test_a_comparison_has_them_as_amended_with_their_proposal(world, draft):
    page = world.client(world.metro).get(f"{draft.get_absolute_url()}compare/")
    assert words(page).count("Ashby to Brook Jn: running time amended") == 2
    assert words(page).count("Proposal WES-0001") == 2
    assert "in the register" not in words(page)


def test_final_rules_differ_from_the_draft_only_where_it_was_not_followed(world, cycling, draft):
    kept, dropped = cycling.changes()
    cycling.rule("accept", [kept])
    cycling.rule("reject", [dropped])
    final = cycling.issue_final()
    assert values(draft, final) == [("170", 180, 150)]
    assert values(world.baseline, final) == [("150", 150, 180)]
    assert values(draft, world.baseline) == [("150", 180, 150), ("170", 180, 150)]
    assert ROW.format("150", "2½ 3 10 December 2023") in text(final)
    assert " 170 " not in text(final)
    annotated = book.as_html(final, against=draft)
    assert ("<td>150</td>" in annotated, "<del>170</del>" in annotated) == (True, True)

    client = world.client(world.metro)
    page = client.get(f"{final.get_absolute_url()}compare/", {"old": "2022-4.2"})
    [link] = html.fromstring(page.text).xpath("//a[starts-with(., 'See it in the register')]/@href")
    assert "Ashby to Brook Jn" in words(client.get(link))


def test_their_places_are_named_in_mail_on_pages_and_in_a_reply(world, cycling, draft):
    change = cycling.changes()[0]
    world.submitted(changes.to_srt(KEY, "add", changes.Working(192), known=None))
    notice = world.mail_to(world.freight)[-1].body
    cycling.respond(world.freight, {change: ("object", "Too slow.")})
    cycling.rule(answer="It was timed.")
    final = cycling.issue_final()
    client = world.client(world.freight)
    shown = [
        final.letters.get(organisation=world.freight.organisation).document.html,
        words(client.get(reverse("publishing:changes", args=final.address))),
        words(client.get(change.revision.proposal.get_absolute_url())),
        notice,
    ]
    assert [("Ashby to Brook Jn" in one, "ASHBY to BROOK" in one) for one in shown] == [
        (True, False)
    ] * 4
    assert ["Ashby (ASHBY)" in one and "Brook Jn (BROOK)" in one for one in shown] == [True] * 4
    assert change.new.cells[:2] == ("ASHBY", "BROOK")
    assert verification.first_fault() is None


def test_a_deleted_running_time_is_named_though_its_row_came_from_the_register(world):
    load(world, GEOGRAPHY)
    known = register.enter(KEY, 150, valid_from=world.baseline.published_on)
    world.publish(world.accepted(changes.to_srt(KEY, "delete", changes.Working(), known=known)))
    page = world.client(world.freight).get(reverse("publishing:changes", args=world.book.address))
    cells = html.fromstring(page.text).xpath("//table//td")
    assert {"Ashby (ASHBY)", "Brook Jn (BROOK)"} <= {cell.text_content() for cell in cells}


def test_naming_the_places_of_a_stored_change_leaves_its_digest_alone(cycling, draft):
    Change.objects.update(link_name="")
    import_module("proposals.migrations.0003_change_link_name").name_links(apps, None)
    assert [one.link_name for one in cycling.changes()] == ["Ashby to Brook Jn"] * 2
    Change.objects.update(link_name="Renamed")
    assert verification.first_fault() is None
