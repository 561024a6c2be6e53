"""Choosing which due jobs to hand to the broker. Only a few at a time are ever in it."""

from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from tprflow import clock
from tprflow.jobs import queue
from tprflow.jobs.models import Sweep
from tprflow.jobs.queue import Lane

REDISPATCH = timedelta(seconds=30)  # a job that the broker lost is sent again after this
DEADLINES_AT_ONCE = 300
PRESSING = 50
MAIL_AT_ONCE = 4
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
    busy = list(jobs.filter(is_sent | is_running).values_list("handler", flat=True))
    room = max(_AT_ONCE[lane] - len(busy), 0)
    idle = jobs.filter(run_at__lte=now).exclude(is_sent).order_by("run_at", "pk")
    if lane is Lane.SLOW:
        firsts: dict[str, int] = {}
        for name, pk in idle.exclude(handler__in=busy).values_list("handler", "pk"):
            firsts.setdefault(name, pk)
        ids = list(firsts.values())[:room]
    else:
        ids = list(idle.values_list("pk", flat=True)[:room])
    if ids:
        queue.due().filter(pk__in=ids).update(dispatched_at=now)
    return ids


def deadlines_are_pressing() -> bool:
    """Whether so many are due that other work should leave the processors and database to them."""
    return (queue.waiting_in(Lane.DEADLINES) & queue.due())[PRESSING:].exists()


def last_sweep() -> datetime | None:
    return Sweep.objects.values_list("at", flat=True).first()


def note_sweep() -> None:
    now, last = timezone.now(), last_sweep()  # the true time, wherever the demo has moved its clock
    if last is None or abs(now - last) >= _NOTE_EVERY:  # on SQLite, each write makes others wait
        Sweep.objects.update_or_create(pk=1, defaults={"at": now})
