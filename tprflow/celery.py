"""The Celery application: `celery -A tprflow worker`, `celery -A tprflow beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tprflow.settings")

app = Celery("tprflow")
app.config_from_object("django.conf:settings", namespace="CELERY")
