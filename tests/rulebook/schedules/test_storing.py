import gzip
import io
import json

import pytest
from django.core.management import CommandError, call_command

from rulebook.network import places
from rulebook.schedules import affected
from rulebook.schedules.models import Path, Schedule
from rulebook.schedules.services import CIF
from tests import needs
from tests.rulebook.network import files
from tests.rulebook.schedules.files import header, load, record, train
from tests.tprflow.test_archive import zipped

RUN = "ASHBY 1000, DALE 1020"
FULL = header() + train("A1", RUN) + train("A2", RUN, "IC")


def at_ashby():
    return affected.counts(["ASHBY"])


def command(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out)
    return out.getvalue()


def test_a_full_file_replaces_every_schedule(world):
    load(world, FULL, train("A3", "COLE 1000, DALE 1010"))
    for _ in range(2):
        load(world, header("FILE009"), train("B1", RUN, "XX"))
    assert at_ashby() == {"XX": 1}
    assert (Schedule.objects.count(), Path.objects.count()) == (1, 1)
    assert len(world.events("cif.loaded")) == 3


def test_an_update_revises_and_deletes_in_the_order_of_the_file(world):
    load(world, FULL)
    load(
        world,
        header("FILE002", follows="FILE001"),
        train("A1", action="D", dates="220501", days=""),
        train("A2", action="D"),
        train("A2", RUN, "NW"),
        train("A3", RUN),
        train("A3", RUN, "RV", action="R"),
    )
    assert at_ashby() == {"NW": 1, "RV": 1}
    assert affected.caveat() == ""


@pytest.mark.parametrize(
    ("heading", "cause"),
    [
        (
            header("FILE003", follows="FILE002"),
            "follows FILE002, but the last file loaded was FILE001",
        ),
        (header("FILE001", follows="FILE000"), "loaded already"),
    ],
    ids=["gap", "repeat"],
)
def test_an_update_out_of_sequence_is_refused(world, heading, cause):
    load(world, FULL)
    assert cause in load(world, heading, train("A1", action="D")).error
    assert at_ashby() == {"IC": 1, "ME": 1}


def test_a_failure_after_many_trains_changes_nothing_and_can_be_followed(world):
    load(world, FULL)
    update = header("FILE002", follows="FILE001")
    many = [train(f"N{number:05}", RUN) for number in range(2100)]
    assert load(world, update, train("A1", action="D"), *many, "BS").state == "failed"
    assert Schedule.objects.count() > 2
    assert at_ashby() == {"IC": 1, "ME": 1}
    load(world, update, train("A3", RUN))
    assert at_ashby() == {"ME": 2, "IC": 1}


def test_updates_with_no_full_file_carry_a_warning(world):
    load(world, header("FILE002", follows="FILE001"), train("A1", RUN))
    load(world, header("FILE003", follows="FILE002"), train("A2", RUN))
    assert "only the trains that it changes" in affected.caveat()
    load(world, FULL)
    assert affected.caveat() == ""


def test_cif_names_places_when_there_is_no_bplan(world):
    def place(kind, tiploc, name="", new=""):
        return record(kind, at2=tiploc, at18=name, at72=new)

    load(world, header(), place("TI", "WHTTONJ", "WHITTON JN"), place("TI", "OLD", "OLD YARD"))
    assert places.candidates("Whitton Junction")[0].tiploc == "WHTTONJ"
    renamed = place("TA", "WHTTONJ", "WHITTON JN", "WHTNJN")
    load(world, header("FILE002", follows="FILE001"), renamed, place("TD", "OLD"))
    assert (places.resolve("Whitton Junction"), places.candidates("Old Yard")) == ("WHTNJN", [])


def test_the_command_names_bad_input(world):
    with pytest.raises(CommandError, match="Run import_cif first"):
        command("affected", "ASHBY")
    load(world, FULL)
    assert command("affected", "ashby", "dale", "--from", "2023-01-01", "--json") == "{}\n"
    for arguments, cause in [
        (["NOWHERE"], "No place called"),
        (["ASHBY", "ASHBY"], "two different places"),
        (["ASHBY", "--day", "2022-02-01", "--to", "2022-03-01"], "either --day"),
        (["ASHBY", "--to", "1/2/22"], "not a date"),
        (["ASHBY", "--from", "2022-02-01", "--to", "2022-01-01"], "before the first"),
    ]:
        with pytest.raises(CommandError, match=cause):
            command("affected", *arguments)


def test_the_real_files_load_and_count(world):
    update = needs.real_data("cif/2019-01-update.cif.gz")
    assert json.loads(command("import_cif", update, "--json"))["counts"]["BS"] == 3123
    command("import_cif", needs.real_data("cif/2020-03-extract.mca.gz"))
    assert json.loads(command("affected", "MRCH", "--json")) == {"EM": 22, "LE": 15, "XC": 3}
    assert set(affected.counts(["MANEA"])) == {"LE"}
    assert set(affected.counts(links=[("MANEA", "MRCH")])) == {"EM", "LE", "XC"}
    with pytest.raises(CommandError, match="out of sequence"):
        command("import_cif", update)


EXTRA = train("Z1", RUN, "QQ")


