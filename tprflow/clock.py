"""The time as the product sees it. Only the demo ever moves it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, timedelta

from django.conf import settings
from django.utils import timezone

_held: ContextVar[datetime | None] = ContextVar("held", default=None)


def now() -> datetime:
    return _held.get() or timezone.now() + _offset()


def today() -> date:
    return timezone.localdate(now())


@contextmanager
def held_at(instant: datetime) -> Iterator[None]:
    """Stop the clock for this thread, so that the demo can build its past."""
    token = _held.set(instant)
    try:
        yield
    finally:
        _held.reset(token)


def move_to(instant: datetime) -> None:
    """Set the demo's clock, for every process that shares its data."""
    assert settings.CLOCK_FILE, "a real installation's clock cannot be moved"
    draft = settings.CLOCK_FILE.with_suffix(".new")
    draft.write_text(str((instant - timezone.now()).total_seconds()))
    draft.replace(settings.CLOCK_FILE)


def _offset() -> timedelta:
    if settings.CLOCK_FILE and settings.CLOCK_FILE.exists():
        return timedelta(seconds=float(settings.CLOCK_FILE.read_text()))
    return timedelta()
