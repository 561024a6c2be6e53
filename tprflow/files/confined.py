"""Running a reader in a process of its own, with so much memory and time. No Django.

A few kilobytes of PDF, Word document or workbook can make a library take gigabytes, or never end.
"""

import faulthandler
import os
import pickle
import re
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any, TypeVar

from tprflow.errors import Refused
from tprflow.files import limits

_T = TypeVar("_T")

# A reader that reports no progress for this long is taken to be stuck.
_LONGEST_SILENCE_S = 240
_OUT_OF_MEMORY = re.compile(rb"MemoryError|memory allocation")


class OutOfBounds(Refused):
    """The reader ran out of memory or time."""


def run(
    read: Callable[..., _T],
    *arguments: object,
    seconds: float,
    progress: Callable[[int], object] | None = None,
) -> _T:
    """Call the module-level function `read` in a new process, with any `progress` passed last."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with TemporaryFile() as order, TemporaryFile() as errors:
        pickle.dump((seconds, limits.READER_MEMORY_MB, progress is not None), order)
        pickle.dump((read, arguments), order)
        order.seek(0)
        with subprocess.Popen(
            command, stdin=order, stdout=subprocess.PIPE, stderr=errors, env=environment
        ) as process:
            try:
                assert process.stdout
                kind, outcome = _follow(process.stdout, progress)
            finally:
                process.kill()
        if kind == "refused":
            raise outcome
        if kind == "read":
            result: _T = outcome
            return result
        errors.seek(0)
        raise _failure(errors.read())


def _follow(reports: IO[bytes], progress: Callable[[int], object] | None) -> tuple[str, Any]:
    while True:
        try:
            kind, value = pickle.load(reports)
        except (EOFError, pickle.UnpicklingError):
            return "ended", None
        if kind != "progress" or progress is None:
            return kind, value
        progress(value)


def _failure(stderr: bytes) -> Exception:
    advice = "It may be damaged. Save it again, or split it."
    if stderr.startswith(b"Timeout (") or b"\nTimeout (" in stderr:
        return OutOfBounds(f"The file takes too long to read. {advice}")
    if _OUT_OF_MEMORY.search(stderr):
        return OutOfBounds(f"The file takes too much memory to read. {advice}")
    if b"Traceback" in stderr:  # a fault of ours, not of the file
        return RuntimeError(stderr[-4000:].decode(errors="replace"))
    return Refused(f"The file could not be read to its end. {advice}")


def _serve() -> None:
    seconds, memory_mb, reports_progress = pickle.load(sys.stdin.buffer)
    end, out = time.monotonic() + seconds, sys.stdout.buffer
    sys.stdout = sys.stderr  # so that nothing a library prints is taken for a report

    def set_alarm() -> None:
        # It rings even inside a library's compiled code, and if the parent has been killed.
        left = min(end - time.monotonic(), _LONGEST_SILENCE_S)
        faulthandler.dump_traceback_later(max(left, 0.001), exit=True)

    def report(kind: str, value: object) -> None:
        out.write(pickle.dumps((kind, value)))
        out.flush()

    def progress(percent: int) -> None:
        report("progress", percent)
        set_alarm()

    set_alarm()
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_mb << 20, memory_mb << 20))
    read, arguments = pickle.load(sys.stdin.buffer)
    try:
        report("read", read(*arguments, *[progress] * reports_progress))
    except Refused as refusal:
        report("refused", refusal)
