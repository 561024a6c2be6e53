"""Scheduling and running job rows. Nothing here touches the broker."""

import logging
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from datetime import datetime, timedelta
from typing import TypeVar

from django.db.models import F, Q, QuerySet

from tprflow import clock
from tprflow.errors import Refused
from tprflow.jobs.models import Job

Handler = Callable[[int], object]
_H = TypeVar("_H", bound=Handler)

LEASE = timedelta(minutes=5)  # a job whose worker died is taken up again after this
REDISPATCH = timedelta(seconds=30)  # and one that the broker lost, after this
LONGEST_PAUSE = timedelta(minutes=15)
MAX_ATTEMPTS = 400  # about four days
SLOW_AT_ONCE = 3  # and one of each kind, so that a queue of books holds up no upload

logger = logging.getLogger(__name__)
_handlers: dict[str, Handler] = {}
_slow: set[str] = set()
_running: ContextVar[int | None] = ContextVar("running", default=None)


def handler(name: str, *, slow: bool = False) -> Callable[[_H], _H]:
    """Register a function under a lasting name: stored jobs outlive any move of the code.

    Only a few `slow` jobs run at once, so that PDFs and imports never hold up a deadline.
    """
    if slow:
        _slow.add(name)

    def register(function: _H) -> _H:
        _handlers[name] = function
        return function

    return register


def schedule(name: str, subject_id: int, *, at: datetime | None = None) -> Job:
    """Have a handler called with an id. Asking again for the same time changes nothing."""
    defaults = {"handler": name, "subject_id": subject_id, "run_at": at or clock.now()}
    return Job.objects.get_or_create(key=_key(name, subject_id, at), defaults=defaults)[0]


def schedule_each(name: str, new_ids: Sequence[int]) -> list[Job]:
    """The same in one query, for rows that have only just been made."""
    return Job.objects.bulk_create(
        Job(key=_key(name, pk, None), handler=name, subject_id=pk, run_at=clock.now())
        for pk in new_ids
    )


def _key(name: str, subject_id: int, at: datetime | None) -> str:
    return f"{name}:{subject_id}:{at.timestamp() if at else ''}"


def due() -> QuerySet[Job]:
    return Job.objects.filter(state=Job.State.WAITING, run_at__lte=clock.now())


def take_for_dispatch() -> list[int]:
    """The due jobs that are not already on their way to a worker."""
    now = clock.now()
    idle = due().filter(Q(dispatched_at=None) | Q(dispatched_at__lte=now - REDISPATCH))
    queued = idle.order_by("run_at", "pk").values_list("pk", flat=True)
    ids = list(queued.exclude(handler__in=_slow)[:5000])
    if slow := list(queued.filter(handler__in=_slow).values_list("pk", "handler")):
        under_way = Job.objects.filter(state=Job.State.WAITING, handler__in=_slow).filter(
            Q(dispatched_at__gt=now - REDISPATCH) | Q(dispatched_at__isnull=False, run_at__gt=now)
        )
        busy = set(under_way.values_list("handler", flat=True))
        for pk, name in slow:
            if name not in busy and len(busy) < SLOW_AT_ONCE:
                busy.add(name)
                ids.append(pk)
    if ids:
        Job.objects.filter(pk__in=ids).update(dispatched_at=now)
    return ids


def run(job_id: int) -> None:
    """Run a job, unless it is not due or another worker has claimed it."""
    if not due().filter(pk=job_id).update(run_at=clock.now() + LEASE, attempts=F("attempts") + 1):
        return
    job = Job.objects.get(pk=job_id)
    token = _running.set(job_id)
    try:
        _handlers[job.handler](job.subject_id)
    except Exception as error:
        expected = isinstance(error, Refused | OSError)
        logger.warning("Job %s failed: %s", job, error, exc_info=not expected)
        job.error = str(error) or type(error).__name__
        pause = timedelta(seconds=10 * 2 ** min(job.attempts, 10))
        job.run_at = clock.now() + min(pause, LONGEST_PAUSE)
        job.state = Job.State.FAILED if job.attempts >= MAX_ATTEMPTS else Job.State.WAITING
    else:
        job.state, job.error = Job.State.DONE, ""
    finally:
        _running.reset(token)
    job.dispatched_at = None
    job.save()


def report_progress(percent: int) -> None:
    """From a long handler, outside any transaction. It also renews the job's lease."""
    if job_id := _running.get():
        Job.objects.filter(pk=job_id).update(percent_done=percent, run_at=clock.now() + LEASE)


def quick() -> QuerySet[Job]:
    return Job.objects.filter(state=Job.State.WAITING).exclude(handler__in=_slow)


def in_trouble() -> QuerySet[Job]:
    return Job.objects.exclude(state=Job.State.DONE).exclude(error="")


def retry(jobs: QuerySet[Job]) -> int:
    return jobs.update(state=Job.State.WAITING, run_at=clock.now(), attempts=0, dispatched_at=None)
