"""The only Celery tasks: beat sweeps due job rows, and a worker runs each one."""

from tprflow.celery import app
from tprflow.jobs import queue


@app.task
def sweep() -> None:
    for job_id in queue.take_for_dispatch():
        run_job.delay(job_id)


@app.task
def run_job(job_id: int) -> None:
    queue.run(job_id)
