"""What happens around the people in a walk: the clock, the worker and the mail server."""

from datetime import UTC, timedelta

from django.conf import settings
from django.core.mail.backends import locmem

from tprflow import clock
from tprflow.jobs import queue
from tprflow.jobs.models import Job

GRACE, SECOND = timedelta(seconds=settings.GRACE_SECONDS), timedelta(seconds=1)
NEAR = [-SECOND, timedelta(), GRACE - SECOND, GRACE, GRACE, GRACE + SECOND, timedelta(days=3)]


class MailServer(locmem.EmailBackend):
    def send_messages(self, messages):
        if {address for one in messages for address in one.to} & settings.REFUSED_ADDRESSES:
            raise ConnectionRefusedError("The mail server is down.")
        return len(messages)


def to_deadline(walk, case, worker=""):
    running = (
        d for d in walk.db.cases_deadline.values() if d.case_id == case.pk and not d.ended_at
    )
    if dues := [one.due_at.replace(tzinfo=UTC) for one in running]:
        jump(walk, max(clock.now(), walk.pick([max(dues), *dues]) + walk.pick(NEAR)), worker)


def a_while(walk):
    jump(walk, clock.now() + timedelta(hours=walk.pick([1, 7, 24, 72])))


def jump(walk, instant, worker=""):
    """The worker runs all along, comes back only at the end, or is still away."""
    modes = ["running", "running", "late", "late", "away"]
    worker = worker or walk.pick(
        [one for one in modes if ("worker", one) not in walk.reached] or modes
    )
    walk.note(f"on to {instant.astimezone(UTC):%Y-%m-%d %H:%M:%S}Z, with the worker {worker}")
    if worker == "late" and walk.chance(0.7):
        walk.world.work()  # the notices left before it stopped
    walk.world.move_to(instant, worker=worker == "running")
    if worker != "away":
        walk.world.work()
    walk.reached.add(("worker", worker))
    walk.check(caught_up=worker != "away")
    failing = {job.error for job in walk.db.jobs_job.values()}
    assert all("could not be reached" in error for error in failing - {""}), failing
    if worker != "away" and walk.chance(0.4):
        _repeat_jobs(walk)
    if settings.REFUSED_ADDRESSES:
        walk.note("mail works again")
        settings.REFUSED_ADDRESSES.clear()


def stop_mail(walk):
    """Until the clock has next jumped."""
    people = walk.everyone if walk.chance(0.2) else walk.some(walk.operators)
    walk.note(f"mail stops for {', '.join(one.name for one in people)}")
    settings.REFUSED_ADDRESSES.update(one.email for one in people)


def _repeat_jobs(walk):
    """As when a worker dies after doing a job and before marking it done."""
    done = [job for job in walk.db.jobs_job.values() if job.state == "done"]
    latest = {job.handler: job.id for job in sorted(done, key=lambda job: job.run_at)}
    walk.note(f"these jobs run again: {latest}")
    Job.objects.filter(pk__in=latest.values()).update(state="waiting", run_at=clock.now())
    for pk in latest.values():
        queue.run(pk)
    walk.check_no_trace(but=["jobs_job"])
    walk.reached.add(("worker", "twice"))
