"""Making two transactions overlap for certain, each on a connection of its own."""

import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from django.db import connection, connections, transaction

PATIENCE = 120  # seconds; only a broken test waits so long


def overlap(first, second, *, meanwhile=lambda: None, at_first_lock=False):
    """Hold `first` just before it commits, or just after its first lock, and start `second`.

    Once that is waiting for a lock, call `meanwhile` and let `first` go on. Gives each one's
    result or exception.
    """
    is_held, may_go_on, has_begun = Event(), Event(), Event()

    def hold():
        is_held.set()
        assert may_go_on.wait(PATIENCE)

    def hold_after_a_lock(execute, sql, *rest):
        result = execute(sql, *rest)
        if at_first_lock and ("FOR NO KEY UPDATE" in sql or sql == "BEGIN IMMEDIATE"):
            hold()
        return result

    def held():
        with connection.execute_wrapper(hold_after_a_lock), transaction.atomic():
            result = first()
            hold()
            return result

    def note_begin(execute, sql, *rest):
        if sql == "BEGIN IMMEDIATE":  # SQLite's one lock, which `first` has
            has_begun.set()
        return execute(sql, *rest)

    def following():
        with connection.execute_wrapper(note_begin):
            return second()

    with ThreadPoolExecutor(2) as pool:
        try:
            one = pool.submit(_alone, held)
            _until(is_held.is_set, one)
            other = pool.submit(_alone, following)
            _until(has_begun.is_set if connection.vendor == "sqlite" else _one_is_blocked, other)
            meanwhile()
        finally:
            may_go_on.set()
    return one.result(), other.result()


def _alone(function):
    try:
        return function()
    except Exception as error:
        return error
    finally:
        connections.close_all()


def _until(condition, running):
    give_up = time.monotonic() + PATIENCE
    while not condition():
        assert not running.done(), f"It did not overlap, and gave {running.result()!r}."
        assert time.monotonic() < give_up
        time.sleep(0.01)


def _one_is_blocked():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity"
            " WHERE datname = current_database() AND pg_blocking_pids(pid) <> '{}'"
        )
        return cursor.fetchone()
