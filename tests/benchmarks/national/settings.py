"""The product's own settings, on the benchmark's clock, with Django's admin to compare with."""

import os
from datetime import timedelta

import time_machine

from tprflow.settings import *  # noqa: F403
from tprflow.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "django.contrib.admin.apps.SimpleAdminConfig"]
ROOT_URLCONF = "tests.benchmarks.national.urls"

if _ahead := os.environ.get("BENCHMARK_CLOCK_AHEAD"):  # so that every server process agrees
    time_machine.travel(timedelta(seconds=float(_ahead))).start()
