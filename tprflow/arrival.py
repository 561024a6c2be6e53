"""When something that must meet a deadline arrived. Waiting for a lock never makes it late."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime

from tprflow import clock

_arrived: ContextVar[datetime | None] = ContextVar("arrived", default=None)


@contextmanager
def noted() -> Iterator[None]:
    """Goes outside the transaction, since on SQLite it is beginning one that waits."""
    token = _arrived.set(instant())
    try:
        yield
    finally:
        _arrived.reset(token)


def instant() -> datetime:
    return _arrived.get() or clock.now()
