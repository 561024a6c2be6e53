"""Storing CIF schedules: a full timetable, an update to it, or a file of extra trains."""

import hashlib
import zlib
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from django.db.models import Exists, OuterRef, QuerySet, TextField
from django.db.models.functions import Cast

from rulebook.network import names
from rulebook.network.loads.parts import Part
from rulebook.network.loads.services import Source, Writer, resume
from rulebook.network.models import CifPlace, Load
from rulebook.schedules import cif, sequence, timings
from rulebook.schedules.models import Hop, Path, Schedule
from tprflow import wording
from tprflow.bulk import insert
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.jobs import queue

_TRAINS_AT_ONCE = 2000
_COLUMNS = (*cif.Train._fields[:10], "path_id", "points", "is_overnight")
NO_FULL_FILE = "No full file came before this update, so only the trains that it changes are known."


def _write(parts: Sequence[Part], writer: Writer) -> None:
    _drop_unused_paths(writer)
    store = _Store(writer)
    for part in _in_order(parts):
        with part.named_in_errors():
            store.read(part)
    store.finish(brings_extras=any(map(_is_of_extra_trains, parts)))


def _is_of_extra_trains(part: Part) -> bool:
    return part.name.upper().removesuffix(".GZ").endswith(".ZTR")


def _in_order(parts: Sequence[Part]) -> list[Part]:
    """Put a zip's full file first, then its updates by date, then the files with no header."""
    headers = {
        part: header
        for part in parts
        if (header := cif.header(part.first_record)) and not _is_of_extra_trains(part)
    }
    if len(full := [part.name for part, one in headers.items() if not one.is_update]) > 1:
        raise Refused(f"{wording.listing(full)} are each a full timetable. Load only one of them.")

    def rank(part: Part) -> tuple[bool, date, str]:
        return headers[part].is_update, headers[part].extracted_on or date.min, part.name

    others = sorted((part for part in parts if part not in headers), key=_is_of_extra_trains)
    return [*sorted(headers, key=rank), *others]


