import tempfile
import time

from tests.benchmarks.figures import Figure
from tests.servers import running


def measure():
    with tempfile.TemporaryDirectory() as folder:
        for which in ("first", "second"):
            started = time.perf_counter()
            with running.tprflow(running.environment(folder), "demo"):
                taken = time.perf_counter() - started
            yield Figure(f"Demo, {which} start", taken, "s", 15)