def test_a_file_of_extra_trains_adds_and_leaves_the_sequence_alone(world):
    load(world, FULL)
    assert load(world, EXTRA).notes[0] == "Schedules: 1 added, 2 unchanged."
    assert at_ashby() == {"IC": 1, "ME": 1, "QQ": 1}
    assert "out of sequence" in load(world, header("FILE003", follows="FILE002")).error


def test_a_timetable_keeps_extra_trains_unless_it_comes_with_its_own(world):
    files.load(world, header() + EXTRA, CIF, "extra.ZTR")
    load(world, FULL)
    assert at_ashby() == {"IC": 1, "ME": 1, "QQ": 1}
    files.load(world, zipped({"t.mca": FULL, "t.ztr": train("Z2", RUN, "RR")}), CIF)
    assert at_ashby() == {"IC": 1, "ME": 1, "RR": 1}


def test_the_national_download_loads_as_it_comes(world):
    load(world, header("FILE000"), train("B1", RUN, "XX"))
    download = {
        "tt/T1.ZTR": "/!! Start of file\n" + EXTRA,
        "tt/T1.REJ": train("R1", RUN, "RJ"),
        "tt/T1.TSI": "TAM,ME,IC,5,\n",
        "tt/T1.MCA.gz": gzip.compress(FULL.encode()),
        "tt/guide.pdf": "%PDF-1.4",
        "tt/T1.SET": "",
    }
    done = files.load(world, zipped(download), CIF)
    assert at_ashby() == {"IC": 1, "ME": 1, "QQ": 1}
    assert done.notes[-1] == "Not used: T1.REJ, T1.TSI, guide.pdf and T1.SET."


@pytest.mark.parametrize(
    ("download", "cause"),
    [
        ({"a.mca": FULL, "b.mca": FULL}, "a.mca and b.mca are each a full timetable"),
        ({"a.msn": "Names", "b.flf": "END"}, "None of the 2 files in the zip is CIF"),
        ({"a.mca": FULL, "a.ztr": EXTRA[:-81]}, "a.ztr: Line 1"),
    ],
)
def test_a_zip_that_cannot_be_loaded_says_why(world, download, cause):
    assert cause in files.load(world, zipped(download), CIF).error
    assert not affected.is_loaded()


@pytest.mark.parametrize(
    ("last", "update", "follows"),
    [
        (("DFROC2C", ""), ("DFROC1D", "DFROC1C"), True),
        (("DFROC2Z", ""), ("DFROC1A", "DFROC1Z"), True),
        (("DFROC1Z", ""), ("DFROC1A", " "), True),
        (("DFROC2C", "", "060522"), ("DFROC1Y", "DFROC1X", "070522"), True),
        (("DFROC2C", ""), ("DFROC1E", "DFROC1D"), False),
        (("DFROC2Y", ""), ("DFROC1A", "DFROC1Z"), False),
        (("DFROC2C", ""), ("DFROC1C", "DFROC1B"), False),
        (("DFROC2C", ""), ("DFXYZ1D", "DFXYZ1C"), False),
        (("DFROC2C", "", "060522"), ("DFROC1D", "DFROC1C", "120522"), False),
        (("DFROC1C", "", "060522"), ("DFROC1D", "DFROC1C", "020622"), False),
    ],
)
def test_daily_updates_follow_the_weekly_file(world, last, update, follows):
    load(world, header(*last), train("A1", RUN))
    done = load(world, header(*update), train("A2", RUN))
    assert (done.state == "done", "out of sequence" in done.error) == (follows, not follows)


def test_only_a_timetable_that_loses_many_trains_needs_yes(world, tmp_path):
    def timetable(letter, count, dates="220501221210", extracted="010522"):
        trains = [train(f"{letter}{number:05}", RUN, dates=dates) for number in range(count)]
        (tmp_path / "t").write_text(header(extracted=extracted) + "".join(trains))
        return tmp_path / "t"

    command("import_cif", timetable("A", 40))
    assert "2 removed, 38 unchanged" in command("import_cif", timetable("A", 38))
    command("import_cif", timetable("A", 40, "220601221210"))
    command("import_cif", timetable("B", 40, "221211230520", "111222"))
    for other_trains_or_few in (("C", 40), ("C", 2, "240101240601", "010124")):
        with pytest.raises(CommandError, match=r"remove 40 of the 40 stored schedules.*--yes"):
            command("import_cif", timetable(*other_trains_or_few))
    command("import_cif", tmp_path / "t", "--yes")
    assert at_ashby() == {"ME": 2}


def test_a_train_is_counted_on_the_day_that_it_gets_there(world):
    late = "ASHBY 2340, BROOK 2358/0002, COLE 0010/0011, DALE 0030"
    long = "ASHBY 2200, BROOK 0900, FORD 2100, DALE 0100"
    fridays = {"days": "0000100"}
    load(
        world,
        train("A1", late, **fridays),
        train("A1", stp="C", dates="220513220513"),
        train("A2", long, "ZZ", dates="220520220520", **fridays),
    )

    def days(*where):
        return [
            day
            for day in (6, 7, 8, 13, 14, 20, 21, 22)
            if json.loads(command("affected", *where, "--day", f"2022-05-{day:02}", "--json"))
        ]

    assert days("ASHBY") == days("ASHBY", "BROOK") == [6, 20]
    assert days("BROOK") == [6, 20, 21]
    assert days("COLE") == days("COLE", "DALE") == [7, 21]
    assert days("DALE") == [7, 21, 22]
