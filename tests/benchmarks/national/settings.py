"""The product's own settings, on the benchmark's clock, with Django's admin to compare with."""

import os
from datetime import timedelta

from tprflow import clock
from tprflow.settings import *  # noqa: F403
from tprflow.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "django.contrib.admin.apps.SimpleAdminConfig"]
ROOT_URLCONF = "tests.benchmarks.national.urls"

# Only the product's clock is moved, as in the demo: Celery and sessions keep the true time.
if _ahead := os.environ.get("BENCHMARK_CLOCK_AHEAD"):
    clock._offset = lambda: timedelta(seconds=float(_ahead))
