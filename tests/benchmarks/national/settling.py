"""A thousand rounds close at one 17:00 with every organisation silent, which is the most work."""

import time
from contextlib import ExitStack
from datetime import timedelta

import time_machine

from consultation.cases.models import Case, Consultee
from tests.benchmarks.figures import Figure
from tests.benchmarks.national import building, copying, serving
from tests.benchmarks.national.cast import Cast
from tests.benchmarks.national.stories import NOW
from tests.servers import running
from tests.world import london
from tprflow import arrival
from tprflow.accounts.models import Organisation
from tprflow.audit import log
from tprflow.audit.models import Event
from tprflow.jobs.queue import Lane
from tprflow.mail.models import Message

ROUNDS, ORGANISATIONS = 1000, 30
NOTIFIED, DUE = london("2022-10-31T10:00"), london("2022-11-14T17:00")
TO_START = timedelta(seconds=20)  # for the workers, before the deadline
CELERY = ("celery", "-A", "tprflow")  # with the same options as in deploy/


def measure():
    building.duplicate(building.NATIONAL, building.SPARE)
    cases, before = _open_rounds(), Event.objects.last().number
    smtp = running.free_port()
    with running.redis() as broker, ExitStack() as stack:
        env = serving.environment(
            DUE + arrival.grace() - TO_START, REDIS_URL=broker, EMAIL_URL=f"smtp://127.0.0.1:{smtp}"
        )
        due = time.monotonic() + TO_START.total_seconds()
        for arguments in (
            ("aiosmtpd", "-n", "-l", f"127.0.0.1:{smtp}", "-c", "aiosmtpd.handlers.Sink"),
            *((*CELERY, "worker", "-Q", one, "-n", one, "--concurrency", 4) for one in Lane),
            (*CELERY, "beat"),
        ):
            stack.enter_context(serving.module(env, *arguments))
        while cases.filter(stage_key="consulting").exists() and time.monotonic() < due + 900:
            time.sleep(0.5)
        taken = time.monotonic() - due
    assert not cases.exclude(stage_key="deciding").exists()
    assert log.first_fault(after=before) is None
    letters = Message.objects.filter(queued_at__gte=DUE, letter__endswith="deemed.txt")
    for rows in (
        Consultee.objects.filter(round__case__in=cases, standing="deemed"),
        Event.objects.filter(number__gt=before, kind="consultee.deemed", at=DUE),
        letters.order_by().values("about", "organisation").distinct(),
    ):
        assert rows.count() == ROUNDS * ORGANISATIONS
    yield Figure(f"{ROUNDS:,} rounds of {ORGANISATIONS} organisations, all settled", taken, "s", 60)


def _open_rounds():
    """One is notified and reminded by the real services, and the rest are copies of it."""
    for one in Organisation.operators():  # so that each letter goes to two addresses
        Organisation.objects.filter(pk=one.pk).update(mailbox=f"mailbox-{one.pk}@example.org")
    with time_machine.travel(NOTIFIED, tick=False) as traveller:
        cast, since = Cast.found(traveller), copying.bookmark()
        asked = [one.organisation for one in cast.everyone[:ORGANISATIONS]]
        first = cast.submitted(cast.amendment(400, entry=cast.margins.pop()), operators=asked)
        cast.move_to(NOW)
    assert first.deadlines.last().due_at == DUE
    with copying.indexed_afterwards():
        building.repeat(since, ROUNDS - 1)
    return Case.objects.filter(pk__gte=first.pk)
