import gc
import threading
from importlib import import_module

import pytest
import time_machine
from django.db import connection, connections

from tests.world import START, World


def pytest_addoption(parser):
    parser.addoption("--only-database", action="store_true", help="skip what needs no database")


def pytest_collection_finish():
    """Collecting garbage less often makes the suite about a tenth quicker."""
    gc.freeze()
    gc.set_threshold(10_000, 20, 20)


def pytest_collection_modifyitems(config, items):
    if config.getoption("--only-database"):
        items[:] = [item for item in items if _uses_database(item)]


def _uses_database(item):
    return "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db")


@pytest.fixture
def world(db):
    """The fixed cast, a small Wessex book, and a stopped clock."""
    with time_machine.travel(START, tick=False) as traveller:
        yield World(traveller)


@pytest.fixture
def _triggers_restored(django_db_setup, django_db_blocker):
    yield
    with django_db_blocker.unblock():
        run_triggers("ADD")


@pytest.fixture
def committed_world(_triggers_restored, transactional_db):
    """The same, really committed, for tests with several connections."""
    with time_machine.travel(START, tick=False) as traveller:
        yield World(traveller)
    run_triggers("REMOVE")  # or the tables could not be emptied


def run_triggers(which):
    statements = getattr(import_module("tprflow.audit.migrations.0002_append_only"), which)
    with connection.cursor() as cursor:
        for statement in statements[connection.vendor]:
            cursor.execute(statement)


@pytest.fixture
def race():
    """Run functions at once on their own connections; give each one's result or exception."""

    def run(*functions):
        results, gate = [None] * len(functions), threading.Barrier(len(functions))

        def runner(at, function):
            gate.wait()
            try:
                results[at] = function()
            except Exception as error:
                results[at] = error
            finally:
                connections.close_all()

        threads = [threading.Thread(target=runner, args=pair) for pair in enumerate(functions)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        return results

    return run
