"""Backups: the database and the files in one archive, which either kind of database can read.

Django's `dumpdata` will not do: it cuts times to milliseconds, which would break the event chain,
and it knows only the newest shape of each table.
"""

import json
import shutil
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Field, FileField, JSONField, Model, TextField
from django.db.models.functions import Cast

from tprflow import bulk, clock, wording
from tprflow.accounts.models import User
from tprflow.audit.models import Event
from tprflow.commands import migrate
from tprflow.errors import Refused
from tprflow.files.disk import whole_or_absent
from tprflow.files.models import StoredFile

FORMAT = 1
_MANIFEST = "manifest.json"

Applied = set[tuple[str, str]]

# tprflow keeps nothing in the first two. Without the last, everyone signs in again.
_LEFT_OUT = ("auth", "contenttypes", "sessions")
_PLAIN = (int, float, bool, type(None))


@dataclass(frozen=True)
class Manifest:
    """What a backup says about itself. Later versions must read every released format."""

    made_at: str
    migrations: list[list[str]]  # each an app and a name: they give the tables' shape
    columns: dict[str, list[str]]  # by table. `tables/TABLE.jsonl` has a list of values to a line
    rows: dict[str, int]
    files: list[str]  # each under `files/`
    missing: list[str]  # files that rows refer to, which storage did not have
    format: int = FORMAT

    def __str__(self) -> str:
        rows = wording.count(sum(self.rows.values()), "row")
        return f"{rows} and {wording.count(len(self.files), 'file')}"

    def write(self, archive: ZipFile) -> None:
        archive.writestr(_MANIFEST, json.dumps(asdict(self), indent=1))

    @classmethod
    def read(cls, archive: ZipFile) -> "Manifest":
        try:
            found = json.loads(archive.read(_MANIFEST))
            if found["format"] > FORMAT:
                raise Refused("It is from a later version of tprflow. Upgrade, then restore it.")
            return cls(**found)
        except (KeyError, TypeError, ValueError):
            raise Refused("It is not a tprflow backup.") from None


def take(path: Path) -> Manifest:
    """Write the rows as they stand at one instant, and then the files, which never change."""
    if path.exists():
        raise Refused(f"{path} already exists. Choose another name.")
    if not path.parent.is_dir():
        raise Refused(f"There is no folder {path.parent}.")
    # Only its owner may read it, since it holds every organisation's drafts.
    with whole_or_absent(path, mode=0o600) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive:
        with _one_instant():
            made_at, migrations = clock.now(), _applied_migrations()
            models, rows = _models_after(migrations), {}
            for name, model in models.items():
                with archive.open(f"tables/{name}.jsonl", "w", force_zip64=True) as member:
                    rows[name] = _dump_table(model, member)
            lasting, passing = _stored_files(models), _other_files(models)
        held = [name for name in sorted(lasting | passing) if _add_file(archive, name)]
        manifest = Manifest(
            made_at=made_at.isoformat(),
            migrations=sorted(map(list, migrations)),
            columns={name: _columns(model) for name, model in models.items()},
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
            models = _models_after(migrations)
            _check_whole(archive, manifest, models)
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
            _check_empty()
            _migrate_to(migrations)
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
        if sorted(manifest.columns.get(name, ())) != sorted(_columns(model)):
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
            _load_table(model, manifest.columns[name], lines)
    except (DataError, IntegrityError, ValueError, IndexError) as error:
        raise Refused(f"A row of {name} cannot be stored: {_first_line(error)}") from None
    if (count := model._base_manager.count()) != manifest.rows[name]:
        raise Refused(f"Its table {name} has {count} rows, and should have {manifest.rows[name]}.")


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]


def _applied_migrations() -> Applied:
    return set(MigrationLoader(connection).applied_migrations)


def _models_after(migrations: Applied) -> dict[str, type[Model]]:
    """The models as these migrations leave them, by table name."""
    loader = MigrationLoader(None)
    if unknown := sorted(migrations - loader.graph.nodes.keys()):
        raise Refused(
            f"The data is from a later version of tprflow (migration {'.'.join(unknown[0])}). "
            "Upgrade, then try again."
        )
    state = loader.project_state(sorted(migrations))
    return {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.app_label not in _LEFT_OUT
    }


def _migrate_to(migrations: Applied) -> None:
    """Migrate an empty database, backwards or forwards, until just these are applied."""
    executor = MigrationExecutor(connection)
    graph, present = executor.loader.graph, _applied_migrations()
    order = [key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf)]
    order = list(dict.fromkeys(order))
    _run_migrations((key for key in reversed(order) if key in present - migrations), backwards=True)
    _run_migrations((key for key in order if key in migrations - present), backwards=False)


def _columns(model: type[Model]) -> list[str]:
    return [str(field.column) for field in model._meta.concrete_fields]


def _dump_table(model: type[Model], target: IO[bytes]) -> int:
    """Gives the number of rows. JSON goes as its text, so that null stays apart from NULL."""
    chosen = [
        Cast(field.attname, TextField()) if isinstance(field, JSONField) else field.attname
        for field in model._meta.concrete_fields
    ]
    encode, count = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode, 0
    for row in model._base_manager.order_by("pk").values_list(*chosen).iterator(500):
        target.write(f"{encode(row)}\n".encode())
        count += 1
    return count


def _load_table(model: type[Model], names: list[str], lines: Iterable[bytes]) -> None:
    by_column = {field.column: field for field in model._meta.concrete_fields}
    bulk.insert(model, names, _decoded_rows([by_column[name] for name in names], lines))


def _run_migrations(keys: Iterable[tuple[str, str]], *, backwards: bool) -> None:
    executor = MigrationExecutor(connection)
    if plan := [(executor.loader.graph.nodes[key], backwards) for key in keys]:
        executor.migrate(targets=None, plan=plan)


def _as_text(value: Any) -> str:
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _decoded_rows(fields: list[Field], lines: Iterable[bytes]) -> Iterator[list[Any]]:
    text = ("CharField", "TextField", "SlugField", "FileField", "JSONField")
    coded = [(at, one) for at, one in enumerate(fields) if one.get_internal_type() not in text]
    for row in map(json.loads, lines):
        for at, field in coded:
            if not isinstance(row[at], _PLAIN):
                row[at] = _from_text(field, row[at])
        yield row


def _from_text(field: Field, text: str) -> Any:
    if isinstance(field, BinaryField):
        return b64decode(text)
    return field.get_db_prep_save(field.to_python(text), connection)
