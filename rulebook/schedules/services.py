"""Storing a full CIF file, or applying an update."""

import hashlib
import zlib
from collections.abc import Iterable
from itertools import pairwise

from django.db.models import Exists, OuterRef, QuerySet

from rulebook.network import names
from rulebook.network.loads.services import Source, Writer, resume
from rulebook.network.models import CifPlace, Load
from rulebook.schedules import cif
from rulebook.schedules.models import Hop, Path, Schedule
from tprflow import wording
from tprflow.bulk import insert
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.jobs import queue

_TRAINS_AT_ONCE = 2000
_COLUMNS = (*cif.Train._fields[:10], "path_id", "points")
NO_FULL_FILE = "No full file came before this update, so only the trains that it changes are known."


def _write(lines: Iterable[str], writer: Writer) -> None:
    _drop_unused_paths(writer)
    paths = set(Path.objects.values_list("pk", flat=True))
    reader, load = cif.Reader(lines), writer.load
    header, amends = None, False
    locations: list[cif.Location] = []
    trains: list[cif.Train] = []
    for record in reader:
        if isinstance(record, cif.Header):
            header = record
            _check_sequence(header)
        elif isinstance(record, cif.Location):
            locations.append(record)
            if len(locations) > limits.CIF_PLACES:
                raise Refused(f"It has more than {limits.CIF_PLACES:,} locations, the limit.")
        else:
            trains.append(record)
            amends = amends or record.action != "N"
            if len(trains) == _TRAINS_AT_ONCE:
                _store_trains(trains, paths, writer)
                trains = []
    _store_trains(trains, paths, writer)
    is_update = header.is_update if header else amends
    _store_locations(locations, writer, whole=not is_update)
    if not is_update and reader.counts["BS"]:
        writer.remove(Schedule.objects.filter(added_in__lt=load.number))
    load.reference = header.reference if header else ""
    load.counts = dict(reader.counts) | ({"stray": reader.strays} if reader.strays else {})
    load.notes = _notes(reader, is_update=is_update)


def _check_sequence(header: cif.Header) -> None:
    last = Load.done(Load.Kind.CIF).first()
    if not (header.is_update and last and last.reference) or header.follows == last.reference:
        return
    if header.reference == last.reference:
        raise Refused(f"The update {header.reference} has been loaded already.")
    raise Refused(
        f"This update is out of sequence. It follows {header.follows or 'no file'}, but the last "
        f"file loaded was {last.reference}. Load the updates between them, or a full file."
    )


def _notes(reader: cif.Reader, *, is_update: bool) -> list[str]:
    last = Load.done(Load.Kind.CIF).first()
    notes = []
    if is_update and (not last or NO_FULL_FILE in last.notes):
        notes.append(NO_FULL_FILE)
    elif is_update and last and not (last.reference and reader.counts["HD"]):
        notes.append("Its place in the sequence could not be checked, for want of a header.")
    elif not is_update and reader.counts["BS"]:
        notes.append("This is a full file: it replaces every earlier schedule.")
    if reader.counts["HD"] and not reader.counts["ZZ"]:
        notes.append("It has no ZZ record at its end, so it may have been cut short.")
    if reader.strays:
        strays = wording.count(reader.strays, "stray record")
        notes.append(f"Skipped {strays}, starting at line {reader.first_stray:,}.")
    return notes


def _store_trains(trains: list[cif.Train], paths: set[int], writer: Writer) -> None:
    """Whatever the action, the last record for a UID, start date and STP indicator stands."""
    last = {train[:3]: train for train in trains}
    held = Schedule.objects.filter(uid__in={train.uid for train in trains}, removed_in=None)
    keys = held.values_list("pk", "uid", "starts_on", "stp")
    writer.remove_ids(Schedule, [pk for pk, uid, on, stp in keys if (uid, str(on), stp) in last])
    kept = [train for train in last.values() if train.action != "D"]
    ids = {train.places: _path_id(train.places) for train in kept if train.places}
    fresh = [(pk, places) for places, pk in ids.items() if pk not in paths]
    hops = [(pk, *hop) for pk, places in fresh for hop in set(pairwise([*places.split(), ""]))]
    with writer.step():
        insert(Path, ("id", "places"), fresh)
        insert(Hop, ("path_id", "origin", "destination"), hops)
    paths.update(ids.values())
    rows = [(*t[:10], ids.get(t.places), zlib.compress(t.points.encode(), 1)) for t in kept]
    writer.add(Schedule, _COLUMNS, rows)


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
    write=_write,
    reading_share=95,
)


@queue.handler(CIF.job, slow=True)
def _load(load_id: int) -> None:
    resume(CIF, load_id)
