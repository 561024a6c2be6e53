"""The Celery application: `celery -A tprflow worker`, `celery -A tprflow beat`."""

import logging
import os

from celery import Celery, signals
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tprflow.settings")

app = Celery("tprflow")
app.config_from_object("django.conf:settings", namespace="CELERY")


@signals.setup_logging.connect
def _keep_our_logging(**_: object) -> None:
    """With no receiver for this signal, Celery replaces the handlers that the settings give."""
    logging.captureWarnings(True)


@signals.task_prerun.connect
@signals.task_postrun.connect
def _drop_a_dead_connection(**_: object) -> None:
    """Django does the same before and after each request."""
    close_old_connections()
