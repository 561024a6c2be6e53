import json
from datetime import date, timedelta

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from consultation.calendar import milestones
from consultation.cases.dates import timetables
from consultation.cases.models import Cycle
from consultation.cycles.dates import (
    move_change_date,
    move_milestone,
    plan,
    save_offsets,
    suggested,
)
from consultation.cycles.models import EditedOffset
from rulebook.models import Timetable
from tests.forms import send, words
from tests.world import london
from tprflow.errors import NotAllowed, Refused


def dates(capsys, change):
    call_command("dates", change, "--json")
    return {key: value[:10] for key, value in json.loads(capsys.readouterr().out).items()}


def test_the_milestones_are_those_of_appendix_a(db, capsys):
    principal, subsidiary = dates(capsys, "2022-12-11"), dates(capsys, "2023-05-21")
    both = {
        "D-64": ("2021-09-17", "2022-02-25"),
        "draft-to-publications": ("2021-10-13", "2022-03-23"),
        "D-59": ("2021-10-22", "2022-04-01"),
        "D-54": ("2021-11-26", "2022-05-06"),
        "final-to-publications": ("2022-01-26", "2022-07-06"),
        "D-44": ("2022-02-04", "2022-07-15"),
        "D-34": ("2022-04-15", "2022-09-23"),  # the first is Good Friday, and does not move
        "D-23": ("2022-07-01", "2022-12-09"),
        "D-4": ("2022-11-11", "2023-04-21"),
    }
    assert {key: (principal[key], subsidiary[key]) for key in both} == both
    assert (principal["D-45"], subsidiary["prior-timetable"]) == ("2022-01-28", "2022-08-26")
    assert ("D-73" in principal, "D-73" in subsidiary) == (True, False)


@pytest.mark.parametrize("change", [date(2023, 12, 10), date(2024, 5, 19)])
def test_any_year_but_2023_has_the_standing_milestones(world, change):
    weeks = {
        one.label.partition(";")[0]: (change - one.day).days // 7
        for one in plan(world.admin, change).milestones.all()
    }
    assert weeks["Prior Working Timetable provided"] == 45
    assert weeks["Priority Date"] == 40
    assert weeks["New Working Timetable published"] == 26


def test_an_edit_stored_under_a_2023_key_still_applies(world, cycling):
    EditedOffset(period="subsidiary", key="D-34", weeks=32, days=2).save_as(world.admin)
    later = plan(world.admin, date(2024, 9, 29))
    assert later.milestones.get(key="D-40").day == date(2024, 2, 16)


def enter(world, year, period, day):
    return send(
        world.client(world.admin), "/cycles/new/", year=year, period=period, change_date=day
    )


def test_the_2024_calendar_can_be_entered_and_dates_follow_it(world, capsys):
    enter(world, 2024, "principal", "2024-06-02")
    assert str(timetables.for_day(date(2024, 6, 1))) == "2023 Subsidiary"
    assert str(timetables.for_day(date(2024, 6, 2))) == "2024 Principal"
    assert suggested().which == (2024, "subsidiary")
    assert suggested().first_day > date(2024, 6, 2)
    enter(world, 2024, "subsidiary", "2024-09-29")
    enter(world, 2025, "principal", "2025-06-01")

    principal, subsidiary, _ = Cycle.objects.all()
    days = [one.milestones.get(key="D-64").day for one in (principal, subsidiary)]
    assert days == [date(2023, 3, 10), date(2023, 7, 7)]
    ends = [timetables.span_of(one.timetable.order).last_day for one in (principal, subsidiary)]
    assert ends == [date(2024, 9, 28), date(2025, 5, 31)]
    assert str(timetables.for_day(date(2025, 1, 15))) == "2024 Subsidiary"
    assert dates(capsys, "2024-06-02")["D-73"] == "2023-01-06"
    move_change_date(world.admin, principal, day=date(2024, 6, 9), reason="Europe")
    assert str(timetables.for_day(date(2024, 6, 2))) == "2023 Subsidiary"


def test_the_command_can_be_told_the_year_and_period(db, capsys):
    call_command("dates", "2024-06-02", "--period", "principal")
    assert capsys.readouterr().out.startswith("2024 Principal timetable, from 2 June 2024")


@pytest.mark.parametrize(
    ("year", "period", "day", "why"),
    [
        (2024, "subsidiary", "2023-12-03", "must start after the 2024 Principal, which starts on"),
        (2023, "subsidiary", "2023-12-10", "must start before the 2024 Principal"),
        (2024, "subsidiary", "2031-05-18", "starts between 1 October 2023 and 31 December 2024"),
        (2024, "principal", "2024-06-02", "entered already"),
        (2024, "subsidiary", "2024-06-03", "is a Monday"),
        (24, "subsidiary", "2024-06-02", "Enter a year from 2000"),
    ],
)
def test_an_impossible_change_date_is_refused(world, cycling, year, period, day, why):
    assert why in words(enter(world, year, period, day))
    assert Cycle.objects.count() == 1


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 63)), max_size=6))
def test_timetables_stay_in_order_whatever_dates_are_entered(choices):
    entered = {}
    for serial, weeks in choices:
        which = milestones.shifted((2024, "principal"), serial)
        day = milestones.usual_change_date(which[0], "principal") + timedelta(weeks=weeks - 9)
        if not milestones.out_of_order(which, day, entered):
            entered[which] = day
    every = [milestones.shifted((2022, "principal"), by) for by in range(16)]
    starts = [milestones.change_date(which, entered) for which in every]
    assert starts == sorted(set(starts))
    assert {day.weekday() for day in starts} == {milestones.SUNDAY}


