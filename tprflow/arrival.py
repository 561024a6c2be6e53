"""When a request arrived, for judging it against a deadline.

Time spent in the server's queue, uploading files or waiting for a lock never makes a request late.
A trusted proxy can say exactly when a request arrived. Without one, the server knows only when it
first saw the request, so the sender is given the benefit of a short grace.
"""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from tprflow import clock

# A server that reads a whole request before Django sees it puts the time it began in this WSGI key.
FIRST_READ = "tprflow.first_read"
_LONGEST_WAIT = timedelta(days=1)  # a header that claims more than this is a fault
_TIMESTAMP = re.compile(r"(?:t=)?([0-9]{10})\.?([0-9]{0,6})")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Arrival:
    at: datetime
    is_exact: bool = True


_current: ContextVar[_Arrival | None] = ContextVar("arrival", default=None)


def instant() -> datetime:
    """The earliest time at which the current request is known to have been here."""
    return _arrival().at


def against(due: datetime) -> datetime:
    """The time of receipt to record for something that was due at this instant.

    A request first seen during the grace may have been waiting since before the deadline. Unless
    its true arrival is known, it counts as received at the last moment that was in time.
    """
    arrival = _arrival()
    if not arrival.is_exact and due <= arrival.at < due + grace():
        return due - timedelta.resolution
    return arrival.at


def is_over(due: datetime) -> bool:
    """Whether the current request is too late for this deadline."""
    return against(due) >= due


def grace() -> timedelta:
    return timedelta(seconds=settings.GRACE_SECONDS)


@contextmanager
def noted(arrival: _Arrival | None = None) -> Iterator[None]:
    """Fix the time of arrival. Outside a request, this keeps a wait for a lock from counting.

    It goes outside the transaction, since on SQLite it is beginning one that waits.
    """
    token = _current.set(arrival or _arrival())
    try:
        yield
    finally:
        _current.reset(token)


def middleware(
    respond: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """This comes before anything that reads the request's body or the database."""

    def timed(request: HttpRequest) -> HttpResponse:
        now = timezone.now()
        stated = _stated_by_proxy(request, now)
        # The wait is measured in real time, because the demo's clock can be ahead of it.
        waited = now - (stated or request.META.get(FIRST_READ, now))
        with noted(_Arrival(clock.now() - waited, is_exact=stated is not None)):
            return respond(request)

    return timed


def _arrival() -> _Arrival:
    return _current.get() or _Arrival(clock.now())


def _stated_by_proxy(request: HttpRequest, now: datetime) -> datetime | None:
    """Proxies give Unix time in seconds, milliseconds or microseconds, often after `t=`."""
    text = request.headers.get(settings.ARRIVAL_HEADER) if settings.ARRIVAL_HEADER else None
    if text is None:
        return None
    if found := _TIMESTAMP.fullmatch(text.strip()):
        whole = datetime.fromtimestamp(int(found[1]), UTC)
        stated = whole + timedelta(microseconds=int(found[2].ljust(6, "0")))
        if now - _LONGEST_WAIT <= stated <= now:
            return stated
    logger.warning("%s is ignored, as it is not a recent time.", settings.ARRIVAL_HEADER)
    return None
