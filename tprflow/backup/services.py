"""Taking a backup while the service runs, and restoring one into an empty installation."""

import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import FileField, Model

from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.models import Event
from tprflow.backup import tables
from tprflow.backup.manifest import Manifest
from tprflow.commands import migrate
from tprflow.errors import Refused
from tprflow.files.disk import whole_or_absent
from tprflow.files.models import StoredFile


def take(path: Path) -> Manifest:
    """Write the rows as they stand at one instant, and then the files, which never change."""
    if path.exists():
        raise Refused(f"{path} already exists. Choose another name.")
    if not path.parent.is_dir():
        raise Refused(f"There is no folder {path.parent}.")
    # Only its owner may read it, since it holds every organisation's drafts.
    with whole_or_absent(path, mode=0o600) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive:
        with _one_instant():
            made_at, migrations = clock.now(), tables.applied()
            models, rows = tables.models_after(migrations), {}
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


def restore(path: Path) -> Manifest:
    """Load the rows into tables of the backup's shape, and migrate. A failure leaves no rows."""
    try:
        with ZipFile(path) as archive:
            manifest = Manifest.read(archive)
            migrations = {(app, name) for app, name in manifest.migrations}
            models = tables.models_after(migrations)
            _check_whole(archive, manifest, models)
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
            _check_empty()
            tables.shape_as(migrations)
            _put_files(archive, manifest)  # first: a row must never point at nothing
            _put_rows(archive, manifest, models)
    except (BadZipFile, EOFError, zlib.error) as error:
        raise Refused(f"{path} is damaged, or is not a tprflow backup ({error}).") from None
    except Refused as refusal:
        raise Refused(f"{path} was not restored. {refusal}") from None
    migrate()
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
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
    """Files such as dossiers, which are deleted after a time, perhaps during the backup."""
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


def _check_whole(archive: ZipFile, manifest: Manifest, models: dict[str, type[Model]]) -> None:
    needed = {f"tables/{one}.jsonl" for one in models} | {f"files/{one}" for one in manifest.files}
    if absent := sorted(needed.difference(archive.namelist())):
        raise Refused(f"It is incomplete: it lacks {absent[0]}.")
    if damaged := archive.testzip():
        raise Refused(f"It is damaged, at {damaged}.")
    for name, model in models.items():
        if sorted(manifest.columns.get(name, ())) != sorted(tables.columns(model)):
            raise Refused(f"Its table {name} does not have the columns that it should.")


def _check_empty() -> None:
    """Any data has an author, if only a command, so no users and no events means no data."""
    present = connection.introspection.table_names()
    if any(one._meta.db_table in present and one.objects.exists() for one in (User, Event)):
        raise Refused(
            "This installation already holds data, and restoring never overwrites any. "
            "Point DATABASE_URL or TPRFLOW_DATA_DIR at an empty one."
        )


def _put_files(archive: ZipFile, manifest: Manifest) -> None:
    for name in manifest.files:
        with archive.open(f"files/{name}") as member:
            default_storage.save(name, File(member))


@transaction.atomic
def _put_rows(archive: ZipFile, manifest: Manifest, models: dict[str, type[Model]]) -> None:
    _check_empty()
    with connection.cursor() as cursor:
        for name, model in models.items():
            if model._base_manager.exists():  # such as the note of a worker's last sweep
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
            _put_table(archive, manifest, name, model)
        try:
            connection.check_constraints()
        except IntegrityError as error:
            raise Refused(f"Its rows do not fit together: {_first_line(error)}") from None
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _put_table(archive: ZipFile, manifest: Manifest, name: str, model: type[Model]) -> None:
    try:
        with archive.open(f"tables/{name}.jsonl") as lines:
            tables.load(model, manifest.columns[name], lines)
    except (DataError, IntegrityError, ValueError, IndexError) as error:
        raise Refused(f"A row of {name} cannot be stored: {_first_line(error)}") from None
    if (count := model._base_manager.count()) != manifest.rows[name]:
        raise Refused(f"Its table {name} has {count} rows, and should have {manifest.rows[name]}.")


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
