"""Putting files into storage and getting them back."""

import hashlib
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.template.defaultfilters import filesizeformat

from tprflow import clock
from tprflow.accounts.models import User
from tprflow.errors import Refused, Unavailable
from tprflow.files.models import StoredFile

logger = logging.getLogger(__name__)


def limit_mb() -> int:
    return int(settings.MAX_UPLOAD_MB)


def check_size(name: str, size: int) -> None:
    if not size:
        raise Refused(f"{name} is empty.")
    if size > limit_mb() * 2**20:
        raise Refused(f"{name} is {filesizeformat(size)}. The limit is {limit_mb()} MB a file.")


def store(actor: User, name: str, content: File | bytes) -> StoredFile:
    source = ContentFile(content) if isinstance(content, bytes) else content
    check_size(name, source.size)
    stored = StoredFile(
        name=re.sub(r"[\x00-\x1f/\\]", "_", name)[-200:],
        size=source.size,
        sha256=_sha256(source),
        stored_by=actor,
        stored_at=clock.now(),
    )
    # The bytes go first: a row must never point at nothing.
    with _failing(f"{stored.name} could not be stored"):
        path = stored.path
        if not default_storage.exists(path) or default_storage.size(path) != stored.size:
            default_storage.save(path, source)
    stored.save()
    return stored


def opened(stored: StoredFile) -> File:
    with _failing(f"{stored.name} could not be fetched"):
        try:
            return default_storage.open(stored.path)
        except FileNotFoundError:
            raise Refused(f"{stored.name} is missing from storage. Tell an admin.") from None


def read(stored: StoredFile) -> bytes:
    with opened(stored) as file:
        return bytes(file.read())


def first_fault() -> str | None:
    """The first stored file that is missing or no longer has its hash."""
    for stored in StoredFile.objects.order_by("pk").iterator():
        if not default_storage.exists(stored.path):
            return f"File {stored.pk} ({stored.name}) is missing."
        with opened(stored) as file:
            if _sha256(file) != stored.sha256:
                return f"File {stored.pk} ({stored.name}) has been altered."
    return None


def probe() -> None:
    """Raises Unavailable unless a file can be written now."""
    with _failing("A file could not be stored"):
        default_storage.save("probe", ContentFile(b"Shows that files can be stored.\n"))


@contextmanager
def _failing(what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        logger.error("%s: %s", what, error)  # in full only here, as it may name a server
        cause = error.strerror or "file storage is not working"
        raise Unavailable(f"{what} ({cause}). Try again soon, or tell an admin.") from error


def _sha256(file: File) -> str:
    hasher = hashlib.sha256()
    for chunk in file.chunks():
        hasher.update(chunk)
    return hasher.hexdigest()
