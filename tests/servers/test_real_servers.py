"""The same code on PostgreSQL, Redis and SMTP, with Celery's own beat and worker processes."""

import subprocess
import sys

import psycopg
import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Message

from tests.servers import running
from tests.world import RESPONSES_CLOSE


class Inbox(Message):
    def __init__(self):
        super().__init__()
        self.received = []

    def handle_message(self, message):
        self.received.append((message["To"], message["Subject"]))


@pytest.fixture
def smtp():
    server = Controller(Inbox(), hostname="127.0.0.1", port=running.free_port())
    server.start()
    yield server
    server.stop()


@pytest.fixture(scope="module")
def database():
    with running.postgresql() as url:
        yield url


def test_a_deadline_goes_through_redis_to_a_real_worker_on_postgresql(database, smtp, tmp_path):
    deemed = ("charter-operator@example.org", "WES-0001: Charter is deemed to agree")
    celery = [sys.executable, "-m", "celery", "-A", "tprflow"]
    with running.redis() as broker:
        env = running.environment(
            tmp_path,
            DATABASE_URL=database,
            REDIS_URL=broker,
            EMAIL_URL=f"smtp://127.0.0.1:{smtp.port}",
            DJANGO_SETTINGS_MODULE="tprflow.settings",
        )
        subprocess.run([sys.executable, "-m", "tests.servers.prepare_case"], env=env, check=True)
        assert deemed not in smtp.handler.received
        with (
            running.process([*celery, "worker", "--concurrency", "2"], env=env),
            running.process([*celery, "beat"], env=env),
        ):
            running.wait_for(lambda: deemed in smtp.handler.received, "the deeming's e-mail")

    with psycopg.connect(database) as connection:
        events = connection.execute(
            "SELECT at, actor_name FROM audit_event WHERE kind = 'consultee.deemed'"
        )
        assert events.fetchall() == [(RESPONSES_CLOSE, "Deadline task")]
        with pytest.raises(psycopg.IntegrityError, match="append-only"):
            connection.execute("TRUNCATE audit_event")
    assert smtp.handler.received.count(deemed) == 1
    assert "are intact" in running.manage(env, "verify_audit").stdout


def test_locks_and_triggers_hold_on_postgresql(database, tmp_path):
    """SQLite has one writer, so only PostgreSQL can show that the row locks are right."""
    env = running.environment(tmp_path, TEST_DATABASE_URL=database)
    tests = ["tests/consultation/test_races.py", "tests/tprflow/test_audit.py"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *tests], env=env, capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode()
