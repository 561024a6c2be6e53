"""Small installations as each release stored them. Never change one: add another with make.py."""

import json
import tarfile
from pathlib import Path

ALL = sorted(Path(__file__).parent.glob("*.tar.xz"))
OLDEST_BACKUP = Path(__file__).with_name("format-1.zip")  # of the first, before any upgrade


def unpacked(path, folder):
    """Lay out its data folder, and give the secrets and the time that go with it."""
    with tarfile.open(path) as archive:
        archive.extractall(folder, filter="data")
    return json.loads((folder / "facts.json").read_text())


def upgraded(table, values):
    """An upgrade rewrites one stored value: the clause wrongly cited for a TOVR's five days."""
    corrections = {"1.12.2": "assumed"} if table == "cases_deadline" else {}
    return [corrections.get(one, one) if isinstance(one, str) else one for one in values]