def test_a_change_date_is_a_sunday(db):
    with pytest.raises(CommandError, match="2023-05-22 is a Monday"):
        call_command("dates", "2023-05-22")


def test_the_usual_dates_are_suggested(world, cycling):
    assert milestones.usual_change_date(2023, "principal") == date(2022, 12, 11)
    assert suggested().first_day == date(2024, 5, 19)


def test_edited_offsets_apply_to_later_cycles_only(world, cycling):
    with pytest.raises(Refused, match="D-59 must come before D-54"):
        save_offsets(world.admin, "principal", {"D-54": (59, 2)})
    send(world.client(world.admin), "/cycles/offsets/principal/", **{"weeks_D-54": "53"})
    later = plan(world.admin, date(2024, 12, 15))
    assert later.milestones.get(key="D-54").day == date(2023, 12, 8)
    assert cycling.cycle.milestones.get(key="D-54").day == date(2022, 11, 25)


def test_the_clock_opens_and_closes_windows_reminds_and_escalates(world, cycling):
    stages = []
    for instant in ("2022-09-16T16:59", "2022-09-16T17:00", "2022-10-14T17:00", "2022-10-24T10:00"):
        world.move_to(instant)
        stages.append(world.stage(cycling.route_cycle))
    assert stages == ["ahead", "proposing", "drafting", "drafting"]
    subjects = [m.subject.partition(": ")[2] for m in world.mail_to(world.metro)]
    assert subjects[1:3] == [
        "reminder of 5pm on Fri 16 September 2022: consultation opens",
        "consultation is open until 5pm on Fri 14 October 2022",
    ]
    assert world.mail_to(world.admin)[-1].subject.endswith("overdue, issue the Draft Rules")
    assert "Issue the Draft Rules" in words(world.client(world.admin).get("/"))


def test_running_deadlines_follow_a_moved_milestone(world, cycling):
    cycling.propose()
    cycling.issue_draft()
    milestone = cycling.cycle.milestones.get(key="D-54")
    with pytest.raises(NotAllowed):
        move_milestone(world.planner, milestone, day=date(2022, 12, 2), reason="Mine")
    with pytest.raises(Refused, match="D-54 must come before D-44"):
        move_milestone(world.admin, milestone, day=date(2023, 3, 1), reason="Late")
    send(
        world.client(world.admin),
        f"/cycles/{cycling.cycle.pk}/milestones/D-54/",
        day="2022-12-02",
        reason="Strikes",
    )

    assert {one.due_at for one in cycling.route_cycle.deadlines.running()} == {
        london("2022-12-02T17:00")
    }
    assert world.mail_to(world.metro)[-1].subject.endswith("D-54 is now 5pm on Fri 2 December 2022")
    world.move_to("2022-11-28T10:00")
    assert world.stage(cycling.route_cycle) == "representing"


def test_moving_the_change_date_moves_what_was_not_moved_by_hand(world, cycling):
    pinned = cycling.cycle.milestones.get(key="D-44")
    move_milestone(world.admin, pinned, day=date(2023, 2, 10), reason="Agreed")
    move_change_date(world.admin, cycling.cycle, day=date(2023, 12, 17), reason="Europe")
    days = {
        one.key: str(one.day) for one in cycling.cycle.milestones.filter(key__in=["D-64", "D-44"])
    }
    assert days == {"D-64": "2022-09-23", "D-44": "2023-02-10"}
    assert cycling.route_cycle.deadlines.running().get().due_at == london("2022-09-23T17:00")


def test_a_timetable_whose_final_rules_are_past_has_dates_but_no_revision(world):
    cycle = plan(world.admin, date(2022, 12, 11))
    assert not cycle.timetable.cases.exists()
    assert "2023 Principal" in words(world.client(world.metro).get("/cycles/"))


def test_a_window_that_has_closed_stays_closed_even_if_no_worker_has_seen_it(world, cycling):
    world.move_to("2022-10-17T10:00", worker=False)
    d60 = cycling.cycle.milestones.get(key="D-60")
    move_milestone(world.admin, d60, day=date(2022, 10, 19), reason="More time.")
    assert world.stage(cycling.route_cycle) == "drafting"
    assert [one.at for one in world.events("consult.lapsed")] == [london("2022-10-14T17:00")]


def test_suggesting_the_next_change_date_stores_no_timetable(cycling):
    stored = list(Timetable.objects.all())
    assert suggested().first_day == date(2024, 5, 19)
    assert list(Timetable.objects.all()) == stored
