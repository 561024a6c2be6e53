"""The tables as a given set of migrations leaves them, which may be older than the code."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from tprflow.errors import Refused

Applied = set[tuple[str, str]]

# tprflow keeps nothing in the first two. Without the last, everyone signs in again.
_LEFT_OUT = ("auth", "contenttypes", "sessions")


def applied() -> Applied:
    return set(MigrationLoader(connection).applied_migrations)


def models_after(migrations: Applied) -> dict[str, type[Model]]:
    """By table name."""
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


def _run(keys: Iterable[tuple[str, str]], *, backwards: bool) -> None:
    executor = MigrationExecutor(connection)
    if plan := [(executor.loader.graph.nodes[key], backwards) for key in keys]:
        executor.migrate(targets=None, plan=plan)
