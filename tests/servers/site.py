"""A whole installation, started by the commands in the systemd units. The test shares its data."""

import re
import shlex
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import psycopg
import requests
from django.db import connection

from consultation.api import tokens
from tests import guarantees
from tests.servers import running
from tprflow import clock
from tprflow.jobs import dispatch, queue
from tprflow.mail.models import Message

ROOT = Path(__file__).parents[2]
EVERYTHING = ("web", "beat", "worker@celery", "worker@mail")


def command_of(service):
    """`worker@mail` is an instance of the unit tprflow-worker@.service."""
    name, at, instance = service.partition("@")
    unit = (ROOT / f"deploy/systemd/tprflow-{name}{at}.service").read_text()
    line = re.search(r"^ExecStart=/opt/tprflow/bin/(.*)", unit, re.MULTILINE)[1]
    return [sys.executable, "-m", *shlex.split(line.replace("%i", instance).replace("%%", "%"))]


class Site:
    def __init__(self, folder, database, database_url, redis, smtp):
        self.database, self.database_url, self.redis, self.smtp = (
            database,
            database_url,
            redis,
            smtp,
        )
        self.port = running.free_port()
        self.address, self.log = f"http://127.0.0.1:{self.port}", folder / "log"
        self.env = running.environment(
            folder,
            DATABASE_URL=database_url,
            REDIS_URL=redis.url,
            EMAIL_URL=smtp.url,
            TPRFLOW_SITE_URL=self.address,
            TPRFLOW_LOG_LEVEL="INFO",
            PYTHONWARNINGS="ignore:You're running the worker with superuser",  # as CI does
            DJANGO_SETTINGS_MODULE="tests.servers.settings",
            GUNICORN_CMD_ARGS=f"--bind 127.0.0.1:{self.port} --workers 2",
        )
        self._running, self._tokens = [], {}

    def start(self, *services):
        with self.log.open("a") as log:
            options = {"env": self.env, "cwd": ROOT, "stdout": log, "stderr": log}
            for service in services:
                started = subprocess.Popen(command_of(service), process_group=0, **options)
                self._running.append((service, started))
        if "web" in services:
            running.wait_for(lambda: running.is_listening(self.port), "gunicorn")

    def kill(self, *services):
        """Those named, or all."""
        for service, started in self._running:
            if service in services or not services:
                running.kill(started)
        if "web" in services or not services:
            running.wait_for(lambda: not running.is_listening(self.port), "gunicorn to die")

    def get(self, path):
        return requests.get(self.address + path, timeout=120)

    def caller(self, person):
        """Posts to the API as that person. Another thread may use it."""
        if person not in self._tokens:
            self._tokens[person] = tokens.make(person, name="Test", is_read_only=False)
        headers = {"Authorization": f"Bearer {self._tokens[person]}"}

        def post(path, upload=None, **body):
            url = f"{self.address}/api/v1/{path}"
            return requests.post(
                url, json=body, files=upload and {"file": upload}, headers=headers, timeout=120
            )

        return post

    @contextmanager
    def stalling(self, table):
        """Hold up writes to a table. Gives a function that waits for a writer to be held up."""
        waiters = "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = %s::regclass"

        def is_held_up():
            with connection.cursor() as cursor:
                cursor.execute(waiters, [table])
                return cursor.fetchone()

        holder = psycopg.connect(self.database_url)
        try:
            holder.execute(f"LOCK TABLE {table} IN EXCLUSIVE MODE")
            yield lambda: running.wait_for(is_held_up, f"a write to {table}")
        finally:
            holder.close()

    def pass_time(self, **span):
        clock.move_to(clock.now() + timedelta(**span))

    def settle(self, jobs=queue.quick):
        """Wait until every due job is done or has failed, and none is running."""

        def is_idle():
            due = jobs().filter(run_at__lte=clock.now())
            return not (due | jobs().filter(dispatched_at__isnull=False)).exists()

        running.wait_for(is_idle, "the workers")

    def is_sound(self, since, *, may_repeat_mail=False):
        """The guarantees hold, and each message arrived once, unless a crash hid that it had."""
        guarantees.check(since=since)
        assert not queue.quick().exclude(error="").exists()
        arrived = Counter(one["Message-ID"] for one in self.smtp.received)
        queued = Message.objects.filter(pk__gt=self.last_mail_before, discarded_because="")
        assert arrived.keys() == {f"<{one.uid}@{one.id_domain}>" for one in queued}
        assert may_repeat_mail or set(arrived.values()) == {1}
        assert not queued.filter(sent_at=None).exists()
        return True

    def begin(self):
        """Note the state that the test has prepared, to compare with later."""
        left = Message.objects.exclude(sent_at=None).order_by("pk").last()
        self.last_mail_before = left.pk if left else 0
        self.swept_before = dispatch.last_sweep()
        return guarantees.check()
