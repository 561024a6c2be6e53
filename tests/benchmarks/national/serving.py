"""The product's own processes, on a spare copy of the national database."""

import os
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from django.db import connection

from tests.servers import running


def environment(now, **settings):
    """For processes whose clocks all read `now` at this moment, and run on from it."""
    database = urlsplit(os.environ["DATABASE_URL"])._replace(path=connection.settings_dict["NAME"])
    ahead = str(now.timestamp() - time.time())
    return (
        os.environ | {"DATABASE_URL": database.geturl(), "BENCHMARK_CLOCK_AHEAD": ahead} | settings
    )


@contextmanager
def module(env, *arguments):
    """Run a Python module. What it logged is shown only if the benchmark fails."""
    with tempfile.NamedTemporaryFile("w") as log:
        command = [sys.executable, "-m", *map(str, arguments)]
        with running.process(command, env=env, stdout=log, stderr=log):
            try:
                yield
            except Exception:
                print(Path(log.name).read_text()[-3000:], file=sys.stderr)
                raise
