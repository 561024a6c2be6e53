"""HTML to a tagged PDF. WeasyPrint runs in its own process, so its memory is given back."""

import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryFile

from tprflow.errors import Refused

TIME_LIMIT_S = 240

# -P keeps this folder's modules from hiding the standard library's.
_COMMAND = [sys.executable, "-P", str(Path(__file__).with_name("pdf_process.py"))]
# Word's Symbol and Wingdings bullets and arrows, which no other font has.
_SYMBOLS = str.maketrans({"\uf0b7": "•", "\uf0a7": "▪", "\uf0e0": "→"})


def render(
    html: str, *, on_page: Callable[[int], object] | None = None, limit_s: float = TIME_LIMIT_S
) -> bytes:
    """`on_page` is given the number of each page as it is laid out."""
    with TemporaryFile() as source, TemporaryFile() as result:
        source.write(html.translate(_SYMBOLS).encode())
        source.seek(0)
        with subprocess.Popen(_COMMAND, stdin=source, stdout=result, stderr=subprocess.PIPE) as run:
            alarm = threading.Timer(limit_s, run.kill)
            alarm.daemon = True
            alarm.start()
            try:
                last_words = _follow(run.stderr or (), on_page)
                run.wait()
                is_late = alarm.finished.is_set()
            finally:
                alarm.cancel()
                run.kill()
        if run.returncode and is_late:
            raise Refused(f"The PDF was not ready after {limit_s:g} seconds.")
        if run.returncode:
            raise Refused(f"The PDF could not be made: {last_words or 'the renderer was stopped'}")
        result.seek(0)
        return result.read()


def _follow(lines: Iterable[bytes], on_page: Callable[[int], object] | None) -> str:
    """Pass on the page numbers, and keep the last line of anything else."""
    last_words = ""
    for line in filter(None, map(bytes.strip, lines)):
        if not line.isdigit():
            last_words = line.decode(errors="replace")
        elif on_page:
            on_page(int(line))
    return last_words
