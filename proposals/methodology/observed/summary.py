"""A table of observed times, summarised in a form that can be stored as JSON."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import TypedDict

from proposals.methodology.observed.columns import ROLES, resolve
from proposals.methodology.observed.measured import collect_measured
from proposals.methodology.observed.running import collect_running
from proposals.methodology.observed.samples import (
    REASONS,
    SMALL_SAMPLE,
    Collected,
    Key,
    Path,
    Sample,
    describe,
)
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table import Table, take_columns

_MOST_ROUTES = 10
_MOST_EXAMPLES = 20


class Route(TypedDict):
    """One order of places and stops.

    `dwells` has an index into the summary's dwells for each place, and `links` one into its links
    for each step between places; None where there is none. `runs` gives the first and last place
    of each stretch in which every link has a mean.
    """

    trains: int
    places: list[str]
    dwells: list[int | None]
    links: list[int | None]
    runs: list[list[str]]


class Summary(TypedDict):
    """`excluded` totals every exclusion by reason. `unreadable` gives the first such cells."""

    columns: dict[str, str]
    rows: int
    trains: int
    whole_minutes: bool
    early_arrivals_dropped: bool
    dwells: list[Sample]
    links: list[Sample]
    routes: list[Route]
    excluded: dict[str, int]
    unreadable: list[str]
    warnings: list[str]


def summarise(
    table: Table, columns: Mapping[str, str], *, drop_early: bool = False, clock: str | None = None
) -> Summary:
    """`columns` maps keys of `ROLES` to column letters.

    `drop_early` leaves out the dwell of a train that arrived a minute or more early, and so may
    have waited for its time. Raises `BadInput` for the mapping, or `Ambiguous` asking for `clock`.
    """
    letters = {key: column.letter for key, column in resolve(table, columns).items()}
    table = take_columns(table, ROLES, letters)
    chosen = table.taken
    if drop_early and "planned_arrival" not in chosen:
        message = "To leave out early arrivals, choose the column for “Planned arrival”."
        raise Refused(message, field="planned_arrival")
    if "duration" in chosen:
        found = collect_measured(table, chosen, clock)
    else:
        found = collect_running(table, chosen, drop_early=drop_early)
    if not any(sample.times for sample in found.samples.values()):
        advice = next(iter(found.unreadable), "Check which column is which.")
        raise Refused(f"No dwell or running time can be worked out from these columns. {advice}")
    limits.require(
        "The table", len(found.samples), "different dwells and links", limits.OBSERVED_SAMPLES
    )
    paths = found.paths.most_common(_MOST_ROUTES)
    samples = {
        key: describe(key, found.samples[key], whole_minutes=found.whole_minutes)
        for key in _along(list(found.samples), [path for path, _ in paths])
    }
    excluded = sum((Counter(sample["excluded"]) for sample in samples.values()), found.left_out)
    # With no observation and no place on a route, nothing shows that a dwell or link is real.
    on_route = {key for path, _ in paths for key in (*path.links, *path.dwells)}
    if "duration" not in chosen:
        samples = {key: one for key, one in samples.items() if one["size"] or key in on_route}
    dwells = {key: sample for key, sample in samples.items() if not key.to}
    links = {key: sample for key, sample in samples.items() if key.to}
    index = {key: at for kind in (dwells, links) for at, key in enumerate(kind)}
    return Summary(
        columns=letters,
        rows=len(table.rows),
        trains=found.trains,
        whole_minutes=found.whole_minutes,
        early_arrivals_dropped=drop_early,
        dwells=list(dwells.values()),
        links=list(links.values()),
        routes=[_route(path, trains, index, links) for path, trains in paths],
        excluded={reason: excluded[reason] for reason in REASONS if excluded[reason]},
        unreadable=found.unreadable[:_MOST_EXAMPLES],
        warnings=[*_warnings(found, list(samples.values())), *table.notes],
    )


def _along(keys: list[Key], paths: list[Path]) -> list[Key]:
    """In the order of the commonest routes, then as first met."""
    places = dict.fromkeys(place for path in paths for place in path.places)
    order = {place: at for at, place in enumerate(places)}
    return sorted(keys, key=lambda key: order.get(key.place, len(order)))


def _route(path: Path, trains: int, index: dict[Key, int], links: dict[Key, Sample]) -> Route:
    steps = path.links
    stretches = groupby(steps, key=lambda key: key in links and links[key]["mean_s"] is not None)
    runs = [list(stretch) for has_means, stretch in stretches if has_means]
    return Route(
        trains=trains,
        places=list(path.places),
        dwells=[
            index.get(Key(place)) if call == "stop" else None
            for place, call in zip(path.places, path.calls, strict=True)
        ],
        links=[index.get(key) for key in steps],
        runs=[[run[0].place, run[-1].to] for run in runs],
    )


def _warnings(found: Collected, samples: list[Sample]) -> Iterator[str]:
    if found.whole_minutes:
        yield (
            "The source has only whole minutes, so any one observation may be up to a minute out. "
            "The mean of many is closer, but check it against a source that records seconds."
        )
    if small := sum(sample["small"] for sample in samples):
        yield f"Samples with fewer than {SMALL_SAMPLE} observations: {small} of {len(samples)}."
    if found.unreadable:
        yield f"Some cells cannot be read and are left out. {found.unreadable[0]}"
    yield from found.warnings
