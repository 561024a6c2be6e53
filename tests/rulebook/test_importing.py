import json
import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from rulebook import editions, imports
from rulebook.models import Edition, EntryVersion
from rulebook.readers.formats import read_book
from tests.needs import real_data
from tests.world import SAMPLE_PAGE
from tprflow.errors import NotAllowed, Refused

PAGE = SAMPLE_PAGE.read_text(encoding="utf-8")
HEADER = PAGE[: PAGE.index("Whitton Junction")]
ANOTHER_PAGE = f"{HEADER}Staines\n\nDwell Time\nAll trains                    1\n"


def identities(edition):
    return {version.content.cells: version.entry_id for version in editions.versions_in(edition)}


def planned(text, *, replacing=False, **where):
    book = read_book(text.encode())
    return imports.plan(book, imports.destination(book, **where), replacing=replacing)


def real(name):
    return real_data(f"rules/{name}.txt").read_text(encoding="utf-8")


def command(*arguments):
    out = StringIO()
    call_command("import_rules", *map(str, arguments), stdout=out)
    return out.getvalue()


def test_importing_a_file_again_makes_no_new_version(world):
    before = EntryVersion.objects.count(), identities(world.baseline)
    assert world.import_text(PAGE) == world.baseline
    assert (EntryVersion.objects.count(), identities(world.baseline)) == before


def test_a_page_added_to_a_baseline_removes_nothing(world):
    before = world.printed()
    world.import_text(ANOTHER_PAGE)
    assert world.printed() == [*before, ("All trains", "1")]


def test_replacing_a_baseline_leaves_only_the_file_and_spares_proposals(world):
    proposal = world.submitted().proposal
    world.import_text(ANOTHER_PAGE, replacing=True)
    assert world.printed() == [("All trains", "1")]
    assert proposal.current.changes.get().old.seconds == 150


def test_a_later_version_keeps_identities_and_says_what_differs(world):
    text = PAGE.replace("2½#*", "4#*").replace("platform staff", "station staff")
    text = re.sub(r"Other trains.*\n", "", text).replace("\nFeltham\n", "\nFeltham Central\n")
    plan = planned(text, version="4.3")
    assert [one.content.cells for one in plan.removed] == [("Other trains", "½")]
    assert (len(plan.added), len(plan.changed)) == (0, 3)
    later = world.import_text(text, version="4.3")
    assert set(identities(later).values()) < set(identities(world.baseline).values())
    assert len(editions.differences(world.baseline, later)) == 4


def test_a_baseline_is_frozen_once_a_version_is_published_on_it(world):
    world.publish(world.accepted())
    with pytest.raises(Refused, match=r"frozen: Wessex 2022 version 4\.3 was published on top"):
        world.import_text(ANOTHER_PAGE)
    with pytest.raises(Refused, match="was published here"):
        world.import_text(ANOTHER_PAGE, version="4.3")


def test_only_an_admin_imports(world):
    book = read_book(PAGE.encode())
    with pytest.raises(NotAllowed):
        imports.import_book(
            world.planner, world.file(world.planner), book, imports.destination(book)
        )


def test_each_real_page_becomes_a_baseline_of_its_own(world):
    wessex, scotland = (
        world.import_text(real(f"page-{n}")) for n in ("wessex-146", "scotland-197")
    )
    assert (str(wessex), wessex.placements.count()) == ("Wessex 2024 version 4.2", 22)
    assert (str(scotland), scotland.placements.count()) == ("Scotland 2024 version 4.0", 16)


def test_a_real_page_and_its_whole_book_make_one_book_in_either_order(world):
    page, whole = real("page-wessex-146"), real("wessex")
    edition = world.import_text(page)
    first = set(identities(edition).values())
    world.import_text(whole)
    stored = list(editions.versions_in(edition))
    assert [one.content for one in stored] == read_book(whole.encode()).entries
    assert first < {one.entry_id for one in stored}

    assert planned(page).differences == []
    [(old, new)] = planned(page.replace("2½#*", "4#*")).differences
    assert (old.seconds, new.seconds, new.line_of_route) == (150, 240, old.line_of_route)

    later = planned(whole.replace("2½#*", "4#*").replace("Class 701", "Class 702"), version="4.3")
    assert (later.added, later.removed) == ([], [])
    assert (new, stored[[one.content for one in stored].index(old)]) in later.changed


def test_the_command_stores_a_book_where_it_is_told(world):
    printed = command(SAMPLE_PAGE, "--route", "Kent", "--year", 2025, "--edition", "2")
    assert "3 junction margins" in printed
    assert editions.find("Kent", 2025, "2.0").placements.count() == len(world.printed())


def test_a_dry_run_prints_entries_with_their_footnotes_and_stores_nothing(world):
    entries = json.loads(command(SAMPLE_PAGE, "--dry-run", "--json", "--year", 2030))
    [margin] = [entry for entry in entries if entry["seconds"] == 150]
    assert (margin["location"], margin["line_of_route"]) == ("Whitton Junction", None)
    assert len(margin["footnotes"]) == 2
    assert Edition.objects.count() == 1


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (None, [], "No such file"),
        ("", [], "is empty"),
        ("Dear all, lunch is at noon.", [], "does not look like a rule book"),
        (PAGE.removeprefix(HEADER), [], "its route, year and version. Use --route"),
        (PAGE, ["--edition", "four"], "not a version"),
        (PAGE, ["--year", 0], "between 1990 and 2100"),
        (PAGE, ["--route", "???"], "needs letters"),
    ],
    ids=range(7),
)
def test_the_command_names_the_cause_of_bad_input(world, tmp_path, content, options, cause):
    file = tmp_path / "book.txt"
    if content is not None:
        file.write_text(content, encoding="utf-8")
    with pytest.raises(CommandError, match=cause):
        command(file, *options)
    assert Edition.objects.count() == 1
