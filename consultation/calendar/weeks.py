"""Timetable Weeks, and the dates that lead up to each (National Rules 3.1.3)."""

from datetime import date, timedelta

from consultation.calendar.milestones import SATURDAY


def week_of(day: date) -> date:
    """The Saturday on which its Timetable Week starts."""
    return day - timedelta(days=(day.weekday() - SATURDAY) % 7)


def before(week: date, weeks: int) -> date:
    """TW-n: a Friday, which does not move for a bank holiday."""
    return week - timedelta(weeks=weeks, days=1)


def between(first: date, last: date) -> list[date]:
    start = week_of(first)
    return [start + timedelta(weeks=n) for n in range((last - start).days // 7 + 1)]
