"""Choosing which due jobs to hand to the broker. Only a few at a time are ever in it."""

from datetime import datetime, timedelta

from django.db.models import Q, QuerySet
from django.utils import timezone

from tprflow import clock
from tprflow.jobs import queue
from tprflow.jobs.models import Job, Sweep
from tprflow.jobs.queue import Lane

REDISPATCH = timedelta(seconds=30)  # a job that the broker lost is sent again after this
DEADLINES_AT_ONCE = 300
PRESSING = 50
MAIL_AT_ONCE = 4
MAIL_RETRIES_AT_ONCE = 2  # the other places are kept for mail that has not failed
SLOW_AT_ONCE = 3  # and one of each kind, so that a queue of books holds up no upload
_AT_ONCE = {
    Lane.DEADLINES: DEADLINES_AT_ONCE,
    Lane.MAIL: MAIL_AT_ONCE,
    Lane.SLOW: SLOW_AT_ONCE,
}
_NOTE_EVERY = timedelta(seconds=10)


def take(lane: Lane) -> list[int]:
    """The lane's oldest due jobs that are not already with a worker, as far as it has room."""
    if lane is Lane.SLOW and deadlines_are_pressing():
        return []
    now = clock.now()
    jobs = queue.waiting_in(lane)
    is_sent = Q(dispatched_at__isnull=False, dispatched_at__gt=now - REDISPATCH)
    is_running = Q(dispatched_at__isnull=False, run_at__gt=now)
    busy = list(jobs.filter(is_sent | is_running).only("handler", "destination", "error"))
    room = max(_AT_ONCE[lane] - len(busy), 0)
    idle = jobs.filter(run_at__lte=now).exclude(is_sent).order_by("run_at", "pk")
    if lane is Lane.SLOW:
        firsts: dict[str, int] = {}
        other_kinds = idle.exclude(handler__in=[job.handler for job in busy])
        for name, pk in other_kinds.values_list("handler", "pk"):
            firsts.setdefault(name, pk)
        ids = list(firsts.values())[:room]
    elif lane is Lane.MAIL:
        ids = _next_mail(idle, busy, room)
    else:
        ids = list(idle.values_list("pk", flat=True)[:room])
    if ids:
        queue.due().filter(pk__in=ids).update(dispatched_at=now)
    return ids


def _next_mail(idle: QuerySet[Job], busy: list[Job], room: int) -> list[int]:
    """One message at a time for each address, so that an address that hangs takes one worker."""
    chosen: list[Job] = []
    while len(chosen) < room:
        under_way = busy + chosen
        free = idle.exclude(pk__in=[job.pk for job in chosen])
        free = free.exclude(destination__in={job.destination for job in under_way} - {""})
        if sum(bool(job.error) for job in under_way) >= MAIL_RETRIES_AT_ONCE:
            free = free.filter(error="")
        if (first := free.first()) is None:
            break
        chosen.append(first)
    return [job.pk for job in chosen]


def deadlines_are_pressing() -> bool:
    """Whether so many are due that other work should leave the processors and database to them."""
    return (queue.waiting_in(Lane.DEADLINES) & queue.due())[PRESSING:].exists()


def last_sweep() -> datetime | None:
    return Sweep.objects.values_list("at", flat=True).first()


def note_sweep() -> None:
    now, last = timezone.now(), last_sweep()  # the true time, wherever the demo has moved its clock
    if last is None or abs(now - last) >= _NOTE_EVERY:  # on SQLite, each write makes others wait
        Sweep.objects.update_or_create(pk=1, defaults={"at": now})
