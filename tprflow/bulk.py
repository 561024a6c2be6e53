"""Writing many rows at once."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Model


def number(objects: Sequence[Model]) -> None:
    """Give new objects of one model their keys, so that others can refer to them before they go in.

    On SQLite, `create` them in the same transaction and before numbering any more.
    """
    assert connection.in_atomic_block
    if not objects:
        return
    table = objects[0]._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)"
            keys = [key for (key,) in cursor.execute(query, [table, len(objects)])]
        else:
            query = "SELECT coalesce(max(seq), 0) + 1 FROM sqlite_sequence WHERE name = %s"
            (first,) = cursor.execute(query, [table]).fetchone()
            keys = list(range(first, first + len(objects)))
    for one, key in zip(objects, keys, strict=True):
        one.pk = key


def create(objects: Sequence[Model]) -> None:
    """Store objects that have their keys, without the SQL that `bulk_create` is slow to write."""
    if not objects:
        return
    database, fields = connections[DEFAULT_DB_ALIAS], objects[0]._meta.concrete_fields
    rows = [
        [field.get_db_prep_save(getattr(one, field.attname), database) for field in fields]
        for one in objects
    ]
    insert(type(objects[0]), [str(field.column) for field in fields], rows)
    for one in objects:
        one._state.adding, one._state.db = False, DEFAULT_DB_ALIAS


def insert(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Several times as fast as `bulk_create`, which builds an object for each row."""
    quote = connection.ops.quote_name
    table = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)  # type: ignore[arg-type]
