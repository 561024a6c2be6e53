"""Planning values for a sheet's rows, rounded over each run of links."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from proposals.methodology.bulk.rows import SrtRow
from proposals.methodology.cumulative import round_run
from proposals.methodology.drawings import DRIFT_BAND


def plan(rows: Sequence[SrtRow], method: str) -> list[SrtRow]:
    """Round each run. A planning value that the sheet gives is kept, and affects no other."""
    planned = [row for row in rows if row.action == "delete"]
    for number, run in enumerate(_runs([row for row in rows if row.action != "delete"]), 1):
        planned += _plan_run(run, number, method)
    return sorted(planned, key=lambda row: row.row)


def _plan_run(run: list[SrtRow], number: int, method: str) -> Iterator[SrtRow]:
    technical, drift = [row.technical_s or 0 for row in run], 0
    for row, needed, rounded in zip(run, technical, round_run(technical, method), strict=True):
        planning = rounded if row.planning_s is None else row.planning_s
        drift += planning - needed
        marks = ("adrift",) * (abs(drift) > DRIFT_BAND) + ("zero",) * (not planning)
        yield replace(
            row, planning_s=planning, method_s=rounded, run=number, drift_s=drift, marks=marks
        )


def _runs(rows: list[SrtRow]) -> list[list[SrtRow]]:
    """Links that one train could take in turn, on one line with one timing load."""
    types = Counter(map(_link, rows))
    runs: list[list[SrtRow]] = []
    latest: dict[tuple[str, ...], list[SrtRow]] = {}
    for row in rows:
        # Where a link is listed with several stopping patterns, only like ones are chained.
        pattern = (row.start, row.end) if types[_link(row)] > 1 else ()
        key = (*_link(row)[2:], *pattern)
        if key not in latest or not _follows(latest[key][-1], row):
            latest[key] = []
            runs.append(latest[key])
        latest[key].append(row)
    return runs


def _link(row: SrtRow) -> tuple[str, ...]:
    return tuple(map(str.casefold, (row.from_place, row.to_place, row.line, row.timing_load)))


def _follows(before: SrtRow, after: SrtRow) -> bool:
    (came_from, reached), (leaves, goes_to) = _link(before)[:2], _link(after)[:2]
    return reached == leaves and before.end == after.start and goes_to != came_from
