"""The only Celery tasks: beat sweeps due job rows, and a worker runs each one."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

from tprflow.celery import app
from tprflow.jobs import dispatch, queue
from tprflow.jobs.queue import Lane


@app.task
def sweep() -> None:
    for lane in Lane:
        _fill(lane)
    dispatch.note_sweep()


@app.task
def run_job(job_id: int, lane: str = Lane.DEADLINES) -> None:
    with _lease_kept(job_id):
        queue.run(job_id)
    # The narrow lanes would otherwise idle until the next sweep.
    if lane != Lane.DEADLINES and not dispatch.deadlines_are_pressing():
        _fill(Lane(lane))


def _fill(lane: Lane) -> None:
    for job_id in dispatch.take(lane):
        run_job.apply_async((job_id, lane.value), queue=lane.value)


@contextmanager
def _lease_kept(job_id: int) -> Iterator[None]:
    """Renew the lease from a thread, so that it runs out only if this process has died."""
    ended = threading.Event()

    def keep() -> None:
        while not ended.wait(queue.LEASE.total_seconds() / 4):
            with suppress(Error):  # the next turn tries again
                queue.renew(job_id)
            connection.close()

    threading.Thread(target=keep, name=f"lease-{job_id}", daemon=True).start()
    try:
        yield
    finally:
        ended.set()
