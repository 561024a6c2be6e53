"""Dates, counts and lists in words: one form for pages, mail, PDFs and the record. No Django."""

from collections.abc import Iterable
from datetime import date, datetime
from zoneinfo import ZoneInfo

LONDON = ZoneInfo("Europe/London")


def day(value: date) -> str:
    """`8 June 2022`"""
    local = value.astimezone(LONDON) if isinstance(value, datetime) else value
    return f"{local.day} {local:%B %Y}"


def when(instant: datetime) -> str:
    """`5pm on Wed 8 June 2022`"""
    local = instant.astimezone(LONDON)
    minutes = f":{local.minute:02}" if local.minute else ""
    hour = f"{local.hour % 12 or 12}{minutes}{'am' if local.hour < 12 else 'pm'}"
    return f"{hour} on {local:%a} {day(local)}"


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 change`, `3 changes`"""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def uncapfirst(text: str) -> str:
    """For a phrase in mid-sentence. Unlike `lower`, it leaves SRTs and Draft Rules alone."""
    is_abbreviation = text[1:2].isupper()
    return text if is_abbreviation else text[:1].lower() + text[1:]


def listing(items: Iterable[object]) -> str:
    """`a, b and c`"""
    names = [str(item) for item in items]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
