"""The Celery application: `celery -A tprflow worker`, `celery -A tprflow beat`."""

import logging
import os

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tprflow.settings")

app = Celery("tprflow")
app.config_from_object("django.conf:settings", namespace="CELERY")


@signals.setup_logging.connect
def _keep_our_logging(**_: object) -> None:
    """With no receiver for this signal, Celery replaces the handlers that the settings give."""
    logging.captureWarnings(True)
