"""Dwells or links from a table with one measured duration in each row."""

from collections.abc import Mapping

from proposals.methodology.durations import DurationColumn
from proposals.methodology.link_types import read_link_type
from proposals.methodology.observed.journeys import texts
from proposals.methodology.observed.samples import LONGEST, Collected, Key, Path
from rulebook.notation import Unit
from tprflow.errors import Refused
from tprflow.files.table import Ambiguous, Column, Table

_UNNAMED = "All observations"


def collect_measured(table: Table, columns: Mapping[str, Column], clock: str | None) -> Collected:
    found, column = Collected(), columns["duration"]
    cells = texts(table, column)
    durations = DurationColumn(
        table, column, Unit.SECONDS, under=LONGEST, clock=clock, is_measured=True
    )
    places, ends, types = (texts(table, columns.get(key)) for key in ("place", "to", "link_type"))
    for row, cell, place, to, link_type in zip(table.rows, cells, places, ends, types, strict=True):
        if ("place" in columns and not place) or ("to" in columns and not to):
            found.left_out["missing"] += 1
            continue
        key, letter = None, columns.get("link_type", column).letter
        try:
            key = Key(place or _UNNAMED, to, read_link_type(link_type) if to and link_type else "")
            letter = column.letter
            if row.overflows:
                raise Refused("There are more cells than headings.")
            found.samples[key].add(durations.read(cell) if cell else "missing")
        except Ambiguous as question:
            raise question.at(row.number, letter) from None
        except Refused as error:
            found.unreadable.append(f"Row {row.number}, column {letter}: {error}")
            (found.samples[key].excluded if key else found.left_out)["unreadable"] += 1
    found.whole_minutes = not any(t % 60 for sample in found.samples.values() for t in sample.times)
    found.paths.update(dict.fromkeys(_paths(list(found.samples)), 0))
    found.warnings += durations.notes()
    return found


def _paths(keys: list[Key]) -> list[Path]:
    """Stations in the order first listed, or links chained where one leads on to the next."""
    if not any(key.to for key in keys):
        return [Path(tuple(key.place for key in keys), ("stop_stop",) * (len(keys) - 1))]
    chains: list[list[Key]] = []
    for key in keys:
        last = chains[-1][-1] if chains else Key("")
        same_call = last.type[-4:] == key.type[:4]
        if not (last.to == key.place and last.place != key.to and same_call):
            chains.append([])
        chains[-1].append(key)
    return [
        Path((chain[0].place, *(key.to for key in chain)), tuple(key.type for key in chain))
        for chain in sorted(chains, key=len, reverse=True)
    ]
