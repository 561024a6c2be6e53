"""Running a load of Bplan or CIF, from the request for it to its success or failure.

Rows are written in short transactions, and stay invisible until the load is marked as done.
"""

import hashlib
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, cast

from django.db import IntegrityError, connection, models, transaction
from django.utils import timezone

from rulebook.network.loads.lines import lines
from rulebook.network.models import Load, Loaded
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.bulk import insert
from tprflow.errors import Refused
from tprflow.files import archive, limits, store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue
from tprflow.jobs.models import Job

_UNFINISHED = (Load.State.WAITING, Load.State.RUNNING)
BATCH = 10_000
# SQLite has no queue: a waiting writer looks every 100 ms, so it needs a gap that long.
_TURN_S, _GAP_S = 1.0, 0.11


class Overtaken(Refused):
    """This load fell silent, and another has taken its place."""


class Writer:
    """Writes one load's rows in batches, and records that the load is still alive."""

    def __init__(self, load: Load) -> None:
        self.load = load
        self._reported_at = self._rested_at = time.monotonic()

    def progress(self, percent: float) -> None:
        if time.monotonic() - self._reported_at > 1:
            self._heartbeat()
            queue.report_progress(int(percent))
            self._reported_at = time.monotonic()

    @contextmanager
    def step(self) -> Iterator[None]:
        """One transaction, which goes ahead only while this is still the running load."""
        with transaction.atomic():
            self._heartbeat()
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
        """Delete rows without fetching them. Use it only for rows that nothing refers to."""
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

    def _heartbeat(self) -> None:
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


@dataclass(frozen=True)
class Source:
    """A kind of file. `write` stores its lines, and puts counts and notes on the writer's load."""

    kind: Load.Kind
    job: str
    most: limits.Records
    tables: Sequence[type[Loaded]]
    history_kept: Sequence[type[Loaded]]
    write: Callable[[Iterable[str], Writer], None]
    reading_share: int  # how much of the work, in per cent, is over when the last line is read


def from_path(actor: User, source: Source, path: Path) -> Load:
    """Load a file now. It is not kept, so the limit on uploads does not apply."""
    actor.require_admin(f"load {source.kind.label}")
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        load = _new(actor, source, name=path.name[-200:], sha256=sha256)
        _run(source, load, file)
    if load.state != Load.State.DONE:
        raise Refused(f"{path.name}: {load.error} Nothing was changed.")
    return load


@transaction.atomic
def upload(actor: User, source: Source, file: StoredFile) -> Load:
    actor.require_admin(f"load {source.kind.label}")
    for other in Load.objects.filter(kind=source.kind, state__in=_UNFINISHED):
        if other.is_under_way:
            raise Refused(f"{other} is still being loaded. Send this again when it has finished.")
    load = _new(actor, source, name=file.name, sha256=file.sha256, file=file)
    queue.schedule(source.job, load.pk)
    return load


def resume(source: Source, load_id: int) -> None:
    """Run an uploaded load. Its background job calls this."""
    load = Load.objects.get(pk=load_id)
    if load.file and load.state in _UNFINISHED:
        try:
            file = store.opened(load.file)
        except Refused as refusal:
            _fail(load, str(refusal))
            return
        with file:
            _run(source, load, cast(BinaryIO, file))


def job_of(source: Source, load: Load) -> Job | None:
    return Job.objects.filter(handler=source.job, subject_id=load.pk).first()


def _new(actor: User, source: Source, **details: object) -> Load:
    return Load.objects.create(
        kind=source.kind, started_by=actor, started_at=clock.now(), **details
    )


def _run(source: Source, load: Load, file: BinaryIO) -> None:
    while not _claim(load):
        queue.report_progress(0)
        time.sleep(1)
    if load.state != Load.State.RUNNING:
        return
    writer = Writer(load)
    try:
        _undo_unfinished(source, writer)
        _read(source, writer, file)
        with writer.step():
            load.state = Load.State.DONE
            load.save()
            _log(load, "loaded", f"Loaded {load.get_kind_display()} from {load}: {load.tally}.")
    except Overtaken as refusal:
        load.state, load.error = Load.State.FAILED, str(refusal)
    except Refused as refusal:
        _fail(load, str(refusal))
    except (Exception, KeyboardInterrupt) as error:
        with suppress(Exception):  # the database may be the cause
            _fail(load, f"It was stopped: {str(error) or type(error).__name__}.")
        raise
    else:
        _clear_up(source, writer)


def _claim(load: Load) -> bool:
    """Try to become the running load, failing any that has stalled. False means wait and retry."""
    with suppress(IntegrityError), transaction.atomic():
        running = Load.objects.filter(kind=load.kind, state=Load.State.RUNNING)
        if other := running.select_for_update().first():
            if other.is_alive:
                return False
            if other != load:
                _fail(other, "It was stopped before it had finished.")
        load.refresh_from_db()
        if load.state in _UNFINISHED:
            load.state, load.heard_at = Load.State.RUNNING, timezone.now()
            load.attempt += 1
            load.save()
            # Read only now that no other load can finish.
            load.number = Load.last_number(load.kind) + 1
            load.save()
        return True
    return False


def _undo_unfinished(source: Source, writer: Writer) -> None:
    """Undo what an unfinished load wrote under the same number."""
    number = writer.load.number
    for table in source.tables:
        rows = table._default_manager
        writer.delete(rows.filter(added_in__gte=number))
        writer.in_batches(rows.filter(removed_in__gte=number), lambda b: b.update(removed_in=None))


def _clear_up(source: Source, writer: Writer) -> None:
    for table in source.tables:
        if table not in source.history_kept:
            writer.delete(table._default_manager.filter(removed_in__lte=writer.load.number))
        analyse(table)


def _read(source: Source, writer: Writer, file: BinaryIO) -> None:
    size = file.seek(0, os.SEEK_END)
    if not size:
        raise Refused("It is empty.")
    file.seek(0)

    def report() -> None:
        writer.progress(source.reading_share * file.tell() / size)

    with archive.opened(file, limit_mb=source.most.mb) as stream:
        source.write(lines(stream, report, most=source.most.lines), writer)


@transaction.atomic
def _fail(load: Load, error: str) -> None:
    load.state, load.error = Load.State.FAILED, error
    own = Load.objects.filter(pk=load.pk, attempt=load.attempt, state__in=_UNFINISHED)
    if own.update(state=load.state, error=error):
        _log(load, "failed", f"Could not load {load.get_kind_display()} from {load}. {error}")


def _log(load: Load, what: str, summary: str) -> None:
    kind = f"{load.kind}.{what}"
    record(load.started_by, kind, load, summary, sha256=load.sha256, counts=load.counts)
