from datetime import date, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultation.calendar.working_days import Calendar
from tests.world import london
from tprflow.wording import LONDON


@pytest.mark.parametrize(
    ("sent", "days", "due"),
    [
        ("2022-03-01T10:00", 10, "2022-03-15T17:00:00+00:00"),
        ("2022-05-23T10:00", 10, "2022-06-08T17:00:00+01:00"),
        ("2022-04-08T16:59", 10, "2022-04-26T17:00:00+01:00"),
        ("2022-04-08T17:00", 10, "2022-04-27T17:00:00+01:00"),
        ("2022-12-17T09:00", 10, "2023-01-05T17:00:00+00:00"),
        ("2022-10-21T12:00", 10, "2022-11-04T17:00:00+00:00"),
        ("2022-09-14T09:00", 3, "2022-09-20T17:00:00+01:00"),
    ],
)
def test_a_deadline_skips_weekends_holidays_and_the_day_of_receipt(sent, days, due):
    assert Calendar().from_notice(london(sent), days).due.isoformat() == due


def test_the_count_names_the_holidays_that_it_left_out():
    count = Calendar().from_notice(london("2022-05-23T10:00"), 10)
    assert list(count.skipped) == [date(2022, 6, 2), date(2022, 6, 3)]


def test_entered_days_add_to_and_take_from_the_holidays():
    calendar = Calendar(closed={date(2022, 6, 1): "Strike"}, worked=frozenset([date(2022, 6, 2)]))
    assert calendar.add(date(2022, 5, 31), 1) == date(2022, 6, 2)


def test_each_assumption_can_be_changed():
    calendar = Calendar(day_ends=time(12), nation="SCT", counts_day_of_receipt=True)
    # Monday 1 August is a holiday in Scotland alone.
    assert calendar.from_notice(london("2022-07-29T11:00"), 2).due == london("2022-08-02T12:00")


@given(
    st.datetimes(
        london("2015-01-01").replace(tzinfo=None), london("2040-01-01").replace(tzinfo=None)
    ),
    st.integers(1, 40),
)
def test_a_deadline_is_5pm_on_a_working_day_after_exactly_that_many(sent, days):
    calendar, sent = Calendar(), sent.replace(tzinfo=LONDON)
    count = calendar.from_notice(sent, days)
    assert (count.due.hour, count.days, calendar.is_working(count.due.date())) == (17, days, True)
    assert count.due - sent > timedelta(days=days)
