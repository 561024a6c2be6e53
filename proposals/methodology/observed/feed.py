"""A stretch of an observed route, as inputs to a calculator.

A link or station with no mean is left blank for the planner to fill in, never skipped.
"""

from itertools import pairwise
from typing import Any

from proposals.methodology.observed.summary import Route, Summary
from tprflow.errors import Refused


def srt_inputs(
    summary: Summary, route: int = 0, *, first: str = "", last: str = ""
) -> dict[str, list[Any]]:
    """For `srt`: the links of one of the summary's routes, from place `first` to place `last`."""
    chosen, start, end = _stretch(summary, route, first, last)
    links = [None if at is None else summary["links"][at] for at in chosen["links"][start:end]]
    if not any(links):
        raise Refused("No running times were observed on this stretch.")
    return {
        "names": [" to ".join(ends) for ends in pairwise(chosen["places"][start : end + 1])],
        "types": [(link and link["type"]) or None for link in links],
        "technical_s": [link and link["mean_s"] for link in links],
    }


def dwell_inputs(
    summary: Summary, route: int = 0, *, first: str = "", last: str = ""
) -> dict[str, list[Any]]:
    """For `dwell`: the stops from `first` to `last`. Their current dwells are in the rule book."""
    chosen, start, end = _stretch(summary, route, first, last)
    stops = [summary["dwells"][at] for at in chosen["dwells"][start : end + 1] if at is not None]
    if not stops:
        raise Refused("No dwells were observed on this stretch.")
    return {
        "names": [stop["place"] for stop in stops],
        "measured_s": [stop["mean_s"] for stop in stops],
    }


def _stretch(summary: Summary, route: int, first: str, last: str) -> tuple[Route, int, int]:
    if not 0 <= route < len(summary["routes"]):
        raise Refused("The observations have no such route.", field="route")
    chosen = summary["routes"][route]
    places = chosen["places"]
    if first and first not in places:
        raise Refused(f"{first} is not on this route.", field="first")
    start = places.index(first) if first else 0
    if last and last not in places[start:]:
        raise Refused(f"{last} does not come after {places[start]} on this route.", field="last")
    return chosen, start, places.index(last, start) if last else len(places) - 1
