"""What some tests need from the machine. Without it they skip and say why; in CI they fail."""

import os
import shutil
from pathlib import Path

import pytest


def lacking(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide {what}")
    pytest.skip(f"needs {what}")


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or lacking(f"{names[0]} on PATH")


def real_data(relative):
    """A file of the publishers' own, which the project does not ship."""
    folder = os.environ.get("TPRFLOW_REAL_DATA")
    if not folder or not (Path(folder) / relative).exists():
        lacking(f"TPRFLOW_REAL_DATA to name a folder holding {relative}")
    return Path(folder) / relative
