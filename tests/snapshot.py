"""Every row in the database at one moment, read with plain SQL and no model's help."""

import json
from collections import defaultdict, namedtuple
from functools import cache

from django.apps import apps
from django.db import connection, transaction

from tprflow import clock


class Snapshot:
    """A table is an attribute, such as `db.cases_deadline`: its rows by primary key."""

    def __init__(self):
        is_alone = not connection.in_atomic_block
        with transaction.atomic(), connection.cursor() as cursor:
            if is_alone and connection.vendor == "postgresql":
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            self.raw = {}
            for table, (query, _, _) in _tables().items():
                cursor.execute(query)
                self.raw[table] = cursor.fetchall()
        now = clock.now()
        self.now = now.replace(tzinfo=None) if connection.vendor == "sqlite" else now  # both UTC

    def __getattr__(self, table):
        _, row_type, json_columns = _tables()[table]
        rows = {raw[0]: row_type._make(raw) for raw in self.raw[table]}
        for key, row in rows.items() if json_columns else ():
            parsed = {name: json.loads(getattr(row, name) or "null") for name in json_columns}
            rows[key] = row._replace(**parsed)
        setattr(self, table, rows)
        return rows

    def grouped(self, table, column):
        found = defaultdict(list)
        for row in getattr(self, table).values():
            found[getattr(row, column)].append(row)
        return found

    def differs_from(self, other):
        """The names of the tables that are not the same in both."""
        return [table for table, rows in self.raw.items() if rows != other.raw[table]]


@cache
def _tables():
    found, quote = {}, connection.ops.quote_name
    for model in apps.get_models(include_auto_created=True):
        meta = model._meta
        if meta.managed and not meta.proxy:
            fields = sorted(meta.local_concrete_fields, key=lambda field: not field.primary_key)
            columns = [field.column for field in fields]
            query = (
                f"SELECT {', '.join(map(quote, columns))} FROM {quote(meta.db_table)} ORDER BY 1"
            )
            as_json = [one.column for one in fields if one.get_internal_type() == "JSONField"]
            found[meta.db_table] = query, namedtuple("Row", columns, rename=True), as_json
    return found
