from dataclasses import replace
from datetime import date

import pytest

from rulebook.network import journeys, register
from rulebook.network.journeys import TimingPoint
from rulebook.network.models import Srt
from rulebook.srt import SrtKey
from tests.rulebook.network.files import GEOGRAPHY, KEY, load, nwk, tlk

TODAY, DECEMBER = date(2022, 5, 23), date(2022, 12, 11)
FROM_DECEMBER = "11-12-2022 00:00:00"


def seconds_on(day):
    [section] = journeys.check(
        [TimingPoint("ASHBY", "stop"), TimingPoint("BROOK", "pass")], "158//90", day
    )
    return section.srt and section.srt.seconds


def test_the_version_that_started_last_and_has_not_ended_is_in_force(world):
    winter = tlk("+05'00", start=FROM_DECEMBER, end="31-12-2022 23:59:59")
    load(world, winter + tlk())
    days = [date(1994, 1, 1), TODAY, DECEMBER, date(2022, 12, 31), date(2023, 1, 1)]
    assert [seconds_on(day) for day in days] == [None, 270, 300, 300, 270]
    assert register.latest([KEY])[KEY].seconds == 300


def test_an_agreed_time_outranks_a_later_bplan_which_is_reported(world):
    load(world, tlk())
    agreed = register.enter(KEY, 330, valid_from=DECEMBER)
    assert register.disagreements() == []
    load(world, tlk() + tlk("+06'00", start="01-01-2023 00:00:00"))
    assert register.latest([KEY]) == {KEY: agreed}
    assert (seconds_on(TODAY), seconds_on(date(2023, 6, 1))) == (270, 330)
    assert register.disagreements() == [register.Disagreement(agreed, 270, DECEMBER)]
    assert "4½" in world.client(world.metro).get("/network/srts/agreed/").text


def test_bplan_disagrees_if_it_takes_the_value_and_later_leaves_it(world):
    register.enter(KEY, 330, valid_from=DECEMBER)
    load(world, tlk("+05'30", start=FROM_DECEMBER))
    assert register.disagreements() == []
    load(world, tlk("+05'30", start=FROM_DECEMBER, end="31-01-2023 23:59:59"))
    [found] = register.disagreements()
    assert (found.bplan_s, found.since) == (None, date(2023, 2, 1))


def test_a_time_agreed_without_an_edition_is_listed_once(world):
    srt = register.enter(KEY, 330, valid_from=TODAY, cause="TOVR 7")
    assert list(register.unlisted()) == [srt]
    assert [register.attach([srt], world.baseline) for _ in range(2)] == [1, 0]
    assert list(world.baseline.srts.all()) == [srt]


def test_the_export_loads_back_unchanged(world):
    keys = [
        KEY,
        SrtKey("A", "B", "FL", "66/1600/60/H", "pass", "stop"),
        SrtKey("Côle St Mary", "Dale", "", "Class 170 / 2 / a / b / c", "stop", "stop"),
    ]
    for seconds, key in zip((30, 193, 6030), keys, strict=True):
        register.enter(key, seconds, valid_from=DECEMBER)
    exported = world.client(world.planner).get("/network/srts/agreed.txt").getvalue()
    load(world, exported)
    loaded = Srt.current().exclude(added_in=0)
    assert {(s.key, s.seconds, s.valid_from) for s in loaded} == {
        (s.key, s.seconds, s.valid_from) for s in register.agreed()
    }
    assert register.disagreements() == []


def test_a_withdrawal_is_exported_as_an_end_date(world):
    load(world, tlk())
    register.enter(KEY, None, valid_from=DECEMBER)
    assert register.tlk_rows().decode() == tlk(action="C", end="10-12-2022 23:59:59")
    load(world, register.tlk_rows())
    assert (seconds_on(TODAY), seconds_on(DECEMBER), register.disagreements()) == (270, None, [])


