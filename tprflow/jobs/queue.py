"""Scheduling and running job rows. Nothing here touches the broker."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from datetime import datetime, timedelta
from enum import StrEnum
from typing import TypeVar

from django.db.models import F, QuerySet

from tprflow import clock
from tprflow.errors import Refused
from tprflow.jobs.models import Job

Handler = Callable[[int], object]
_H = TypeVar("_H", bound=Handler)

LEASE = timedelta(minutes=1)  # a job whose worker died is taken up again after this
LONGEST_PAUSE = timedelta(minutes=15)
MAX_ATTEMPTS = 400  # about four days
CUT_SHORT = "Its worker stopped before it had finished."


class PermanentFailure(Refused):
    """Trying again would not help, so the job fails at once and waits for an admin."""


class Lane(StrEnum):
    """The Celery queues. Neither a long PDF nor a silent mail server may delay a deadline."""

    DEADLINES = "celery"
    MAIL = "mail"
    SLOW = "slow"


logger = logging.getLogger(__name__)
_handlers: dict[str, Handler] = {}
_lanes: dict[str, Lane] = {}
_running: ContextVar[int | None] = ContextVar("running", default=None)


def handler(name: str, *, slow: bool = False) -> Callable[[_H], _H]:
    """Register a function under a lasting name: stored jobs outlive any move of the code.

    PDFs and imports are `slow`. They have a lane of their own, as do names that begin `mail.`.
    """
    if slow or name.startswith("mail."):
        _lanes[name] = Lane.SLOW if slow else Lane.MAIL

    def register(function: _H) -> _H:
        _handlers[name] = function
        return function

    return register


def schedule(name: str, subject_id: int, *, at: datetime | None = None) -> Job:
    """Have a handler called with an id. Asking again for the same time changes nothing."""
    key = _key(name, subject_id, at)
    defaults = {"handler": name, "subject_id": subject_id, "run_at": at or clock.now()}
    return Job.objects.get_or_create(key=key, defaults=defaults)[0]


def schedule_each(
    name: str, destinations: Mapping[int, str], *, at: datetime | None = None
) -> list[Job]:
    """Schedule a job for each of many new rows. `destinations` is keyed by their ids."""
    run_at = at or clock.now()
    return Job.objects.bulk_create(
        Job(key=_key(name, pk, at), handler=name, subject_id=pk, destination=to, run_at=run_at)
        for pk, to in destinations.items()
    )


def schedule_times(subject_id: int, calls: Iterable[tuple[str, datetime]]) -> None:
    """Schedule several jobs on one row in one query. Each call is a handler's name and a time."""
    jobs = (
        Job(key=_key(name, subject_id, at), handler=name, subject_id=subject_id, run_at=at)
        for name, at in calls
    )
    Job.objects.bulk_create(jobs, ignore_conflicts=True)


def _key(name: str, subject_id: int, at: datetime | None) -> str:
    return f"{name}:{subject_id}:{at.timestamp() if at else ''}"


def due() -> QuerySet[Job]:
    return Job.objects.filter(state=Job.State.WAITING, run_at__lte=clock.now())


def waiting_in(lane: Lane) -> QuerySet[Job]:
    waiting = Job.objects.filter(state=Job.State.WAITING)
    if lane is Lane.DEADLINES:  # with any unknown handler, so that it fails where it is seen
        return waiting.exclude(handler__in=_lanes)
    return waiting.filter(handler__in=[name for name in _lanes if _lanes[name] is lane])


def quick() -> QuerySet[Job]:
    return waiting_in(Lane.DEADLINES) | waiting_in(Lane.MAIL)


def run(job_id: int) -> None:
    """Run a job, unless it is not due or another worker has claimed it."""
    if not due().filter(pk=job_id).update(run_at=clock.now() + LEASE, attempts=F("attempts") + 1):
        return
    job = Job.objects.get(pk=job_id)
    # A worker that outlived its lease must not undo what a later attempt has recorded.
    this_attempt = Job.objects.filter(pk=job_id, attempts=job.attempts)
    if job.attempts > 1 and not job.error:  # a job that kills its worker is seen to be failing
        this_attempt.update(error=CUT_SHORT)
    if (error := _attempt(job)) is None:
        Job.objects.filter(pk=job_id).update(state=Job.State.DONE, error="", dispatched_at=None)
        return
    pause = min(timedelta(seconds=10 * 2 ** min(job.attempts, 10)), LONGEST_PAUSE)
    is_final = job.attempts >= MAX_ATTEMPTS or isinstance(error, PermanentFailure)
    this_attempt.filter(state=Job.State.WAITING).update(
        state=Job.State.FAILED if is_final else Job.State.WAITING,
        error=str(error) or type(error).__name__,
        run_at=clock.now() + pause,
        dispatched_at=None,
    )


def _attempt(job: Job) -> Exception | None:
    """What went wrong, if anything did."""
    facts = {"job": job.pk, "handler": job.handler, "attempt": job.attempts}
    token, started = _running.set(job.pk), time.monotonic()
    try:
        _handlers[job.handler](job.subject_id)
    except Exception as error:
        expected = isinstance(error, Refused | OSError)
        logger.warning("Job %s failed: %s", job, error, exc_info=not expected, extra=facts)
        return error
    finally:
        _running.reset(token)
    logger.info("Job %s done", job, extra=facts | {"ms": round(1e3 * (time.monotonic() - started))})
    return None


def renew(job_id: int) -> None:
    """Keep the lease of a job that is still running."""
    running = Job.objects.filter(pk=job_id, state=Job.State.WAITING, dispatched_at__isnull=False)
    running.update(run_at=clock.now() + LEASE)


def report_progress(percent: int) -> None:
    """A long handler calls this, outside any transaction, to show how far it has got."""
    if job_id := _running.get():
        Job.objects.filter(pk=job_id).update(percent_done=percent)


def in_trouble() -> QuerySet[Job]:
    return Job.objects.exclude(state=Job.State.DONE).exclude(error="")


def cancel(jobs: QuerySet[Job]) -> None:
    jobs.update(state=Job.State.DONE, error="", dispatched_at=None)


def retry(jobs: QuerySet[Job]) -> int:
    return jobs.update(state=Job.State.WAITING, run_at=clock.now(), attempts=0, dispatched_at=None)
