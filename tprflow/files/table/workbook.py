"""XLSX, XLS and ODS workbooks.

They are opened in a process of their own. The library sets aside memory for the whole rectangle
of a sheet, so one stray cell in a far corner could otherwise take gigabytes from the server.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

from tprflow.errors import Refused
from tprflow.files.table.shape import (
    MOST_BYTES,
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    TOO_LARGE,
    Grid,
)

_ZIP = b"PK\x03\x04"
_SECONDS = 60
_UNREADABLE = (
    "This cannot be read as a workbook. It may be damaged, locked with a password or another "
    "kind of file. Save it again as XLSX or CSV."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes) -> dict[str, Grid]:
    """The visible sheets, by name."""
    if data.startswith(_ZIP) and _unpacked_size(data) > MOST_BYTES:
        raise Refused(TOO_LARGE)
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), *map(str, (MOST_ROWS, MOST_COLUMNS, MOST_CELLS))]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise Refused(TOO_LARGE) from None
    if done.stdout == b"null" or re.search(rb"(?i)memory|limit exceeded", done.stderr):
        raise Refused(TOO_LARGE)
    if done.returncode:
        raise Refused(_UNREADABLE)
    return dict(json.loads(done.stdout))


def _unpacked_size(data: bytes) -> int:
    try:
        return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise Refused(_UNREADABLE) from None
