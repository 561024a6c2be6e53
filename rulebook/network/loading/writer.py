"""Writing one load's rows in short transactions, unseen until the load is done."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection, models, transaction
from django.utils import timezone

from rulebook.network.models import Load, Loaded
from tprflow.bulk import insert
from tprflow.errors import Refused
from tprflow.jobs import queue

BATCH = 10_000
# SQLite has no queue: a waiting writer looks every 100 ms, so it needs a gap that long.
_TURN_S, _GAP_S = 1.0, 0.11


class Overtaken(Refused):
    """This load fell silent, and another has taken its place."""


class Writer:
    def __init__(self, load: Load) -> None:
        self.load = load
        self._told_at = self._rested_at = time.monotonic()

    def progress(self, percent: float) -> None:
        if time.monotonic() - self._told_at > 1:
            self._beat()
            queue.report_progress(int(percent))
            self._told_at = time.monotonic()

    @contextmanager
    def step(self) -> Iterator[None]:
        """One transaction, which goes ahead only while this is still the running load."""
        with transaction.atomic():
            self._beat()
            yield
        if connection.vendor == "sqlite" and time.monotonic() - self._rested_at > _TURN_S:
            time.sleep(_GAP_S)
            self._rested_at = time.monotonic()

    def add(self, model: type[Loaded], columns: Sequence[str], rows: Sequence[tuple]) -> None:
        mark = (self.load.number,)
        for at in range(0, len(rows), BATCH):
            with self.step():
                insert(model, [*columns, "added_in"], [row + mark for row in rows[at : at + BATCH]])

    def remove(self, rows: models.QuerySet) -> None:
        self.in_batches(rows.filter(removed_in=None), self._mark_removed)

    def remove_ids(self, model: type[Loaded], ids: Sequence[int]) -> None:
        for at in range(0, len(ids), BATCH):
            with self.step():
                self._mark_removed(model._default_manager.filter(pk__in=ids[at : at + BATCH]))

    def delete(self, rows: models.QuerySet) -> None:
        """For rows that nothing refers to, so none is fetched to find out."""
        self.in_batches(rows, lambda batch: batch._raw_delete(batch.db))

    def in_batches(
        self, rows: models.QuerySet, act: Callable[[Any], object], size: int = BATCH
    ) -> None:
        ids = remaining = rows.order_by("pk").values_list("pk", flat=True)
        while batch := list(remaining[:size]):
            with self.step():
                act(rows.model._default_manager.filter(pk__in=batch))
            remaining = ids.filter(pk__gt=batch[-1])

    def _mark_removed(self, rows: models.QuerySet) -> None:
        rows.update(removed_in=self.load.number)

    def _beat(self) -> None:
        if self.load.state == Load.State.DONE:  # only clearing up is left
            return
        own = Load.objects.filter(pk=self.load.pk, attempt=self.load.attempt)
        if not own.filter(state=Load.State.RUNNING).update(heard_at=timezone.now()):
            raise Overtaken("It stalled, and another import took its place.")


def analyse(model: type[models.Model]) -> None:
    """Until PostgreSQL has looked at a table's new rows, it plans for the old ones."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {connection.ops.quote_name(model._meta.db_table)}")
