"""SRTs as people look them up: one line for each key, and one key's history."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from rulebook.network import places, register
from rulebook.network.models import Load, Srt
from rulebook.srt import SrtKey
from tprflow import clock

_KEY = ("origin", "destination", "timing_load", "line", "starts", "ends")


@dataclass(frozen=True)
class Line:
    """A search result. `now` applies today, and `newest` is the same or has yet to start."""

    key: SrtKey
    origin: str
    destination: str
    now: Srt | None
    newest: Srt | None


@dataclass(frozen=True)
class Version:
    srt: Srt
    added_by: Load | None
    removed_by: Load | None


def keys(origin: str, destination: str, timing_load: str) -> QuerySet:
    """Return the matching keys as dictionaries. An empty search lists those agreed here."""
    given = {"origin": origin, "destination": destination, "timing_load": timing_load}
    which = Q(**{name: value for name, value in given.items() if value})
    rows: QuerySet = Srt.current().filter(which) if which else register.agreed()
    return rows.values(*_KEY).order_by(*_KEY).distinct()


def lines(wanted: Iterable[SrtKey]) -> list[Line]:
    wanted, today = list(wanted), clock.today()
    versions = register.versions_of(wanted)
    name = places.names_on(wanted)
    return [
        Line(
            key,
            name[key.origin],
            name[key.destination],
            register.in_force(versions.get(key, []), today),
            register.newest_of(versions.get(key, []), today),
        )
        for key in wanted
    ]


def history(key: SrtKey) -> list[Version]:
    """Return every version that was agreed or successfully loaded, the newest first."""
    rows = Srt.ever().filter(**key.as_dict()).select_related("edition__route", "edition__timetable")
    loads: dict[int | None, Load] = {load.number: load for load in Load.done(Load.Kind.BPLAN)}
    return [
        Version(row, loads.get(row.added_in), loads.get(row.removed_in))
        for row in sorted(rows, key=lambda row: -row.pk)
    ]
