"""Taking a backup while the service runs."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.models import FileField, Model

from tprflow import clock
from tprflow.backup import schema, tables
from tprflow.backup.manifest import Manifest
from tprflow.errors import Refused
from tprflow.files.disk import whole_or_absent
from tprflow.files.models import StoredFile


def take(path: Path) -> Manifest:
    """The rows are those of one instant. Stored files never change, so they can follow later."""
    if path.exists():
        raise Refused(f"{path} already exists. Choose another name.")
    if not path.parent.is_dir():
        raise Refused(f"There is no folder {path.parent}.")
    # Only its owner may read it, since it holds every organisation's drafts.
    with whole_or_absent(path, mode=0o600) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive:
        with _one_instant():
            made_at, migrations = clock.now(), schema.applied()
            models, rows = schema.models_after(migrations), {}
            for name, model in models.items():
                with archive.open(f"tables/{name}.jsonl", "w", force_zip64=True) as member:
                    rows[name] = tables.dump(model, member)
            lasting, passing = _stored_files(models), _other_files(models)
        held = [name for name in sorted(lasting | passing) if _add_file(archive, name)]
        manifest = Manifest(
            made_at=made_at.isoformat(),
            migrations=sorted(map(list, migrations)),
            columns={name: tables.columns(model) for name, model in models.items()},
            rows=rows,
            files=held,
            missing=sorted(lasting.difference(held)),
        )
        manifest.write(archive)
    return manifest


@contextmanager
def _one_instant() -> Iterator[None]:
    """A snapshot that makes no writer wait."""
    connection.ensure_connection()
    if connection.vendor == "sqlite":
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    finally:
        connection.close()  # the next connection has the usual mode


def _stored_files(models: dict[str, type[Model]]) -> set[str]:
    hashes = models[StoredFile._meta.db_table]._base_manager.values_list("sha256", flat=True)
    return {StoredFile(sha256=one).path for one in hashes}


def _other_files(models: dict[str, type[Model]]) -> set[str]:
    """Such as dossiers, which are deleted after a time, perhaps during the backup."""
    return {
        name
        for model in models.values()
        for field in model._meta.concrete_fields
        if isinstance(field, FileField)
        for name in model._base_manager.values_list(field.attname, flat=True)
        if name
    }


def _add_file(archive: ZipFile, name: str) -> bool:
    try:
        source = default_storage.open(name)
    except FileNotFoundError:
        return False
    with source, archive.open(f"files/{name}", "w", force_zip64=True) as member:
        shutil.copyfileobj(source, member)
    return True
