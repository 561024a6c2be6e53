"""What the job rows and the outbox say about the service."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Count, Min, QuerySet
from django.utils import timezone

from tprflow import clock, wording
from tprflow.jobs import dispatch, queue
from tprflow.jobs.models import Job
from tprflow.jobs.queue import Lane

SWEEP_PATIENCE = timedelta(minutes=2)
# What each lane carries, and how long a due job may wait in it before that is a problem.
_LANES = {
    Lane.DEADLINES: ("Deadlines and reminders", timedelta(minutes=5)),
    Lane.MAIL: ("Mail", timedelta(minutes=30)),
    Lane.SLOW: ("PDFs, imports and search", timedelta(hours=1)),
}


@dataclass(frozen=True)
class Backlog:
    lane: Lane
    due: int
    oldest: datetime | None

    @property
    def name(self) -> str:
        return _LANES[self.lane][0]

    @property
    def is_late(self) -> bool:
        return self.oldest is not None and clock.now() - self.oldest > _LANES[self.lane][1]


@dataclass(frozen=True)
class Health:
    last_sweep: datetime | None
    backlogs: list[Backlog]
    failed_jobs: int
    unsent_mail: int
    failing_mail: int

    @property
    def is_swept(self) -> bool:
        return self.last_sweep is not None and timezone.now() - self.last_sweep <= SWEEP_PATIENCE

    @property
    def problems(self) -> list[str]:
        """The gravest first. They name nobody, since the readiness check needs no sign-in."""
        found = []
        if not self.is_swept:
            found.append("Deadlines are not being swept: beat, Redis or a worker has stopped.")
        for backlog in self.backlogs:
            if backlog.is_late:
                found.append(f"{backlog.name}: work is waiting too long for a worker.")
        if self.unsent_mail and not settings.MAIL_LEAVES:
            found.append("No mail server is set, so mail cannot leave.")
        elif self.failing_mail:
            found.append(f"{wording.count(self.failing_mail, 'message')} could not be sent.")
        if self.failed_jobs:
            found.append(f"{wording.count(self.failed_jobs, 'job')} failed.")
        return found


def check() -> Health:
    failing_mail = queue.in_trouble().filter(handler="mail.deliver")
    untried_mail = queue.waiting_in(Lane.MAIL).filter(handler="mail.deliver", error="")
    failing = failing_mail.count()
    return Health(
        last_sweep=dispatch.last_sweep(),
        backlogs=[_backlog(lane) for lane in Lane],
        failed_jobs=failed_jobs().count(),
        unsent_mail=failing + untried_mail.count(),
        failing_mail=failing,
    )


def failed_jobs() -> QuerySet[Job]:
    """Those whose last attempt failed, apart from mail, which the outbox shows."""
    return queue.in_trouble().exclude(handler="mail.deliver").order_by("pk")


def _backlog(lane: Lane) -> Backlog:
    due = queue.waiting_in(lane) & queue.due()
    return Backlog(lane, **due.aggregate(due=Count("pk"), oldest=Min("run_at")))
