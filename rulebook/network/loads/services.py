"""Running a load of Bplan or CIF, from the request for it to its success or failure.

Rows are written in short transactions, and stay invisible until the load is marked as done. In
between, a person can be shown what the load would change, and can accept or discard it.
"""

import hashlib
import os
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, cast

from django.db import IntegrityError, connection, models, transaction
from django.utils import timezone

from rulebook.network.loads.lines import lines
from rulebook.network.loads.parts import Part, first_records
from rulebook.network.models import Load, Loaded
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.bulk import insert
from tprflow.errors import Refused
from tprflow.files import archive, limits, store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue
from tprflow.jobs.models import Job

_UNFINISHED = (Load.State.WAITING, Load.State.RUNNING)
_UNCHANGED = "Nothing was changed."
BATCH = 10_000
# SQLite has no queue: a waiting writer looks every 100 ms, so it needs a gap that long.
_TURN_S, _GAP_S = 1.0, 0.11
_FEW, _LARGE_SHARE = 10, 0.2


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

    def report(self, title: str, changes: Mapping[str, int], remark: str = "") -> None:
        """Note how many records of one type the load adds, changes and removes."""
        listed = ", ".join(f"{count:,} {what}" for what, count in sorted(changes.items()) if count)
        self.load.notes.append(f"{title}: {listed or 'no change'}. {remark}".strip())

    def warn_if_much(self, title: str, *, lost: int, removed: int, stored: int) -> None:
        """Ask for a confirmation if many are `lost`: removed, and not as a matter of routine."""
        if lost > max(_FEW, stored * _LARGE_SHARE):
            warning = f"It would remove {removed:,} of the {stored:,} stored {title}."
            self.load.warning = f"{self.load.warning} {warning}".strip()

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
    """A kind of file. `write` stores its parts, and puts counts and notes on the writer's load."""

    kind: Load.Kind
    job: str
    most: limits.Records
    tables: Sequence[type[Loaded]]
    history_kept: Sequence[type[Loaded]]
    record: re.Pattern[str]  # tells a file of this kind from the others in a zip
    write: Callable[[Sequence[Part], Writer], None]
    reading_share: int  # how much of the work, in per cent, is over when the last line is read


def _refuse_if_warned(load: Load) -> None:
    if load.warning:
        raise Refused(load.warning)


def from_path(
    actor: User, source: Source, path: Path, review: Callable[[Load], None] = _refuse_if_warned
) -> Load:
    """Load a file now. It is not kept, so the limit on uploads does not apply.

    `review` is shown the load once its changes are known, and may refuse it.
    """

    def decide(read: Load) -> Load.State:
        try:
            review(read)
        except Refused:
            _fail(read, f"{read.warning} That was not confirmed.")
            raise
        return Load.State.DONE

    actor.require_admin(f"load {source.kind.label}")
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        load = _new(actor, source, name=path.name[-200:], sha256=sha256)
        _run(source, load, file, decide)
    if load.state != Load.State.DONE:
        outcome = "" if _UNCHANGED in load.error else f" {_UNCHANGED}"
        raise Refused(f"{path.name}: {load.error}{outcome}")
    return load


@transaction.atomic
def upload(actor: User, source: Source, file: StoredFile) -> Load:
    actor.require_admin(f"load {source.kind.label}")
    for other in Load.objects.filter(kind=source.kind, state__in=_UNFINISHED):
        if other.is_under_way:
            raise Refused(f"{other} is still being loaded. Send this again when it has finished.")
    if waiting := held(source):
        raise Refused(f"{waiting} is waiting. Load it or discard it, then send this again.")
    load = _new(actor, source, name=file.name, sha256=file.sha256, file=file)
    queue.schedule(source.job, load.pk)
    return load


def held(source: Source) -> Load | None:
    """Return the upload that is waiting for an admin to accept or discard it."""
    return Load.objects.filter(kind=source.kind, state=Load.State.HELD).first()


@transaction.atomic
def accept(actor: User, source: Source, load_id: int, *, confirmed: bool = False) -> Load:
    load = _locked_while_held(actor, source, load_id)
    if load.warning and not confirmed:
        raise Refused("Tick the box to confirm, or discard the file.", field="confirmed")
    _finish(load, actor)
    queue.schedule(source.job, load.pk, at=clock.now())  # to clear up
    return load


