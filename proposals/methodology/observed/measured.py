"""Dwells or links from a table with one measured duration in each row."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import partial

from proposals.methodology.link_types import read_link_type
from proposals.methodology.observed.journeys import texts
from proposals.methodology.observed.samples import LONGEST, NOTHING, Collected, Key, Path
from proposals.methodology.rounding import whole
from rulebook.notation import Unit, in_words, parse_time
from tprflow.errors import Refused
from tprflow.files.table import Ambiguous, Column, Durations, Table

_NUMBER = re.compile(r"(?![1-9]\d{0,2},\d{3}$)-?\d{1,6}(?:[.,]\d{1,20})?")
_WITH_UNIT = re.compile(r"(\S+?) ?(s|secs?|seconds?|m|mins?|minutes?)", re.IGNORECASE)
_SUMS = ("total", "grand total", "average", "mean")
_UNNAMED = "All observations"


def collect_measured(table: Table, columns: Mapping[str, Column], clock: str | None) -> Collected:
    found, column = Collected(), columns["duration"]
    unit = Unit(column.unit or Unit.SECONDS)
    cells = [row.cells[column.index] for row in table.rows]
    parse = partial(_parse, unit=unit, decimal_commas=any("," in cell for cell in cells))
    durations = Durations(cells, parse, under=LONGEST, clock=clock)
    places, ends, types = (texts(table, columns.get(key)) for key in ("place", "to", "link_type"))
    for row, cell, place, to, link_type in zip(table.rows, cells, places, ends, types, strict=True):
        if place.lower() in _SUMS:
            continue
        if ("place" in columns and not place) or ("to" in columns and not to):
            found.left_out["missing"] += 1
            continue
        key, letter = None, columns.get("link_type", column).letter
        try:
            key = Key(place or _UNNAMED, to, read_link_type(link_type) if to and link_type else "")
            letter = column.letter
            if row.overflows:
                raise Refused("There are more cells than headings.")
            # Under a heading in minutes, 0.625 is a measurement and not a fraction of a day.
            read = parse if unit is Unit.MINUTES and _NUMBER.fullmatch(cell) else durations.read
            found.samples[key].add("missing" if cell.lower() in NOTHING else read(cell))
        except Ambiguous as question:
            raise question.at(row.number, letter) from None
        except Refused as error:
            found.unreadable.append(f"Row {row.number}, column {letter}: {error}")
            (found.samples[key].excluded if key else found.left_out)["unreadable"] += 1
    found.whole_minutes = not any(t % 60 for sample in found.samples.values() for t in sample.times)
    found.paths.update(dict.fromkeys(_paths(list(found.samples)), 0))
    if not column.unit and any(map(_NUMBER.fullmatch, cells)):
        found.warnings.append(f"A bare number under “{column.heading[:60]}” is read as seconds.")
    if example := next(iter(durations.restored.items()), None):
        found.warnings.append(
            f"The spreadsheet turned the durations into times of day. {example[0]} is read as "
            f"{in_words(example[1])}, and the rest likewise."
        )
    return found


def _parse(cell: str, unit: Unit, *, decimal_commas: bool) -> int:
    """Read a duration, allowing the tenths of a second that a stopwatch gives."""
    if (found := _WITH_UNIT.fullmatch(cell)) and _NUMBER.fullmatch(found[1]):
        cell, unit = found[1], Unit.SECONDS if found[2][0] in "sS" else Unit.MINUTES
    if not _NUMBER.fullmatch(cell):
        return parse_time(cell, unit)
    if decimal_commas and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
        raise Refused(f"“{cell}” could be {cell.replace('.', '')} or {cell.replace('.', ',')}.")
    time = Fraction(cell.replace(",", ".")) * (60 if unit is Unit.MINUTES else 1)
    if 0 < time < 1:
        raise Refused(f"“{cell}” is less than a second. Say the unit in the heading.")
    return whole(time)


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
