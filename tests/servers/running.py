"""Real servers and real tprflow processes, each on a loopback port of its own."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from tests import needs

MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=180):
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def environment(data_dir, **settings):
    inherited = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    return inherited | {"TPRFLOW_DATA_DIR": str(data_dir), "DATABASE_URL": "", **settings}


def manage(env, *arguments, stdin=None):
    command = [*MANAGE, *map(str, arguments)]
    return subprocess.run(command, env=env, input=stdin, capture_output=True, text=True)


@contextmanager
def process(command, **options):
    started = subprocess.Popen(command, process_group=0, **options)
    try:
        yield started
    finally:
        kill(started)


def kill(started):
    """`kill -9`, with its children."""
    if started.returncode is None:
        with suppress(ProcessLookupError):
            os.killpg(started.pid, signal.SIGKILL)
        started.communicate()


@contextmanager
def tprflow(env, command, program=MANAGE, **options):
    """`demo` or `serve`. Gives its address and the file that holds what it prints."""
    port = free_port()
    with tempfile.NamedTemporaryFile("w") as log:
        arguments, printed = [*program, command, "--port", str(port)], Path(log.name)
        with process(arguments, env=env, stdout=log, stderr=log, **options) as started:
            wait_for(lambda: " is at " in printed.read_text() or started.poll(), f"`{command}`")
            assert started.poll() is None, printed.read_text()
            yield f"http://127.0.0.1:{port}", printed


class Redis(AbstractContextManager):
    """It keeps nothing on disk, and comes back on the same port."""

    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = [needs.program("redis-server"), "--port", str(self.port), "--bind", "127.0.0.1"]
        self._process = subprocess.Popen(
            [*command, "--save", ""], stdout=subprocess.DEVNULL, process_group=0
        )
        wait_for(lambda: is_listening(self.port), "Redis")

    def crash(self):
        kill(self._process)

    def __exit__(self, *_):
        self.crash()


class PostgreSQL(AbstractContextManager):
    def __init__(self, **settings):
        debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), reverse=True)
        self._programs = Path(needs.program("initdb", *debian)).resolve().parent
        self._folder, self.port = tempfile.mkdtemp(prefix="tprflow-postgresql-"), free_port()
        self._settings = {"listen_addresses": "127.0.0.1", "fsync": "off"} | settings
        self._as_user = {}
        if os.geteuid() == 0:  # it refuses to run as root
            self._as_user = {"user": "postgres", "cwd": self._folder}
            shutil.chown(self._folder, "postgres")
        how = ["-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync"]
        self._run("initdb", "-U", "tprflow", *how)
        self.start()

    def url(self, database="postgres"):
        return f"postgres://tprflow@127.0.0.1:{self.port}/{database}"

    def start(self):
        settings = " ".join(f"-c {name}={value}" for name, value in self._settings.items())
        options = f"-p {self.port} -k {self._folder} {settings}"
        self._run("pg_ctl", "-w", "-l", f"{self._folder}/log", "-o", options, "start")

    def crash(self):
        """With no checkpoint, so that the next start must recover."""
        self._run("pg_ctl", "-m", "immediate", "stop")

    def __exit__(self, *_):
        self.crash()
        shutil.rmtree(self._folder)

    def _run(self, name, *arguments):
        command = [self._programs / name, "-D", self._folder, *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **self._as_user)


@contextmanager
def redis():
    with Redis() as server:
        yield server.url


@contextmanager
def postgresql(**settings):
    with PostgreSQL(**settings) as server:
        yield server.url()
