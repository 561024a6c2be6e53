"""Change sheets, observed times, response sheets, timing points and searches."""

import re

import pytest
from hypothesis import example, given

from consultation.cycles import sheet
from consultation.search import queries, terms
from consultation.tovr import timing_points
from proposals.methodology import bulk, observed
from proposals.methodology.calculators import calculate
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.cycles.test_representations import stances_in
from tests.damage import harm
from tests.damage.harm import damaged, mistyped, read_or_refused, tries
from tprflow.files.table import read_table, write_csv

SRTS = write_csv(bulk.TEMPLATE_HEADER, bulk.EXAMPLE_ROWS)[3:]
SRT_HEADER, SRT_ROWS = SRTS.split(b"\n", 1)
RUNS = "Train,Date,Location,Arr,Pass,Dep,WTA\n" + "".join(
    f"1A{hour},2022-05-23,{row.format(h=hour)}\n"
    for hour in (10, 11, 12)
    for row in ("A,,,{h}:00,", "B,,{h}:02,,", "C,{h}:05,,{h}:05:40,{h}:05", "D,{h}:09,,,{h}:09")
)
DWELLS = "Station,Dwell (s)\nEly,31\nEly,0:45\nEly,38.5\nMarch,1 min\nMarch,00:01:05\n"
LINKS = "From,To,Type,Running time\nEly,March,S/P,612\nEly,March,S/P,10:20\nMarch,Kings,P/S,300\n"


def srts(data):
    return bulk.read_srts(read_table(data, bulk.HEADINGS), method="carry").rows


def as_given(row):
    return (row.from_place, row.to_place, row.timing_load, row.start, row.end, row.technical_s)


@tries(100)
@given(damaged(SRTS) | damaged(SRT_ROWS).map(lambda rows: SRT_HEADER + b"\n" + rows))
def test_a_change_sheet_keeps_its_undamaged_rows_and_plans_in_half_minutes(data):
    if rows := read_or_refused(srts, data):
        harm.assert_storable([vars(row) for row in rows])
        assert all(0 <= (row.technical_s or 0) < 7200 for row in rows)
        assert all((row.planning_s or 0) % 30 == 0 for row in rows)
        if data.startswith(SRT_HEADER) and data.count(b'"') < 2:
            sound = zip(SRT_ROWS.splitlines(), srts(SRTS), strict=True)
            kept = {as_given(row) for line, row in sound if line in data.splitlines()}
            assert kept <= set(map(as_given, rows))


def summary(data):
    table = read_table(data, observed.ROLES)
    return observed.summarise(table, observed.suggest_columns(table))


@tries(120)
@given(damaged(RUNS, DWELLS, LINKS))
def test_observed_times_add_up_and_feed_a_calculator(data):
    if not (found := read_or_refused(summary, data)):
        return
    harm.assert_storable(found)
    for samples in (found["dwells"], found["links"]):
        assert sum(one["size"] for one in samples) <= found["rows"]
        for one in samples:
            assert sum(bar["count"] for bar in one["histogram"]) == one["size"]
            if one["mean_s"] is not None:
                assert 0 <= one["lowest_s"] <= one["mean_s"] <= one["highest_s"] < 7200
    for slug, feed in (("srt", observed.srt_inputs), ("dwell", observed.dwell_inputs)):
        if inputs := read_or_refused(feed, found):
            read_or_refused(calculate, slug, inputs)


@tries(50)
@given(damaged("Soham,31\nSoham,0:45\nManea,1 min\nManea,00:01:05\n"))
def test_damage_to_other_stations_leaves_a_stations_mean_alone(rest):
    if found := read_or_refused(summary, b"Station,Dwell (s)\nEly,30\nEly,0:50\n" + rest):
        assert (found["dwells"][0]["place"], found["dwells"][0]["mean_s"]) == ("Ely", 40)


def test_one_train_that_never_ends_is_summarised():
    late = "".join(f"1A01,Monday,P{at},23:59\n" for at in range(6000))
    early = "".join(f"1A01,Tuesday,Q{at},00:01\n" for at in range(6000))
    read_or_refused(summary, f"Train,Date,Location,Pass\n{late}{early}")


def test_a_response_sheet_gives_no_answer_that_was_not_written(world):
    cycling = Cycling(world)
    cycling.propose(world.amendment(), world.amendment(140, entry=world.entry("any other")))
    cycling.issue_draft()
    first, second = cycling.changes()
    header = b"Reference,Response,Value proposed instead,Reasons\n"
    agreement = f"{sheet.reference(first)},Agree,,\n".encode()
    objection = f"{sheet.reference(second)},Object,3.5,Too tight\n".encode()
    sound = stances_in(cycling.route_cycle, header + agreement + objection)
    assert [(one.verdict, one.counter_s) for one in sound.values()] == [
        ("agree", None),
        ("counter", 210),
    ]

    @tries(50)
    @given(damaged(agreement + objection))
    def check(rows):
        stances = read_or_refused(stances_in, cycling.route_cycle, header + rows) or {}
        for stance in stances.values():
            harm.assert_storable(stance.reasons)
            word = b"agree" if stance.verdict == "agree" else b"object"
            assert harm.is_in_order_within(word, rows.lower())
        for line, change in ((agreement, first), (objection, second)):
            if stances and line in rows.splitlines(keepends=True) and rows.count(b'"') < 2:
                assert stances[change.pk] == sound[change.pk]

    check()


def typed(*samples):
    """Forms and the API refuse a NUL, and more than 20,000 characters, before any parser."""
    return mistyped(*samples).map(lambda text: text.replace("\0", "")[:20_000])


@pytest.mark.django_db
@tries(60)
@given(typed("Place\tMovement\nELY, stop\nMarch [MRCH]; pass; DM\nWTLESEA p\nPBRO"))
@example("ELY\nMRCH" + " " * 19_000 + "x y\nPBRO")
def test_each_timing_point_comes_from_its_own_line(text):
    for number, point in read_or_refused(timing_points.read_timing_points, text) or []:
        line = text.splitlines()[number - 1]
        assert harm.is_in_order_within(point.place.replace(" ", ""), line.upper())
        assert point.movement == "stop" or "p" in line.lower()
        if line == "March [MRCH]; pass; DM":
            assert (point.place, point.movement, point.line) == ("MRCH", "pass", "DM")


def test_a_search_sends_only_plain_words_and_the_database_takes_them(world):
    world.work()

    @tries(50)
    @given(typed('"Whitton Jn" margins 2½', "WES/2022/0001 AND NOT near(a b) c:*"))
    def check(text):
        wanted = read_or_refused(terms.read, text)
        assert all(
            re.fullmatch("[a-z0-9]{1,40}", word) for one in wanted or [] for word in one.words
        )
        assert (read_or_refused(queries.search, world.metro, text) is None) <= (not wanted)

    check()
