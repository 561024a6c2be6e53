"""Builds both sizes on the server that DATABASE_URL names, and measures on them."""

import time
from importlib import import_module

import_module("tprflow.wsgi")  # sets this process up as a web server's is

from tests.benchmarks.national import building, pages, responding, settling  # noqa: E402
from tprflow.commands import migrate  # noqa: E402

started = time.monotonic()
building.duplicate("template0", building.NATIONAL)
migrate()
for name, build in (("National size", building.national), ("Ten times", building.tenfold)):
    build()
    print(f"{name}: {building.size()} (at {time.monotonic() - started:.0f} s)", flush=True)
for benchmark in (pages, responding, settling):
    for figure in benchmark.measure():
        print(figure, flush=True)
