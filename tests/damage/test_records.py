"""Bplan and CIF."""

import gzip
import io
from datetime import date
from string import ascii_uppercase

from hypothesis import example, given
from hypothesis import strategies as st

from rulebook.network import pif
from rulebook.network.loads.lines import lines
from rulebook.network.loads.parts import first_records
from rulebook.schedules import cif, sequence, timings
from rulebook.schedules.services import CIF as SOURCE
from tests.damage import harm
from tests.damage.harm import damaged, read_or_refused, tries
from tests.rulebook.network import files
from tests.rulebook.schedules.files import header, record, train
from tests.tprflow.test_archive import zipped
from tprflow.errors import Refused
from tprflow.files import archive

BPLAN = files.whole(
    files.loc("ASHBY", "Ashby"),
    files.loc("COLE", "Cole St. Mary", "D"),
    files.tld("66", "1600 ", "60", "Class 66 at 1600 tonnes", "D", "1600"),
    files.nwk("COLE", "DALE", 5000, "FL", "31-12-2023 23:59:59"),
    files.tlk(),
    files.tlk("+12'00", "BROOK COLE", "-1 25", line="FL ", action="C"),
).encode()
TRAINS = [
    train(
        "A", "ASHBY 2358, BROOK 0005H pathing=1H, COLE 0010/0011 becomes=EMU_ line=FL, DALE 0020"
    ),
    train("A", stp="C", dates="220601220601"),
    train("B", "ELMSTOW 1000, FORD 1005, GOWER 1020", "FR"),
]
CIF = "".join([header(), record("TI", at2="ASHBY", at18="ASHBY"), *TRAINS, record("ZZ")]).encode()


def bplan(data):
    return list(pif.Reader(lines(io.BytesIO(data))))


def trains(data):
    return [one for one in cif.Reader(lines(io.BytesIO(data))) if isinstance(one, cif.Train)]


SOUND_RECORDS = dict(zip(BPLAN.splitlines()[1:-1], bplan(BPLAN), strict=True))
SOUND_TRAINS = dict(zip(map(str.encode, TRAINS), trains(CIF), strict=True))


@tries(150)
@given(damaged(BPLAN))
def test_bplan_keeps_its_undamaged_records_in_order_and_adds_none(data):
    if records := read_or_refused(bplan, data):
        harm.assert_storable(records)
        kept = [SOUND_RECORDS[line] for line in data.splitlines() if line in SOUND_RECORDS]
        assert harm.is_in_order_within(kept, records)
        assert len(records) <= sum(map(data.count, (b"LOC", b"TLD", b"NWK", b"TLK")))


@tries(200)
@given(damaged(CIF))
@example(CIF.replace(b"220501", b"-10501"))
@example(CIF.replace(b"LIFORD", b"LIFO\tD"))
def test_cif_keeps_its_undamaged_trains_and_every_train_can_be_timed(data):
    if not (found := read_or_refused(trains, data)):
        return
    harm.assert_storable(found)
    for text, sound in SOUND_TRAINS.items():
        if b"\n" + text + b"BS" in data or b"\n" + text + b"ZZ" in data:
            assert sound in found or not sound.points
    for one in found:
        assert (
            one.starts_on == "9999-12-31"
            or f"{date.fromisoformat(one.starts_on):%y%m%d}".encode() in data
        )
        if one.points:
            timed = timings.read(one.points, timings.Traction(one.power, one.load, one.speed))
            assert [timing.place for timing in timed] == one.places.split()
            if any(timing.leaves >= timings.DAY for timing in timed):
                assert timings.is_overnight(one.points)


@tries(100)
@given(st.integers(1, len(BPLAN)), st.integers(1, 6))
def test_bplan_that_is_cut_short_or_has_lost_a_record_is_never_trusted(length, lost):
    records = BPLAN.splitlines(keepends=True)
    for data in (BPLAN[:length], b"".join(records[:lost] + records[lost + 1 :])):
        reader = pif.Reader(lines(io.BytesIO(data)))
        if (found := read_or_refused(list, reader)) and len(found) < len(SOUND_RECORDS):
            assert reader.doubt()


@tries(100)
@given(damaged(zipped({"a.msn": "Names", "a.mca.gz": gzip.compress(CIF, mtime=0)})))
def test_a_damaged_download_gives_its_trains_or_is_refused(data):
    def download(data):
        found = first_records(archive.members(io.BytesIO(data), limit_mb=1), cif.RECORD)
        return [trains(member.open().read()) for member in found]

    assert read_or_refused(download, data) in (None, [], [list(SOUND_TRAINS.values())])


@tries(100)
@given(st.integers(0, 25), st.integers(0, 25), st.sampled_from("12"))
def test_an_update_is_accepted_only_if_its_letter_is_the_next(at, step, series):
    last, follows, own = (ascii_uppercase[n % 26] for n in (at, at + step - 1, at + step))
    try:
        update = cif.Header(f"DFROC1{own}", f"DFROC1{follows}", is_update=True)
        sequence.check(update, f"DFROC{series}{last}", None)
    except Refused:
        assert step != 1
    else:
        assert step == 1


def test_two_trains_are_not_spliced_where_the_lines_between_them_are_lost():
    first, second = (text.splitlines(keepends=True) for text in (TRAINS[0], TRAINS[2]))
    assert read_or_refused(trains, "".join(first[:-1] + second[1:]).encode()) is None


def test_the_database_takes_whatever_is_read(world):
    """A load ends as done or as failed in words, never as stopped by an error."""

    @tries(8)
    @given(damaged(BPLAN), damaged(CIF))
    @example(files.loc("LONG", "".join(f"{at * at:x}&" for at in range(380))).encode(), CIF)
    def check(geography, schedules):
        for done in (
            files.load(world, geography or b"?"),
            files.load(world, schedules or b"?", SOURCE),
        ):
            assert done.state in ("done", "failed")
            assert "It was stopped" not in done.error

    check()
    assert "may have been cut short" not in str(files.load(world, CIF, SOURCE).notes)
    assert "may have been cut short" in str(files.load(world, CIF[:-81], SOURCE).notes)
