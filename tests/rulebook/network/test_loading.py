import gzip
import hashlib
import io
import json
from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from proposals import changes
from rulebook.network import lookup, places, register, timing_loads
from rulebook.network.bplan import BPLAN
from rulebook.network.loads.services import from_path, job_of, upload
from rulebook.network.models import Link, Load, Place, Srt
from tests import needs
from tests.rulebook.network.files import GEOGRAPHY, KEY, load, loc, row, send, tlk, whole
from tests.tprflow.test_archive import zipped
from tests.world import START
from tprflow.errors import NotAllowed, Refused

OTHER = tlk("+03'00", "BROOK COLE")


def held():
    return sorted(Srt.current().values_list("origin", "seconds"))


def command(*arguments):
    out = io.StringIO()
    call_command("import_bplan", *map(str, arguments), stdout=out)
    return out.getvalue()


def test_a_load_is_logged_with_its_counts_and_hash(world):
    data = gzip.compress((GEOGRAPHY + tlk()).encode("cp1252"))
    assert load(world, data).counts == {"LOC": 6, "TLD": 4, "NWK": 6, "TLK": 1}
    [event] = world.events("bplan.loaded")
    assert (event.actor, event.data["sha256"]) == (world.admin, hashlib.sha256(data).hexdigest())


def test_a_newer_file_replaces_only_the_types_that_it_holds(world):
    load(world, GEOGRAPHY + tlk() + OTHER)
    done = load(world, whole(tlk("+05'00")))
    assert held() == [("ASHBY", 300)]
    assert (Place.current().count(), Link.current().count()) == (6, 6)
    assert done.notes == ["SRTs: 1 changed, 1 removed."]


def test_the_same_file_again_writes_nothing(world):
    load(world, tlk() + OTHER)
    assert load(world, tlk() + OTHER).notes == ["SRTs: 2 unchanged."]
    assert Srt.objects.count() == 2


@pytest.mark.parametrize("header", ["", row("PIF", "1")])
def test_an_extract_or_a_file_cut_short_removes_nothing(world, header):
    load(world, GEOGRAPHY)
    done = load(world, header + loc("ASHBY", "Ashby Town"))
    assert (Place.objects.count(), places.resolve("Ashby Town")) == (6, "ASHBY")
    assert "the rest are kept" in done.notes[0]


def test_changes_and_deletions_apply_in_the_order_of_the_file(world):
    load(world, tlk() + OTHER + tlk("+01'00", "COLE DALE"))
    update = [tlk("+09'00", action="C"), tlk("", "BROOK COLE", action="D"), tlk("+06'00")]
    load(world, whole(*update))
    assert held() == [("ASHBY", 360), ("COLE", 60)]


def test_a_reload_keeps_the_row_that_a_change_was_written_against(world):
    load(world, tlk())
    known = register.latest([KEY])[KEY]
    world.draft(changes.to_srt(KEY, "amend", changes.Working(330), known=known))
    assert load(world, whole(OTHER)).state == "done"
    assert register.latest([KEY]) == {}
    [version] = lookup.history(KEY)
    assert (version.srt, version.removed_by.number) == (known, 2)


def test_a_bad_file_changes_nothing_and_is_not_tried_again(world):
    load(world, tlk())
    failed = load(world, tlk("+09'00") + tlk("soon"))
    assert (failed.state, failed.error[:7]) == ("failed", "Line 2:")
    assert held() == [("ASHBY", 270)]
    assert job_of(BPLAN, failed).state == "done"
    assert len(world.events("bplan.failed")) == 1


def test_a_killed_load_is_never_seen_and_the_next_one_clears_up(world, tmp_path):
    def write_then_die(lines, writer):
        BPLAN.write(lines, writer)
        raise SystemExit

    load(world, tlk() + OTHER)
    (tmp_path / "new").write_text(whole(tlk("+09'00")))
    with pytest.raises(SystemExit):
        from_path(world.admin, replace(BPLAN, write=write_then_die), tmp_path / "new")
    assert Srt.objects.count() == 3
    assert held() == [("ASHBY", 270), ("BROOK", 180)]

    with pytest.raises(Refused, match="new is still being loaded"):
        load(world, GEOGRAPHY)
    world.move_to(START + timedelta(minutes=1))
    load(world, GEOGRAPHY)
    assert held() == [("ASHBY", 270), ("BROOK", 180)]
    assert (Srt.objects.count(), Load.objects.get(name="new").state) == (2, "failed")


def test_a_stalled_load_that_wakes_cannot_write_over_its_successor(world, tmp_path):
    def stall_then_write(lines, writer):
        world.move_to(START + timedelta(minutes=1))
        load(world, tlk())
        BPLAN.write(lines, writer)

    (tmp_path / "slow").write_text(tlk("+09'00"))
    with pytest.raises(Refused, match="another import took its place"):
        from_path(world.admin, replace(BPLAN, write=stall_then_write), tmp_path / "slow")
    assert held() == [("ASHBY", 270)]


def test_only_an_admin_loads(world):
    with pytest.raises(NotAllowed):
        upload(world.planner, BPLAN, world.file(world.planner))
    assert world.client(world.planner).post("/network/bplan/").status_code == 403


