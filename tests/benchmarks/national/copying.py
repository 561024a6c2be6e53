"""Multiplying rows inside PostgreSQL, so that each copy refers to its own copies of the others.

A copy's events keep their words, but not a valid hash: the chain holds only among real events.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, connections, models

from tests.benchmarks.national.cast import MARK

_APPS = "accounts audit jobs mail documents rulebook proposals cases forums books publishing tovr"
# There is one of each for the whole network.
_SHARED = "Sweep Timetable Cycle Milestone HistoricalCycle HistoricalMilestone"
# Columns that hold a key of the event log, and the models that such a key can name.
_KEYS = {("Event", "subject"), ("Message", "about"), ("Passage", "source")}
_SUBJECTS = "proposals.proposal cases.case rulebook.route rulebook.edition forums.meeting"
_UNMARKED = ("Message", "Event", "Job")  # renaming millions of these would only take time
_INDEXES = """
SELECT
    coalesce(altered || ' DROP CONSTRAINT ' || conname, 'DROP INDEX ' || indexrelid::regclass),
    coalesce(
        altered || ' ADD CONSTRAINT ' || conname || ' ' || pg_get_constraintdef(pg_constraint.oid),
        pg_get_indexdef(indexrelid)
    )
FROM pg_index LEFT JOIN pg_constraint ON conindid = indexrelid AND contype = 'u',
    concat('ALTER TABLE ', indrelid::regclass) altered
WHERE indrelid = ANY(%s::regclass[]) AND NOT indisprimary
ORDER BY pg_relation_size(indexrelid) DESC
"""


def _models():
    every = apps.get_models(include_auto_created=True)
    chosen = [one for one in every if one._meta.app_label in _APPS.split()]
    chosen.append(apps.get_model("search.Passage"))
    return [one for one in chosen if one.__name__ not in _SHARED.split()]


def bookmark():
    """The highest key in each table."""
    return {
        model: model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0
        for model in _models()
    }


class Copier:
    """Copies the rows made since a bookmark. In the SQL, `k` counts the copies from 1.

    `renamed` is the letter of MARK that differs in each copy. `moved` gives, by model, SQL for the
    row that a copy refers to in place of `{0}`. `own` gives SQL by model and column name.
    """

    def __init__(self, since, *, without=(), renamed=None, moved=None, own=None, where=None):
        now = bookmark()
        self.ranges = {
            model: (since[model], now[model] - since[model])
            for model in now
            if now[model] > since[model] and model.__name__ not in without
        }
        self.renamed, self.moved, self.where = renamed, moved or {}, where or {}
        self.own = self._always() | (own or {})

    def copy(self, copies):
        _run_at_once([self._statement(model, copies) for model in self._largest_first()])
        _run(*connection.ops.sequence_reset_sql(no_style(), list(self.ranges)))

    def key(self, label, sql):
        """SQL for the copy of the row that this SQL names."""
        model = apps.get_model(label) if isinstance(label, str) else label
        same = self.moved.get(model.__name__, "{0}").format(sql)
        if model not in self.ranges:
            return same
        after, span = self.ranges[model]
        return f"CASE WHEN {sql} > {after} THEN {sql} + k * {span} ELSE {same} END"

    def _always(self):
        mail, case = (self.key(one, "subject_id") for one in ("mail.Message", "cases.Case"))
        subject = (
            f"CASE WHEN handler = 'mail.deliver' THEN {mail} "
            f"WHEN starts_with(handler, 'cases.') THEN {case} ELSE subject_id END"
        )
        entry = self.key("rulebook.Entry", "touches::bigint")
        return {
            ("Job", "subject_id"): subject,
            ("Job", "key"): f"handler || ':' || {subject} || ':' || {self.key('jobs.Job', 'id')}",
            ("Message", "uid"): f"lpad({self.key('mail.Message', 'id')}::text, 32, '0')::uuid",
            ("Event", "hash"): f"encode(sha256((hash || k || '{self.renamed}')::bytea), 'hex')",
            ("Change", "touches"): f"CASE WHEN touches = '' THEN '' ELSE ({entry})::text END",
        }

    def _largest_first(self):
        return sorted(self.ranges, key=lambda model: -self.ranges[model][1])

    def _statement(self, model, copies):
        fields, quote = model._meta.concrete_fields, connection.ops.quote_name
        table, pk = quote(model._meta.db_table), quote(model._meta.pk.column)
        return (
            f"INSERT INTO {table} ({', '.join(quote(one.column) for one in fields)}) "
            f"SELECT {', '.join(self._value(model, one) for one in fields)} "
            f"FROM generate_series(1, {copies}) k, LATERAL (SELECT * FROM {table} "
            f"WHERE {pk} BETWEEN {self.ranges[model][0] + 1} AND {sum(self.ranges[model])} "
            f"AND k > 0 AND {self.where.get(model.__name__, 'true')} OFFSET 0) original"
        )

    def _value(self, model, field):
        column, named = connection.ops.quote_name(field.column), (model.__name__, field.column)
        if named in self.own:
            return self.own[named]
        if named in _KEYS:
            number = f"split_part({column}, ':', 2)::bigint"
            each = (f"WHEN '{m}' THEN '{m}:' || {self.key(m, number)}" for m in _SUBJECTS.split())
            return f"CASE split_part({column}, ':', 1) {' '.join(each)} ELSE {column} END"
        if field.primary_key or field.is_relation:
            return self.key(field.related_model or model, column)
        if field.column == "id":  # of the row whose history this is
            return self.key(model.instance_type, column)
        is_text = isinstance(field, models.CharField | models.TextField | models.JSONField)
        if not (is_text and self.renamed) or model.__name__ in _UNMARKED:
            return column
        sql, old = f"{column}::text", MARK[: self.renamed]
        for was, a in ((old, ord("a")), (old.upper(), ord("A"))):
            sql = f"replace({sql}, '{was}', '{was[:-1]}' || chr({a} + k))"
        return f"{sql}::{field.db_type(connection)}"


@contextmanager
def indexed_afterwards():
    """Building an index once is many times faster than adding to it."""
    with connection.cursor() as cursor:
        cursor.execute(_INDEXES, [[one._meta.db_table for one in _models()]])
        drops, adds = zip(*cursor.fetchall(), strict=True)
    _run(*drops)
    yield
    _run_at_once(adds)
    tidy()


def tidy():
    """What autovacuum has long since done in a real installation."""
    _run_at_once([f"VACUUM ANALYZE {name}" for name in connection.introspection.table_names()])


def _run(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def _run_at_once(statements):
    def run(statement):
        try:  # as a replica, so that tables can be filled in any order
            _run("SET session_replication_role = replica; SET maintenance_work_mem = '512MB'")
            _run(statement)
        finally:
            connections.close_all()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, statements))
