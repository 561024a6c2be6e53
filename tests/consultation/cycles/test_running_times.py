"""Running times that Draft Rules propose, in the books and in a comparison."""

from dataclasses import replace

import pytest
from lxml import html

from consultation.books import book, comparing
from proposals import changes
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
        for one in comparing.changes(old, new)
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