def test_an_upload_shows_progress_and_then_its_counts(world):
    client = world.client(world.admin)
    file = SimpleUploadedFile("times.txt", tlk().encode())
    assert "<progress" in client.post("/network/bplan/", {"file": file}, follow=True).text
    world.work(slow=True)
    page = client.get("/network/bplan/").text
    assert "TLK 1" in page
    assert "<progress" not in page


def test_the_command_is_not_bound_by_the_limit_on_uploads(world, tmp_path, settings):
    settings.MAX_UPLOAD_MB = 0
    (tmp_path / "b").write_text(tlk())
    assert json.loads(command(tmp_path / "b", "--json"))["counts"] == {"TLK": 1}


def test_the_command_reports_disagreements_and_bad_files(world, tmp_path):
    register.enter(KEY, 300, valid_from=date(2022, 5, 1))
    (tmp_path / "b").write_text(tlk())
    assert "agreed 5, but Bplan has 4½" in command(tmp_path / "b")
    (tmp_path / "b").write_text("")
    with pytest.raises(CommandError, match="b: It is empty"):
        command(tmp_path / "b")


def test_the_real_files_load_one_after_another(world):
    counts = [
        json.loads(command(needs.real_data(f"bplan/{name}"), "--json"))["counts"]
        for name in ("2021-LOC.txt.gz", "2021-NWK.txt.gz", "2021-TLD.txt.gz", "2023-sample.txt")
    ]
    assert counts[:3] == [{"LOC": 11521}, {"NWK": 41734}, {"TLD": 686}]
    assert counts[3] == {"LOC": 50, "NWK": 50, "TLD": 50, "TLK": 50}
    assert Place.current().count() >= 11521
    assert places.candidates("Whitton Junction")[0].tiploc == "WHTTONJ"
    assert places.candidates("March West Jn")[0].tiploc == "MRCHWJN"
    assert timing_loads.resolve("Class 158") == "158//90"


MANY = [loc(f"P{number}", f"Place {number}") for number in range(60)]


@pytest.mark.parametrize(
    ("trailer", "doubt"),
    [
        (row("PIT", "LOC", "60", "0", "0"), "counts 60 LOC records, but it has 55"),
        (row("PIT", "LOC", "55", "0", "0", "TLK", "9", "0", "0"), "counts 9 TLK records"),
        ("PIT\tREF\t0\t0\t0\tLO", "does not count the LOC records"),
    ],
)
@pytest.mark.parametrize("header", ["", row("PIF", "1")])
def test_a_file_that_disagrees_with_its_trailer_removes_nothing(world, header, trailer, doubt):
    load(world, whole(*MANY))
    assert doubt in load(world, header + "".join(MANY[:55]) + trailer).notes[-1]
    assert Place.current().count() == 60


def test_a_zip_of_several_files_loads_those_that_are_bplan(world):
    files = {"about.txt": "Notes", "places.gz": gzip.compress(MANY[0].encode()), "srts": tlk()}
    done = load(world, zipped(files))
    assert (done.counts, done.notes[-1]) == ({"LOC": 1, "TLK": 1}, "Not used: about.txt.")
    assert "one at a time" in load(world, zipped({"a": whole(tlk()), "b": whole(OTHER)})).error


def test_an_upload_says_what_it_will_remove_and_waits_for_a_tick(world):
    load(world, whole(*MANY))
    waiting = send(world, whole(*MANY[:5]))
    client, answer = world.client(world.admin), {"load": waiting.pk, "decision": "load"}
    page = client.get("/network/bplan/").text
    assert "55 removed, 5 unchanged" in page
    assert "remove 55 of the 60 stored locations" in page
    assert "Tick the box" in client.post("/network/bplan/", answer).text
    assert world.client(world.planner).post("/network/bplan/", answer).status_code == 403
    assert Place.current().count() == 60
    client.post("/network/bplan/", {**answer, "confirmed": "on"})
    assert Place.current().count() == 5
    world.work(slow=True)
    assert (Place.objects.count(), len(world.events("bplan.loaded"))) == (5, 2)


def test_a_discarded_or_overtaken_upload_never_takes_effect(world, tmp_path):
    load(world, tlk())
    client, first = world.client(world.admin), send(world, tlk("+09'00"))
    with pytest.raises(Refused, match="Load it or discard it"):
        send(world, OTHER)
    client.post("/network/bplan/", {"load": first.pk, "decision": "discard"})
    second = send(world, tlk("+08'00"))
    (tmp_path / "b").write_text(GEOGRAPHY)
    command(tmp_path / "b")
    for stale in (first, second):
        page = client.post("/network/bplan/", {"load": stale.pk, "decision": "load"}).text
        assert "not waiting any more" in page
    assert held() == [("ASHBY", 270)]


def test_the_command_needs_yes_only_to_remove_much(world, tmp_path):
    file = tmp_path / "b"
    for rows in (MANY, MANY[:49]):
        file.write_text(whole(*rows))
        command(file)
    file.write_text(whole(*MANY[:5]))
    with pytest.raises(CommandError, match=r"remove 44 of the 49 stored locations.*--yes"):
        command(file)
    assert Place.current().count() == 49
    assert command(file, "--yes").startswith("Locations: 44 removed, 5 unchanged.\nLoaded b")


def test_a_no_break_space_is_read_as_a_space(world):
    load(world, loc("ASHBY", "Ashby\xa0Town"))
    assert Place.current().get().name == "Ashby Town"
