import io
import json

import pytest
from django.core.management import CommandError, call_command

from rulebook.network import places
from rulebook.schedules import affected
from rulebook.schedules.models import Path, Schedule
from tests import needs
from tests.rulebook.schedules.files import header, load, record, train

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
