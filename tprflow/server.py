"""The one process of `serve` and `demo`: Waitress and beat on threads, and a Celery worker."""

import os
import signal
import socket
import sys
import threading
from argparse import ArgumentParser
from typing import Any

from celery.beat import Service
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.utils import timezone
from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import WSGITask

from tprflow import arrival
from tprflow.celery import app
from tprflow.errors import Refused
from tprflow.jobs import dispatch

DEFAULT_PORT = 8000


class _TimedRequest(HTTPRequestParser):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.first_read = timezone.now()


class _TimedTask(WSGITask):
    def get_environment(self) -> Any:
        environ = super().get_environment()
        environ[arrival.FIRST_READ] = self.request.first_read
        return environ


class TimedChannel(HTTPChannel):
    """Waitress reads a whole upload before calling Django, so it passes on when it began."""

    parser_class, task_class = _TimedRequest, _TimedTask


def add_port_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help=f"default {DEFAULT_PORT}; 0 takes any free one")


def listen(port: int) -> socket.socket:
    """Take the port before anything else, since links in mail need the address."""
    try:
        listener = socket.create_server(("127.0.0.1", port), backlog=1024)
    except (OSError, OverflowError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        raise Refused(
            f"Port {port} cannot be used ({cause}). Choose another with --port."
        ) from None
    settings.SITE_URL = settings.SITE_URL_GIVEN or f"http://127.0.0.1:{listener.getsockname()[1]}"
    return listener


def run(listener: socket.socket, greeting: str) -> None:
    """Serve until interrupted. Stopping at any instant is safe: unfinished work is in job rows."""
    connections.close_all()
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=8,
        clear_untrusted_proxy_headers=not settings.PROXY_COUNT,
        url_scheme=settings.SITE_URL.partition(":")[0],
        max_request_body_size=settings.MAX_REQUEST_BYTES + 1,
    )
    server.channel_class = TimedChannel
    threading.Thread(target=server.run, name="web", daemon=True).start()
    beat = Service(app, max_interval=2, scheduler_cls=app.conf.beat_scheduler)
    threading.Thread(target=beat.start, name="beat", daemon=True).start()
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: os._exit(0))
    print(greeting, file=sys.stdout, flush=True)
    # On the in-memory broker a worker at its prefetch limit stalls for seconds, so it has none.
    app.conf.worker_prefetch_multiplier = 0
    app.WorkController(
        pool="threads",
        concurrency=dispatch.SLOW_AT_ONCE + dispatch.MAIL_AT_ONCE + 2,  # two are always free
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