def test_a_journey_is_checked_in_three_queries(world, django_assert_num_queries):
    load(world, GEOGRAPHY + tlk())
    points = [("ASHBY", "stop"), ("BROOK", "pass"), ("COLE", "stop"), ("ASHBY", "stop")]
    with django_assert_num_queries(3):
        sections = journeys.check(
            [TimingPoint(*one) for one in [*points, ("DALE", "stop")]], "158//90", TODAY
        )
    assert [one.status for one in sections] == ["found", "missing", "no_link", "no_link"]
    assert sections[1].key == SrtKey("BROOK", "COLE", "", "158//90", "pass", "stop")


@pytest.mark.parametrize(
    ("line", "status", "seconds"),
    [("", "found", 360), ("fl", "found", 240), ("GL", "no_link", None)],
)
def test_with_no_line_given_the_longest_time_is_taken(world, line, status, seconds):
    times = tlk("+04'00", "COLE DALE", line="FL ") + tlk("+06'00", "COLE DALE", line="SL ")
    load(world, GEOGRAPHY + times)
    [found] = journeys.check(
        [TimingPoint("COLE", "stop", line), TimingPoint("DALE", "pass")], "158//90", TODAY
    )
    assert (found.status, found.srt and found.srt.seconds) == (status, seconds)
    assert found.lines == ("FL", "SL")


def test_a_closed_link_does_not_exist_but_with_no_bplan_every_link_may(world):
    points = [TimingPoint("ASHBY", "stop"), TimingPoint("BROOK", "pass")]
    assert journeys.check(points, "158//90", TODAY)[0].status == "missing"
    load(world, nwk("ASHBY", "BROOK", 1, "UL", end="01-06-2022 00:00:00"))
    assert journeys.check(points, "158//90", TODAY)[0].key == replace(KEY, line="UL")
    assert journeys.check(points, "158//90", DECEMBER)[0].status == "no_link"


def test_people_look_up_a_time_by_name_and_see_its_history(world):
    load(world, GEOGRAPHY + tlk())
    register.enter(KEY, 330, valid_from=DECEMBER, cause="TOVR 7")
    client = world.client(world.metro)
    found = client.get("/network/srts/", {"origin": "ashby", "timing_load": "Class 158"}).text
    for words in ("Ashby to Brook Jn", "4½", "5½ from 11 December 2022"):
        assert words in found
    page = client.get("/network/srts/history/", KEY.as_dict()).text
    for words in ("TOVR 7", "file.txt", "?do=srt&amp;origin=ASHBY&amp;destination=BROOK"):
        assert words in page
    assert client.get("/network/srts/history/").status_code == 404


def test_the_export_ends_each_superseded_version_and_loads_again_cleanly(world):
    load(world, tlk() + tlk("+03'00", "BROOK COLE"))
    first = register.enter(KEY, 300, valid_from=DECEMBER)
    register.enter(KEY, 330, valid_from=date(2023, 5, 21))
    ended = tlk(action="C", end="10-12-2022 23:59:59")
    december = {"start": "11-12-2022 00:00:00"}
    assert register.tlk_rows([first]).decode() == ended + tlk("+05'00", **december)
    assert register.tlk_rows().decode() == (
        ended
        + tlk("+05'00", **december, end="20-05-2023 23:59:59")
        + tlk("+05'30", start="21-05-2023 00:00:00")
    )
    assert load(world, register.tlk_rows()).notes[0].startswith("SRTs: 2 added, 1 changed.")
    assert load(world, register.tlk_rows()).notes[0].startswith("SRTs: 2 unchanged.")
    assert register.disagreements() == []


def test_an_export_of_new_srts_is_not_taken_for_the_whole_of_bplan(world):
    load(world, tlk("+03'00", "BROOK COLE"))
    register.enter(KEY, 300, valid_from=DECEMBER)
    assert load(world, register.tlk_rows()).notes[0].startswith("SRTs: 1 added. ")
