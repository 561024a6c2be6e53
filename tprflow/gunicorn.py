"""Gunicorn's settings: `gunicorn -c python:tprflow.gunicorn`. Its own flags override them."""

import os

from tprflow.settings import LOGGING

wsgi_app = "tprflow.wsgi"
bind = "127.0.0.1:8000"
workers = int(os.environ.get("WEB_CONCURRENCY", 0)) or max(os.cpu_count() or 0, 2)
worker_class = "gthread"  # a slow upload holds one thread, and is not taken for a hung process
threads = 4
# A process takes a request only when it has a thread free, or one takes most of a rush.
worker_connections, keepalive = threads, 0
preload_app = True
control_socket_disable = True
limit_request_line = 8190
# tprflow logs requests itself, without their addresses, some of which are secrets.
logconfig_dict = {
    **LOGGING,
    "loggers": {
        **LOGGING["loggers"],
        "gunicorn.error": {"level": "INFO", "propagate": True},
        "gunicorn.access": {"level": "WARNING", "propagate": True},
    },
}
