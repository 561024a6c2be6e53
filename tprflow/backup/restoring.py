"""Restoring a backup into an empty installation. If it fails, that is still empty."""

import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import Model

from tprflow.accounts.models import User
from tprflow.audit.models import Event
from tprflow.backup import schema, tables
from tprflow.backup.manifest import Manifest
from tprflow.commands import migrate
from tprflow.errors import Refused


def restore(path: Path) -> Manifest:
    """The rows go into tables of the shape that they left, and are then migrated."""
    try:
        with ZipFile(path) as archive:
            manifest = Manifest.read(archive)
            migrations = {(app, name) for app, name in manifest.migrations}
            models = schema.models_after(migrations)
            _check_whole(archive, manifest, models)
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
            _check_empty()
            schema.shape_as(migrations)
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
    """Whatever is stored was stored by someone, even if only by a command."""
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
