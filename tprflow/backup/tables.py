"""A backup's tables: their shape under a set of migrations, and their rows as JSON.

Django's `dumpdata` will not do: it cuts times to milliseconds, which would break the event chain,
and it knows only the newest shape of each table.
"""

import json
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator
from typing import IO, Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Field, JSONField, Model, TextField
from django.db.models.functions import Cast

from tprflow import bulk
from tprflow.errors import Refused

Applied = set[tuple[str, str]]

# tprflow keeps nothing in the first two. Without the last, everyone signs in again.
_LEFT_OUT = ("auth", "contenttypes", "sessions")
_PLAIN = (int, float, bool, type(None))


def applied() -> Applied:
    return set(MigrationLoader(connection).applied_migrations)


def models_after(migrations: Applied) -> dict[str, type[Model]]:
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


def shape_as(migrations: Applied) -> None:
    """Migrate an empty database, backwards or forwards, until just these are applied."""
    executor = MigrationExecutor(connection)
    graph, present = executor.loader.graph, applied()
    order = [key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf)]
    order = list(dict.fromkeys(order))
    _run((key for key in reversed(order) if key in present - migrations), backwards=True)
    _run((key for key in order if key in migrations - present), backwards=False)


def columns(model: type[Model]) -> list[str]:
    return [str(field.column) for field in model._meta.concrete_fields]


def dump(model: type[Model], target: IO[bytes]) -> int:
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


def load(model: type[Model], names: list[str], lines: Iterable[bytes]) -> None:
    by_column = {field.column: field for field in model._meta.concrete_fields}
    bulk.insert(model, names, _rows([by_column[name] for name in names], lines))


def _run(keys: Iterable[tuple[str, str]], *, backwards: bool) -> None:
    executor = MigrationExecutor(connection)
    if plan := [(executor.loader.graph.nodes[key], backwards) for key in keys]:
        executor.migrate(targets=None, plan=plan)


def _as_text(value: Any) -> str:
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _rows(fields: list[Field], lines: Iterable[bytes]) -> Iterator[list[Any]]:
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
