"""Scheduling and running job rows. Nothing here touches the broker."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta

from django.db.models import F, Q, QuerySet

from tprflow import clock
from tprflow.errors import Refused
from tprflow.jobs.models import Job

Handler = Callable[[int], object]

LEASE = timedelta(minutes=5)  # a job whose worker died is taken up again after this
REDISPATCH = timedelta(seconds=30)  # and one that the broker lost, after this
LONGEST_PAUSE = timedelta(minutes=15)
MAX_ATTEMPTS = 400  # about four days

logger = logging.getLogger(__name__)
_handlers: dict[str, Handler] = {}


def handler(name: str) -> Callable[[Handler], Handler]:
    """Register a function under a lasting name: stored jobs outlive any move of the code."""

    def register(function: Handler) -> Handler:
        _handlers[name] = function
        return function

    return register


def schedule(name: str, subject_id: int, *, at: datetime | None = None) -> Job:
    """Have a handler called with an id. Asking again for the same time changes nothing."""
    key = f"{name}:{subject_id}:{at.timestamp() if at else ''}"
    defaults = {"handler": name, "subject_id": subject_id, "run_at": at or clock.now()}
    return Job.objects.get_or_create(key=key, defaults=defaults)[0]


def due() -> QuerySet[Job]:
    return Job.objects.filter(state=Job.State.WAITING, run_at__lte=clock.now())


def take_for_dispatch() -> list[int]:
    """The due jobs that are not already on their way to a worker."""
    now = clock.now()
    idle = due().filter(Q(dispatched_at=None) | Q(dispatched_at__lte=now - REDISPATCH))
    ids = list(idle.order_by("run_at").values_list("pk", flat=True)[:5000])
    if ids:
        Job.objects.filter(pk__in=ids).update(dispatched_at=now)
    return ids


def run(job_id: int) -> None:
    """Run a job, unless it is not due or another worker has claimed it."""
    if not due().filter(pk=job_id).update(run_at=clock.now() + LEASE, attempts=F("attempts") + 1):
        return
    job = Job.objects.get(pk=job_id)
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
    job.dispatched_at = None
    job.save()


def run_due() -> None:
    """Run everything that is due, here and now."""
    while (job := due().order_by("run_at", "pk").first()) is not None:
        run(job.pk)


def in_trouble() -> QuerySet[Job]:
    return Job.objects.exclude(state=Job.State.DONE).exclude(error="")


def retry(jobs: QuerySet[Job]) -> int:
    return jobs.update(state=Job.State.WAITING, run_at=clock.now(), attempts=0, dispatched_at=None)
