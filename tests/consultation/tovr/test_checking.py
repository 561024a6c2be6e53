from datetime import date

import pytest

from consultation.cases.models import Case
from consultation.cycles import dates
from consultation.procedures.tovr import OPTION_2
from consultation.tovr import checks, running_times
from consultation.tovr.services import submit
from tests.rulebook.network.files import KEY
from tprflow.errors import NotAllowed, Refused


def test_it_finds_the_missing_srts_and_each_options_earliest_and_latest_finish(tovrs):
    found = checks.check(tovrs.train(starts_on=date(2022, 6, 7)))
    assert [key.link for key in found.missing] == ["BROOK to COLE", "COLE to DALE"]
    assert found.usual == OPTION_2
    assert [
        (f"{one.finish.earliest:%d %b}", f"{one.finish.latest:%d %b}", one.warning[:9])
        for one in found.options
    ] == [
        ("31 May", "17 Jun", "It may fi"),
        ("31 May", "21 Jun", "It may fi"),
        ("23 May", "30 May", ""),
        ("27 May", "09 Jun", "It may fi"),
    ]
    urgent = checks.check(tovrs.train(starts_on=date(2022, 5, 25), must_run_on=date(2022, 5, 25)))
    assert urgent.usual.key == "tovr-3b"
    assert urgent.options[3].warning == "It cannot finish before the train runs on 25 May 2022."


def test_each_refusal_gives_its_reason_and_leaves_nothing_behind(world, tovrs):
    held = {running_times.field("technical", KEY): 200}
    planned = tovrs.values("planning", 240)
    for option, changed, reason in [
        ("tovr-2", {"starts_on": date(2022, 12, 11)}, "from D-26, 10 June 2022"),
        ("tovr-2", {"ends_on": date(2022, 12, 11)}, "timetable ends on 10 December 2022"),
        ("tovr-2", {"starts_on": date(2022, 5, 1)}, "timetable ended on 14 May 2022"),
        ("tovr-2", {"starts_on": date(2022, 5, 20)}, "20 May 2022 has passed"),
        ("tovr-2", {"ends_on": date(2022, 7, 1)}, "last day is before the first"),
        ("tovr-1", held, "already an SRT of 4½ min.*make a normal proposal"),
        ("tovr-1", {"points": "Ashby stop\nBrook Jn pass"}, "Every SRT.*normal proposal"),
        ("tovr", {}, "SRTs are missing"),
        ("tovr-2", tovrs.proposal(), "proposed under Option 1 or 3b"),
        ("tovr-3a", {}, "only for an A4C schedule"),
        ("tovr-3b", {}, "needs the day on which the train must run"),
        ("tovr-3b", {"must_run_on": date(2022, 7, 1)}, "outside the train's dates"),
        ("tovr-2", {"headcode": "1z99"}, "permanent service cannot have Z"),
        ("tovr-2", {"headcode": "L45"}, "a digit, a letter and two digits"),
        ("tovr-2", {"points": "Ashby\nBrook Jn\nNowhere pass\nCOLE"}, "Line 2: give.*Line 3: No "),
        ("tovr-2", {"points": "Ashby\n\nDALE"}, "Lines 1 and 3: Bplan has no link"),
        ("tovr-2", {"points": "COLE stop GL\nDALE"}, "no line GL.*It has FL and SL"),
        ("tovr-2", {"points": "Ashby"}, "from 2 to 500 timing points"),
        ("tovr-1", tovrs.values("technical", 0), "technical value above zero"),
        ("tovr-1", {"basis": " "}, "source data and assumptions"),
        ("tovr-1", planned, "The rounding gives 3"),
        ("tovr-1", tovrs.values("planning", 200) | {"departure": "Why"}, "whole half minutes"),
    ]:
        with pytest.raises(Refused, match=reason):
            tovrs.submit(option, **changed)
    with pytest.raises(NotAllowed, match="Only an operator"):
        submit(world.planner, OPTION_2, tovrs.train())
    assert not Case.objects.exists()
    special = tovrs.submit(
        "tovr-1", headcode="1z99", service="short_term", departure="A", **planned
    )
    assert special.name == "1Z99 Ashby to Dale"
    assert [row.planning_s for row in special.tovr.missing.all()] == [240, 240]


def test_entered_dates_outrank_the_usual_ones(world, tovrs):
    dates.plan(world.admin, date(2022, 12, 18))
    assert checks.check(tovrs.train()).tovr.ends_on == date(2022, 12, 17)
    world.move_to("2022-06-16T23:00")
    with pytest.raises(Refused, match="D-26, 17 June 2022"):
        checks.check(tovrs.train(starts_on=date(2022, 12, 18)))
    world.move_to("2022-06-17T00:00")
    assert checks.check(tovrs.train(starts_on=date(2022, 12, 18))).missing


def test_points_pasted_from_a_spreadsheet_read_the_same_as_typed_ones(tovrs):
    pasted = (
        'Location\tActivity\tLine\r\nAshby\tS\t\r\n\r\n"Brook Junction";PASS\r\ncole p fl\r\nDALE'
    )
    typed = checks.check(tovrs.train()).tovr.stops
    assert checks.check(tovrs.train(points=pasted)).tovr.stops == typed


def test_a_removal_needs_no_timing_points(tovrs):
    assert tovrs.submit("tovr", purpose="remove", points="", timing_load="").name == "6L45 removed"


def test_with_no_bplan_places_and_loads_are_typed(world):
    train = {"purpose": "add", "headcode": "2A01", "service": "permanent", "timing_load": "450"}
    points = "Whitton, stop\nFeltham Jn, pass"
    found = checks.check(train | {"starts_on": date(2022, 8, 1), "points": points})
    assert list(map(str, found.missing)) == ["WHITTON to FELTHAM JN, load 450, stop to pass"]
