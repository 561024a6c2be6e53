"""Real servers and real tprflow processes, each on a loopback port of its own."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests import needs

MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=90):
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
    started = subprocess.Popen(command, **options)
    try:
        yield started
    finally:
        started.terminate()
        try:
            started.communicate(timeout=20)
        except subprocess.TimeoutExpired:
            started.kill()
            started.communicate()


@contextmanager
def tprflow(env, command):
    """`demo` or `serve`. Gives its address and the file that holds what it prints."""
    port = free_port()
    with tempfile.NamedTemporaryFile("w") as log:
        arguments, printed = [*MANAGE, command, "--port", str(port)], Path(log.name)
        with process(arguments, env=env, stdout=log, stderr=subprocess.STDOUT) as started:
            wait_for(lambda: " is at " in printed.read_text() or started.poll(), f"`{command}`")
            assert started.poll() is None, printed.read_text()
            yield f"http://127.0.0.1:{port}", printed


@contextmanager
def redis():
    port = free_port()
    command = [needs.program("redis-server"), "--port", str(port), "--bind", "127.0.0.1"]
    with process([*command, "--save", ""], stdout=subprocess.DEVNULL):
        wait_for(lambda: is_listening(port), "Redis")
        yield f"redis://127.0.0.1:{port}/0"


@contextmanager
def postgresql():
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), reverse=True)
    programs = Path(needs.program("initdb", *debian)).resolve().parent
    folder, port = tempfile.mkdtemp(prefix="tprflow-postgresql-"), free_port()
    as_user = {"user": "postgres", "cwd": folder} if os.geteuid() == 0 else {}  # it refuses root
    if as_user:
        shutil.chown(folder, "postgres")

    def run(name, *arguments):
        command = [programs / name, "-D", folder, *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **as_user)

    run("initdb", "-U", "tprflow", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")
    options = f"-p {port} -c listen_addresses=127.0.0.1 -k {folder} -c fsync=off"
    run("pg_ctl", "-w", "-l", f"{folder}/log", "-o", options, "start")
    try:
        yield f"postgres://tprflow@127.0.0.1:{port}/postgres"
    finally:
        run("pg_ctl", "-m", "immediate", "stop")
        shutil.rmtree(folder)
