"""Storing a Bplan file. Only what differs is written, so an SRT's rows are its history."""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from rulebook.network import pif, register
from rulebook.network.loads.parts import Part
from rulebook.network.loads.services import BATCH, Source, Writer, resume
from rulebook.network.models import Link, Load, Loaded, Place, Srt, TimingLoad
from rulebook.srt import SrtKey
from tprflow import wording
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.jobs import queue

_READING_SHARE = 35


@dataclass(frozen=True)
class _Table:
    """The columns are in the order of the reader's values."""

    model: type[Loaded]
    title: str
    identity: tuple[str, ...]
    details: tuple[str, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.identity + self.details

    @property
    def held(self) -> QuerySet:
        return self.model._default_manager.filter(added_in__gt=0, removed_in=None)


_TABLES = {
    "LOC": _Table(Place, "Locations", ("tiploc",), ("name", "words")),
    "TLD": _Table(
        TimingLoad, "Timing loads", ("name",), ("description", "power", "cif_load", "top_speed")
    ),
    "NWK": _Table(
        Link, "Links", ("origin", "destination", "line", "valid_from"), ("valid_to", "metres")
    ),
    "TLK": _Table(Srt, "SRTs", (*SrtKey.__annotations__, "valid_from"), ("valid_to", "seconds")),
}


def _write(parts: Sequence[Part], writer: Writer) -> None:
    # A nameless database is a temporary file: it sorts the records without holding them.
    with closing(sqlite3.connect("")) as spool:
        counts, amends, doubts = _spool(parts, spool)
        total, seen = sum(counts[kind] for kind in _TABLES), 0
        for kind, table in _TABLES.items():
            if not counts[kind]:
                continue
            stored = table.held.count()
            whole = not (amends or doubts) and _is_whole(spool, counts, kind, stored)
            absent = set(table.held.values_list(table.columns[0], flat=True).distinct())
            changes: Counter[str] = Counter()
            for records in _batches(spool, kind):
                changes += _merge(table, records, writer, whole=whole)
                absent -= {record[0] for record in records}
                seen += len(records)
                writer.progress(_READING_SHARE + (99 - _READING_SHARE) * seen / total)
            if whole:
                changes["removed"] += _remove(table, sorted(absent), writer)
            remark = "The file holds only some, so the rest are kept." if stored else ""
            writer.report(table.title, changes, "" if whole else remark)
            removed, title = changes["removed"], wording.uncapfirst(table.title)
            writer.warn_if_much(title, lost=removed, removed=removed, stored=stored)
    writer.load.notes += doubts
    writer.load.counts = dict(counts)


def _spool(
    parts: Sequence[Part], spool: sqlite3.Connection
) -> tuple[Counter[str], bool, list[str]]:
    """Copy the records to the spool.

    Return their counts, whether any is a change or a deletion, and any signs that some are missing.
    """
    if len(headed := [part.name for part in parts if "PIF" in part.first_record[:4]]) > 1:
        raise Refused(f"{wording.listing(headed)} each have a header. Load them one at a time.")
    inserts, amends, doubts = {}, False, []
    counts: Counter[str] = Counter()
    for kind, table in _TABLES.items():
        spool.execute(f"CREATE TABLE {kind} ({', '.join(table.columns)}, action)")
        inserts[kind] = f"INSERT INTO {kind} VALUES ({'?, ' * len(table.columns)}?)"
    for part in parts:
        with part.named_in_errors():
            reader = pif.Reader(part.lines())
            for kind, action, values in reader:
                spool.execute(inserts[kind], (*values, action))
                amends = amends or action != "A"
        counts += reader.counts
        if doubt := reader.doubt():
            doubts.append(f"{part.label}{doubt} Nothing that it leaves out is removed.")
    return counts, amends, doubts


def _is_whole(spool: sqlite3.Connection, counts: Counter[str], kind: str, stored: int) -> bool:
    """Whether the file has every record of this type, so that any it lacks should be removed."""
    if counts["PIF"]:
        return True
    return counts[kind] * 2 >= stored and not (kind == "TLK" and _is_own_export(spool))


def _is_own_export(spool: sqlite3.Connection) -> bool:
    """Whether every SRT in the file is one that was agreed here."""
    identity = _TABLES["TLK"].identity
    agreed = {(*key, str(start)) for *key, start in register.agreed().values_list(*identity)}
    return all(row in agreed for row in spool.execute(f"SELECT {', '.join(identity)} FROM TLK"))


def _batches(spool: sqlite3.Connection, kind: str) -> Iterator[list[tuple]]:
    """Records that share their first column stay together, in the order of the file."""
    batch: list[tuple] = []
    for record in spool.execute(f"SELECT * FROM {kind} ORDER BY 1, rowid"):
        if len(batch) >= BATCH and record[0] != batch[-1][0]:
            yield batch
            batch = []
        batch.append(record)
    yield batch


def _merge(table: _Table, records: list[tuple], writer: Writer, *, whole: bool) -> Counter[str]:
    size = len(table.identity)
    as_read = [Cast(c, TextField()) if c.startswith("valid_") else c for c in table.columns]
    nearby = table.held.filter(**{f"{table.columns[0]}__in": {record[0] for record in records}})
    held = {row[:size]: row for row in nearby.values_list(*as_read, "pk")}
    last = {record[:size]: record for record in records}
    changes: Counter[str] = Counter()
    fresh, stale = [], []
    for identity, record in last.items():
        old = held.get(identity)
        if record[-1] == "D":
            what = "removed" if old else "not there to remove"
        elif old and old[:-1] == record[:-1]:
            what = "unchanged"
        else:
            what = "changed" if old else "added"
            fresh.append(record[:-1])
        if old and what != "unchanged":
            stale.append(old[-1])
        changes[what] += 1
    left_out = [row[-1] for identity, row in held.items() if whole and identity not in last]
    changes["removed"] += len(left_out)
    writer.remove_ids(table.model, stale + left_out)
    writer.add(table.model, table.columns, fresh)
    return changes


def _remove(table: _Table, firsts: list[str], writer: Writer) -> int:
    removed = 0
    for at in range(0, len(firsts), 500):
        rows = table.held.filter(**{f"{table.columns[0]}__in": firsts[at : at + 500]})
        ids = list(rows.values_list("pk", flat=True))
        writer.remove_ids(table.model, ids)
        removed += len(ids)
    return removed


BPLAN = Source(
    Load.Kind.BPLAN,
    job="network.load_bplan",
    most=limits.BPLAN,
    tables=[table.model for table in _TABLES.values()],
    history_kept=[Srt],
    record=pif.RECORD,
    write=_write,
    reading_share=_READING_SHARE,
)


@queue.handler(BPLAN.job, slow=True)
def _load(load_id: int) -> None:
    resume(BPLAN, load_id)
