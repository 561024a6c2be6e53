import pytest

from rulebook.schedules import cif, timings
from tests.rulebook.schedules.files import header, record, train
from tprflow.errors import Refused

TRAIN = train("A1", "ASHBY 1000, BROOK 1005H, DALE 1020")


def times(points):
    [read] = cif.Reader(train("A1", points).splitlines())
    return timings.read(read.points, timings.Traction(read.power, read.load, read.speed))


def test_halves_allowances_and_changes_on_the_way_are_read():
    a, b, c = times("ASHBY 1000 pathing=1H, BROOK 1005H/1006 becomes=D__1600060 line=SL, DALE 1020")
    assert (a.allowances, b.arrives - a.leaves, b.leaves - b.arrives) == (90, 330, 30)
    assert (str(a.traction), str(b.traction), b.line) == ("DMU E 090", "D 1600 060", "SL")
    assert [one.is_call for one in (a, b, c)] == [False, True, False]


def test_only_a_large_drop_in_time_is_midnight():
    read = times("A 2350, B 2349H, C 2359/0001, D 0010")
    assert [one.leaves - read[0].leaves for one in read] == [0, -30, 660, 1200]


def test_the_eighth_character_of_a_place_is_not_part_of_its_tiploc():
    [read] = cif.Reader(train("A1", "CLPHMJ1 1000, CLPHMJ12 1020").splitlines())
    assert read.places == "CLPHMJ1 CLPHMJ1"


def test_stray_records_are_counted_and_skipped():
    lines = TRAIN.splitlines()
    lines[3:3] = ["/ a comment", ""]
    reader = cif.Reader([header(), lines[-1], *lines, lines[-2], record("ZZ")])
    assert list(reader)[1:] == list(cif.Reader(TRAIN.splitlines()))
    assert (reader.strays, reader.first_stray) == (3, 2)
    assert reader.counts == {"HD": 1, "BS": 1, "BX": 1, "LO": 1, "LI": 1, "LT": 1, "ZZ": 1}


def test_trailing_spaces_do_not_matter():
    [read] = cif.Reader(line.rstrip() for line in TRAIN.splitlines())
    assert timings.read(read.points, timings.Traction("DMU", "E", "090")) == times(
        "ASHBY 1000, BROOK 1005H, DALE 1020"
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TRAIN.replace("1005H", "2505H"), "Line 2, schedule A10000: .*LIBROOK"),
        (TRAIN.replace("220501", "221301"), "Line 2.*not a date"),
        (TRAIN.replace("1111111", "11x1111"), "Line 2.*days"),
        (TRAIN[:-81], "Line 2.*cut short"),
        (TRAIN[:81], "Line 2.*cut short"),
        (TRAIN[:40], "Line 2.*column 80"),
        (TRAIN + header(), "Line 7 is a header"),
    ],
    ids=["time", "date", "days", "no end", "no points", "half a line", "two files"],
)
def test_a_malformed_schedule_is_reported_with_its_line(text, cause):
    with pytest.raises(Refused, match=cause):
        list(cif.Reader((header() + text).splitlines()))


def test_another_kind_of_file_is_refused():
    with pytest.raises(Refused, match="not a CIF file"):
        list(cif.Reader(["LOC\tA\tASHBY", "TIME,PLACE"]))
