"""A new demo database, made straight from the models: replaying the migrations takes seconds."""

from typing import cast

from django.apps import apps
from django.db import connection
from django.db.migrations import RunPython
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import StateApps


def create() -> None:
    """The tables, then the migrations' own code (triggers, the full-text index), as if migrated."""
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:  # one transaction, so an interrupted start is safe
        for model in apps.get_models():
            if model._meta.managed:
                editor.create_model(model)
        for operation in (one for migration, _ in plan for one in migration.operations):
            if isinstance(operation, RunPython):
                operation.code(cast(StateApps, apps), editor)
        for migration, _ in plan:
            executor.record_migration(migration)
