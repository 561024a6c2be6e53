"""Files in a folder, which several machines may share."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class DurableStorage(FileSystemStorage):
    """A file appears whole or not at all, and is on the disk before its row is committed."""

    def __init__(self) -> None:
        super().__init__(allow_overwrite=True)  # a name is its content's hash

    def _save(self, name: str, content: File) -> str:
        target = Path(self.path(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with whole_or_absent(target, mode=0o640) as file:
            file.writelines(content.chunks())
        return name


@contextmanager
def whole_or_absent(target: Path, *, mode: int) -> Iterator[IO[bytes]]:
    """A file that takes its name only once it is all on the disk."""
    handle, draft = tempfile.mkstemp(dir=target.parent, prefix=".writing-")
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fchmod(handle, mode)
            os.fsync(handle)
        Path(draft).replace(target)
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(target.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