@transaction.atomic
def discard(actor: User, source: Source, load_id: int) -> Load:
    load = _locked_while_held(actor, source, load_id)
    _fail(load, "It was discarded.", actor)
    return load


def resume(source: Source, load_id: int) -> None:
    """Read an upload, or clear up after it has been accepted. Its background job calls this."""
    load = Load.objects.get(pk=load_id)

    def decide(read: Load) -> Load.State:
        return Load.State.DONE if read.number == 1 else Load.State.HELD

    if load.state == Load.State.DONE:
        _clear_up(source, Writer(load))
    elif load.file and load.state in _UNFINISHED:
        try:
            file = store.opened(load.file)
        except Refused as refusal:
            _fail(load, str(refusal))
            return
        with file:
            _run(source, load, cast(BinaryIO, file), decide)


def job_of(source: Source, load: Load) -> Job | None:
    return Job.objects.filter(handler=source.job, subject_id=load.pk).first()


def _new(actor: User, source: Source, **details: object) -> Load:
    return Load.objects.create(
        kind=source.kind, started_by=actor, started_at=clock.now(), **details
    )


def _locked_while_held(actor: User, source: Source, load_id: int) -> Load:
    actor.require_admin(f"load {source.kind.label}")
    waiting = Load.objects.filter(kind=source.kind, state=Load.State.HELD, pk=load_id)
    if load := waiting.select_for_update().first():
        return load
    raise Refused("That file is not waiting any more. The list shows what became of it.")


def _run(source: Source, load: Load, file: BinaryIO, decide: Callable[[Load], Load.State]) -> None:
    """Read and write the file. `decide` then says whether it is done, or held for a person."""
    while not _claim(load):
        queue.report_progress(0)
        time.sleep(1)
    if load.state != Load.State.RUNNING:
        return
    writer = Writer(load)
    try:
        _undo_unfinished(source, writer)
        _read(source, writer, file)
        state = decide(load)
        with writer.step():
            if state == Load.State.DONE:
                _finish(load, load.started_by)
            else:
                load.state = state
                load.save()
    except Overtaken as refusal:
        load.state, load.error = Load.State.FAILED, str(refusal)
    except Refused as refusal:
        _fail(load, str(refusal))
    except (Exception, KeyboardInterrupt) as error:
        with suppress(Exception):  # the database may be the cause
            _fail(load, f"It was stopped: {str(error) or type(error).__name__}.")
        raise
    if load.state == Load.State.DONE:
        _clear_up(source, writer)


def _finish(load: Load, actor: User) -> None:
    load.state = Load.State.DONE
    load.save()
    _log(actor, load, "loaded", f"Loaded {load.get_kind_display()} from {load}: {load.tally}.")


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
            for waiting in Load.objects.filter(kind=load.kind, state=Load.State.HELD):
                _fail(waiting, "Another file was sent before it was accepted.")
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

    def read(member: archive.Member) -> Iterator[str]:
        return lines(member.open(), report, most=source.most.lines)

    load = writer.load
    members = archive.members(file, limit_mb=source.most.mb)
    wanted = first_records(members, source.record) if len(members) > 1 else {members[0]: ""}
    if not wanted:
        raise Refused(f"None of the {len(members)} files in the zip is {source.kind.label}.")
    load.notes, load.warning = [], ""
    parts = [Part(one.name or load.name, partial(read, one), wanted[one]) for one in wanted]
    source.write(parts, writer)
    if len(members) > 1:
        load.notes.append(f"Read from the zip: {wording.listing(one.name for one in wanted)}.")
    if others := [one.name for one in members if one not in wanted]:
        load.notes.append(f"Not used: {wording.listing(others)}.")


@transaction.atomic
def _fail(load: Load, error: str, actor: User | None = None) -> None:
    load.state, load.error = Load.State.FAILED, error
    states = (*_UNFINISHED, Load.State.HELD)
    own = Load.objects.filter(pk=load.pk, attempt=load.attempt, state__in=states)
    if own.update(state=load.state, error=error):
        summary = f"Could not load {load.get_kind_display()} from {load}. {error}"
        _log(actor or load.started_by, load, "failed", summary)


def _log(actor: User, load: Load, what: str, summary: str) -> None:
    record(actor, f"{load.kind}.{what}", load, summary, sha256=load.sha256, counts=load.counts)
