"""What every management command shares: one clear line for bad input, and a ready database."""

import sys
from pathlib import Path
from typing import Any, cast

from django.apps import apps
from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations import RunPython
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import StateApps

from tprflow.errors import Refused


class ProductCommand(BaseCommand):
    requires_system_checks = ()
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from refusal
        except OperationalError as error:
            raise CommandError(f"The database failed: {str(error).splitlines()[0]}") from error
        except OSError as error:
            named = f"{error.filename}: " if error.filename else ""
            raise CommandError(f"{named}{error.strerror or error}") from error

    def confirm(self, warning: str, *, yes: bool) -> None:
        """Go on if --yes was given, or if the person at a terminal agrees. Otherwise refuse."""
        if not (yes or sys.stdin.isatty()):
            raise Refused(f"{warning} Nothing was changed. To go ahead, add --yes.")
        self.stderr.write(warning, style_func=str)
        if not yes:
            self.stderr.write("Go ahead? [y/N] ", style_func=str, ending="")
            self.stderr.flush()
            if sys.stdin.readline().strip().lower() not in ("y", "yes"):
                raise Refused("Nothing was changed.")

    def where(self) -> str:
        """A hint for someone who may have meant the demo."""
        if not settings.DEMO and (settings.DATA_DIR / "demo").exists():
            return " The demo keeps its own data: add --demo to work on that."
        return ""


def database_exists() -> bool:
    return connection.vendor != "sqlite" or Path(connection.settings_dict["NAME"]).exists()


def migrate() -> None:
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    if _is_behind():
        call_command("migrate", verbosity=0, interactive=False)


def prepare_database() -> None:
    """Create a missing database. An existing one is upgraded only by `migrate` or `serve`."""
    if not database_exists() or not connection.introspection.table_names():
        migrate()
    elif _is_behind():
        raise Refused("The database is from an earlier version. Run `tprflow migrate` first.")


def create_database_quickly() -> None:
    """Make the demo's tables from the models, as replaying the migrations takes ten seconds.

    The migrations' own code then adds the triggers and the full-text index.
    """
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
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


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