class _Store:
    """Writes one download's files in turn. A schedule that has not changed keeps its row."""

    def __init__(self, writer: Writer) -> None:
        self.writer, self.load = writer, writer.load
        self.last = Load.done(Load.Kind.CIF).first()
        self.paths = set(Path.objects.values_list("pk", flat=True))
        self.unchanged: set[int] = set()
        self.full: cif.Header | None = None  # of the full timetable, if there is one
        self.lacks_full_file = bool(self.last and NO_FULL_FILE in self.last.notes)
        self.counts: Counter[str] = Counter()
        self.notes: list[str] = []
        self.load.reference = self.last.reference if self.last else ""
        self.load.extracted_on = self.last.extracted_on if self.last else None

    def read(self, part: Part) -> None:
        reader = cif.Reader(part.lines())
        header, amends = self._store_records(reader, is_extra=_is_of_extra_trains(part))
        has_trains = bool(reader.counts["BS"])
        notes = [self._place_in_sequence(header, amends=amends, has_trains=has_trains)]
        if header and not reader.counts["ZZ"]:
            notes.append("It has no ZZ record at its end, so it may have been cut short.")
        if reader.strays:
            strays = wording.count(reader.strays, "stray record")
            notes.append(f"Skipped {strays}, starting at line {reader.first_stray:,}.")
        self.notes += [part.label + note for note in notes if note]
        self.counts += reader.counts + Counter(stray=reader.strays)

    def finish(self, *, brings_extras: bool) -> None:
        """Remove what a full file leaves out, and report what the load changes."""
        if self.full:
            rows = Schedule.objects.filter(added_in__lt=self.load.number, removed_in=None)
            if not brings_extras:
                extras = Load.done(Load.Kind.CIF).filter(name__iregex=r"\.ztr(\.gz|\.zip)?$")
                rows = rows.exclude(
                    added_in__in=extras.values("number"),
                    ends_on__gte=self.full.extracted_on or date.min,
                )
            ids = rows.values_list("pk", flat=True)
            self.writer.remove_ids(Schedule, [pk for pk in ids if pk not in self.unchanged])
        self._report_changes()
        self.load.counts = dict(self.counts)
        self.load.notes += [NO_FULL_FILE] * self.lacks_full_file + self.notes

    def _store_records(
        self, reader: cif.Reader, *, is_extra: bool
    ) -> tuple[cif.Header | None, bool]:
        """Return the file's header, and whether it revises or deletes anything."""
        header, amends = None, False
        locations: list[cif.Location] = []
        trains: list[cif.Train] = []
        for record in reader:
            if isinstance(record, cif.Header):
                header = None if is_extra else record
                if header and header.is_update and self.load.reference:
                    sequence.check(header, self.load.reference, self.load.extracted_on)
            elif isinstance(record, cif.Location):
                locations.append(record)
                if len(locations) > limits.CIF_PLACES:
                    raise Refused(f"It has more than {limits.CIF_PLACES:,} locations, the limit.")
            else:
                trains.append(record)
                amends = amends or record.action != "N"
                if len(trains) == _TRAINS_AT_ONCE:
                    self._store_trains(trains)
                    trains = []
        self._store_trains(trains)
        _store_locations(locations, self.writer, whole=bool(header and not header.is_update))
        return header, amends

    def _place_in_sequence(
        self, header: cif.Header | None, *, amends: bool, has_trains: bool
    ) -> str:
        """Record what the next update must follow, and return any note about this file's place."""
        is_first, previous = not (self.last or self.counts), self.load.reference
        if not (header or amends):
            adds = has_trains and not is_first
            return "It is not a full timetable, so its trains are added to the rest." * adds
        self.load.reference = header.reference if header else ""
        self.load.extracted_on = header.extracted_on if header else None
        if header and not header.is_update:
            if not has_trains:
                return ""
            self.full, self.lacks_full_file = header, False
            return "" if is_first else "This is a full file: it replaces the earlier timetable."
        if is_first:
            self.lacks_full_file = True
        elif not (header and previous):
            return "Its place in the sequence could not be checked, for want of a header."
        return ""

    def _report_changes(self) -> None:
        number = self.load.number
        before = Schedule.current()
        gone = before.filter(removed_in=number)
        new = Schedule.objects.filter(added_in=number, removed_in=None)
        same_train = new.filter(uid=OuterRef("uid"))
        same_key = same_train.filter(stp=OuterRef("stp"), starts_on=OuterRef("starts_on"))
        stored, changed = before.count(), gone.filter(Exists(same_key)).count()
        added, removed = new.count() - changed, gone.count() - changed
        changes = {"added": added, "changed": changed, "removed": removed}
        self.writer.report("Schedules", {**changes, "unchanged": stored - changed - removed})
        # It is routine for schedules that have ended or been redated to give way to as many others.
        current = gone.filter(ends_on__gte=self.load.extracted_on or date.min)
        lost = max(removed - added, current.exclude(Exists(same_train)).count())
        self.writer.warn_if_much("schedules", lost=lost, removed=removed, stored=stored)

    def _store_trains(self, trains: list[cif.Train]) -> None:
        """Whatever the action, the last record for a UID, start date and STP indicator stands."""
        last = {train[:3]: train for train in trains}
        ids = {train.places: _path_id(train.places) for train in trains if train.places}
        rows = {
            key: (
                *one[:10],
                ids.get(one.places),
                zlib.compress(one.points.encode(), 1),
                timings.is_overnight(one.points),
            )
            for key, one in last.items()
            if one.action != "D"
        }
        held = Schedule.objects.filter(uid__in={train.uid for train in trains}, removed_in=None)
        as_read = [Cast(name, TextField()) if name.endswith("_on") else name for name in _COLUMNS]
        stale = []
        for old in held.values_list(*as_read, "pk"):
            if rows.get(old[:3]) == old[:-1]:
                del rows[old[:3]]
                self.unchanged.add(old[-1])
            elif old[:3] in last:
                stale.append(old[-1])
        self.writer.remove_ids(Schedule, stale)
        fresh = [(pk, places) for places, pk in ids.items() if pk not in self.paths]
        hops = [(pk, *hop) for pk, places in fresh for hop in set(pairwise([*places.split(), ""]))]
        with self.writer.step():
            insert(Path, ("id", "places"), fresh)
            insert(Hop, ("path_id", "origin", "destination"), hops)
        self.paths.update(ids.values())
        self.writer.add(Schedule, _COLUMNS, list(rows.values()))


def _path_id(places: str) -> int:
    return int.from_bytes(hashlib.blake2b(places.encode(), digest_size=8).digest(), signed=True)


def _store_locations(locations: list[cif.Location], writer: Writer, *, whole: bool) -> None:
    named: dict[str, str | None] = {}
    for kind, tiploc, name, new_tiploc in locations:
        named[tiploc] = None
        if kind != "TD":
            named[new_tiploc if kind == "TA" and new_tiploc else tiploc] = name
    if named:
        held = CifPlace.objects.filter(removed_in=None).values_list("pk", "tiploc")
        writer.remove_ids(CifPlace, [pk for pk, tiploc in held if whole or tiploc in named])
        rows = [(tiploc, name, names.fold(name)) for tiploc, name in named.items() if name]
        writer.add(CifPlace, ("tiploc", "name", "words"), rows)


def _drop_unused_paths(writer: Writer) -> None:
    def drop(paths: QuerySet[Path]) -> None:
        Hop.objects.filter(path__in=paths).delete()
        paths.delete()

    unused = Path.objects.exclude(Exists(Schedule.objects.filter(path=OuterRef("pk"))))
    writer.in_batches(unused, drop, size=1000)


CIF = Source(
    Load.Kind.CIF,
    job="schedules.load_cif",
    most=limits.CIF,
    tables=[Schedule, CifPlace],
    history_kept=[],
    record=cif.RECORD,
    write=_write,
    reading_share=95,
)


@queue.handler(CIF.job, slow=True)
def _load(load_id: int) -> None:
    resume(CIF, load_id)
