"""Files in an S3 bucket."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage


@contextmanager
def _as_a_disk_fails() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        raise OSError(str(error)) from error


class BucketStorage(S3Storage):
    """Fails with OSError, and soon, so that callers need not know where files are kept."""

    def __init__(self, **options: Any) -> None:
        patience = Config(connect_timeout=5, read_timeout=30, retries={"total_max_attempts": 2})
        super().__init__(client_config=patience, max_memory_size=8 * 2**20, **options)

    @_as_a_disk_fails()
    def _open(self, name: str, mode: str = "rb") -> File:
        file: File = super()._open(name, mode)
        file.seek(0)  # fetched now, so that a failure comes here and not part way through a reply
        return file

    @_as_a_disk_fails()
    def _save(self, name: str, content: File) -> str:
        return str(super()._save(name, content))

    @_as_a_disk_fails()
    def exists(self, name: str) -> bool:
        return bool(super().exists(name))

    @_as_a_disk_fails()
    def size(self, name: str) -> int:
        return int(super().size(name))

    @_as_a_disk_fails()
    def delete(self, name: str) -> None:
        super().delete(name)
