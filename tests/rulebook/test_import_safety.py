"""An import says what it will do, merges part of a book, and loses nothing unless confirmed."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from proposals import changes
from rulebook import editions, imports, routes
from rulebook.models import Edition, Route
from rulebook.readers.formats import read_book
from rulebook.review import uploads
from tests.consultation.api.calling import Api, fault
from tests.forms import send, words
from tests.rulebook.test_importing import ANOTHER_PAGE, HEADER, PAGE, identities, planned, real
from tprflow.errors import Refused

PLACES = [
    f"{start}{end}" for start in ("Ald", "Bram", "Cor", "Dun") for end in ("by", "ton", "ley")
]


def stations(places):
    tables = (
        f"{one}\n\nDwell Time\nTo {one} bay        1\nFrom {one} yard     2\n" for one in places
    )
    return HEADER + "\n\n".join(tables)


@pytest.fixture
def run(world, tmp_path):
    def run(text, *arguments):
        (tmp_path / "book.txt").write_text(text, encoding="utf-8")
        out, err = StringIO(), StringIO()
        call_command("import_rules", tmp_path / "book.txt", *arguments, stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    return run


def preview_of(world, text):
    reading = uploads.start(world.admin, world.file(world.admin, "book.txt", text.encode()))
    return f"/rules/import/{reading.pk}/"


@pytest.mark.parametrize("where", [{"version": "4.3"}, {"year": 2023}])
@pytest.mark.parametrize("part", [PLACES[5:6], PLACES[:8], PLACES[3:]])
def test_part_of_a_book_merges_into_the_whole(world, part, where):
    whole = world.import_text(stations(PLACES), replacing=True)
    text = stations(part).replace(f"{PLACES[5]} bay        1", f"{PLACES[5]} bay        3")
    plan = planned(text, **where)
    assert (plan.added, len(plan.changed), plan.removed, plan.warnings) == ([], 1, [], [])
    later = world.import_text(text, **where)
    assert list(identities(later).values()) == list(identities(whole).values())


def test_a_proposal_outlives_a_page_imported_as_a_new_version(world):
    case = world.accepted()
    world.import_text(ANOTHER_PAGE, version="4.3")
    assert world.publish(case).version == "4.4"
    assert world.entry().seconds == 180


def test_a_whole_book_that_lacks_much_needs_confirming(world):
    world.import_text(stations(PLACES), replacing=True)
    assert planned(stations(PLACES[:4] + PLACES[5:]), version="4.3").warnings == []
    book = read_book(stations(PLACES[:4] + PLACES[7:]).encode())
    to = imports.destination(book, version="4.3")
    with pytest.raises(Refused, match="remove 6 of the book’s 24 entries"):
        imports.import_book(world.admin, world.file(world.admin), book, to)


def test_an_old_file_never_reverts_published_changes_however_often_it_comes(world):
    deletion = changes.deleting(world.entry("terminating trains"))
    world.publish(world.accepted(world.amendment(), deletion))
    published = world.printed()
    for version in ("4.4", "4.4", "4.5", "4.6"):
        plan = planned(PAGE, version=version)
        assert (plan.kept, plan.differences, plan.warnings) == (2, [], [])
        world.import_text(PAGE, version=version)
        assert world.printed() == published
    assert "undo 2 published changes" in planned(PAGE, version="4.7", replacing=True).warnings[0]
    assert planned(PAGE.replace("2½#*", "5#*"), version="4.7").warnings == [
        "It would undo 1 published change, at Whitton Junction."
    ]


def test_a_real_page_or_old_book_leaves_the_published_book_whole(world):
    page, whole = real("page-wessex-146"), real("wessex")
    world.import_text(whole, year=2022, replacing=True)
    margin = editions.versions_in(world.book).filter(location="Whitton Junction", seconds=150)[0]
    world.publish(world.accepted(world.amendment(entry=margin)))
    world.import_text(whole, year=2022, version="4.4")
    for text, where in ((page, {"year": 2072}), (whole, {"year": 2022, "version": "4.5"})):
        plan = planned(text, **where)
        assert (plan.kept, plan.differences) == (1, [])


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (PAGE, ["--year=2072"], "2072 is an unlikely year"),
        (PAGE, ["--year=2002"], "2002 is an unlikely year"),
        (PAGE, ["--route=Wesex"], "Did you mean Wessex?"),
        (ANOTHER_PAGE, ["--replace"], "It would remove"),
    ],
    ids=range(4),
)
def test_the_command_needs_yes_for_a_warning(world, run, text, options, warning):
    with pytest.raises(CommandError, match=f"{warning}.*add --yes"):
        run(text, *options)
    assert len(world.events("edition.imported")) == 1
    out, err = run(text, *options, "--yes", "--json")
    assert json.loads(out)
    assert "The import would" in err
    assert warning in world.events("edition.imported")[1].summary


def test_the_command_asks_on_a_terminal(world, run, monkeypatch):
    typed = StringIO("\ny\n")
    typed.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", typed)
    with pytest.raises(CommandError, match="Nothing was changed"):
        run(PAGE, "--year=2072")
    assert "Go ahead?" in run(PAGE, "--year=2072")[1]
    assert Edition.objects.count() == 2


def test_a_first_import_needs_no_confirmation(world, run):
    assert "Check the year" in run(PAGE, "--route=Anglia", "--year=2072")[0]
    assert planned(PAGE, route="Anglia", year=2072).warnings == [
        "The file’s running header is for Wessex, not Anglia."
    ]


def test_a_dry_run_says_what_would_change(world, run):
    assert "1 added, 0 changed and 0 removed" in run(ANOTHER_PAGE, "--dry-run")[0]
    assert len(world.events("edition.imported")) == 1


def test_the_page_shows_a_changed_destination_before_importing_and_names_the_loss(world):
    client, address = world.client(world.admin), preview_of(world, ANOTHER_PAGE)
    held = len(world.printed())
    page = send(client, address, replacing="on", confirmed="on")
    assert "differs from the one you were shown" in words(page)
    assert f"version 4.2, and remove {held} of the book’s {held} entries" in words(page)
    page = send(client, address, page=page)
    assert "Confirm this to go on" in words(page)
    assert len(world.printed()) == held
    send(client, address, page=page, confirmed="on")
    assert len(world.printed()) == 1


def test_the_api_previews_and_needs_confirming(world):
    admin = Api(world.admin)
    address = f"imports/{admin.post('imports', file=admin.upload('a.txt', PAGE.encode()))['id']}"
    preview = admin.post(f"{address}/preview", year=2072)
    assert (preview["removed"], len(preview["warnings"])) == (0, 1)
    refusal = admin.send("POST", f"{address}/finish", {"year": 2072})
    assert fault(refusal) == (422, "refused", "confirmed")
    assert admin.post(f"{address}/finish", year=2072, confirmed=True)["kind"] == "baseline"


def test_a_close_name_suggests_the_existing_route(world):
    for name in ("Kent & HS1", "London North Eastern"):
        routes.save(world.admin, Route(), name=name)
    for name in ("Kent", "Kent and HS1", "Knet", "LNE", "Wessex Route", "Angila"):
        assert len(routes.close_to(name)) == 1, name
    for name in ("Sussex", "London North Western", "Western", "The"):
        assert routes.close_to(name) == [], name
    client = world.client(world.admin)
    assert "Preview it as Kent & HS1" in words(client.get(f"{preview_of(world, PAGE)}?route=Kent"))
    page = send(client, "/manage/routes/new/", name="Kent")
    assert "Did you mean Kent & HS1?" in words(page)
    assert "Saved Kent." in words(send(client, "/manage/routes/new/", page=page, is_separate="on"))
