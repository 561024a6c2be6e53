"""Playing stories through the real services, in date order, with the clock held in the past."""

import heapq
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import count

from django.db.models import F

from consultation.cases import days
from tprflow import clock
from tprflow.jobs import queue
from tprflow.jobs.models import Job
from tprflow.mail.models import Message
from tprflow.wording import LONDON

# A story yields the day of its next scene, then plays it. A scene after yesterday is never played.
Story = Iterator[date]


def morning_of(day: date) -> datetime:
    return datetime.combine(day, time(10), LONDON)


def working_days_before(day: date, how_many: int) -> date:
    return days.calendar().add(day, -how_many)


def play(stories: Sequence[Story], until: datetime) -> None:
    order, instant = count(), None
    scenes = [(next(story), next(order), story) for story in stories]
    heapq.heapify(scenes)
    while scenes and scenes[0][0] < until.astimezone(LONDON).date():
        day, _, story = heapq.heappop(scenes)
        instant = max(morning_of(day), (instant or morning_of(day)) + timedelta(minutes=17))
        _run_jobs_until(instant)
        with clock.held_at(instant):
            if following := next(story, None):
                heapq.heappush(scenes, (following, next(order), story))
    _run_jobs_until(until)


def _run_jobs_until(instant: datetime) -> None:
    """Each at its own time. PDFs are left, so that the demo starts quickly."""
    while True:
        _deliver_mail()
        job = queue.quick().filter(run_at__lte=instant).order_by("run_at", "pk").first()
        if job is None:
            return
        with clock.held_at(job.run_at):
            queue.run(job.pk)


def _deliver_mail() -> None:
    """The demo's mail goes no further than its outbox, so a scene's is all marked sent at once."""
    if queue.quick().filter(handler="mail.deliver").update(state=Job.State.DONE):
        Message.objects.filter(sent_at=None, held_for=None).update(sent_at=F("queued_at"))
