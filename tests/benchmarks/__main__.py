"""`make bench`, or `make bench ARGS=name`. Each runs in its own process, on a new database."""

import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import django
import pytest

from tests.benchmarks.figures import HEADINGS


def run_here(name):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    import_module("tprflow.commands").migrate()
    try:
        for figure in import_module(f"tests.benchmarks.bench_{name}").measure():
            print(figure, flush=True)
    except pytest.skip.Exception as reason:
        print(f"{name}: not measured, as it {reason}")


if len(sys.argv) == 2:
    run_here(sys.argv[1])
else:
    found = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
    print(HEADINGS, flush=True)
    runs = [subprocess.run([sys.executable, "-m", __package__, n]) for n in sys.argv[1:] or found]
    sys.exit(any(run.returncode for run in runs))
