"""Covering short dwells with spare time in the section's SRTs (1.8.10 to 1.8.13)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from proposals.methodology.faults import Fault
from proposals.methodology.inputs import Given, Input, Type
from proposals.methodology.result import named

_TABLE = "SRTs of the section, to offset against"

OFFSET_INPUTS = (
    Input("srt_names", "Link", Type.TEXT, "Named in the rule book's note.", table=_TABLE),
    Input("srt_technical_s", "Technical SRT", Type.TIME, "Give every link.", table=_TABLE),
    Input("srt_planning_s", "Planned SRT", Type.TIME, table=_TABLE, half_minutes=True),
    Input(
        "srt_used",
        "Already an offset",
        Type.YES_NO,
        "Yes if its spare time already covers another dwell or SRT.",
        table=_TABLE,
    ),
)


@dataclass(frozen=True)
class Spare:
    """The net spare time in a section's SRTs, and the links that supply it."""

    seconds: int
    links: list[str]
    already_used: list[str]


def spare_time(given: Given) -> Spare | None:
    if not (technical := given["srt_technical_s"]):
        return None
    names = named(given["srt_names"], len(technical), "SRT")
    used = given["srt_used"] or [False] * len(technical)
    total, links, already_used = 0, [], []
    for name, needed, planned, taken in zip(
        names, technical, given["srt_planning_s"], used, strict=True
    ):
        # A link that is short still counts against the section, used or not (1.8.11).
        if taken and planned > needed:
            already_used.append(name)
            continue
        total += planned - needed
        links += [name] * (planned > needed)
    return Spare(total, links, already_used)


def deficit(excesses: list[int]) -> int:
    """The most that any station, or run of stations, is short by."""
    return max(accumulate(excesses, lambda so_far, excess: max(so_far, 0) + excess, initial=0))


def check_offset(given: Given) -> Iterator[Fault]:
    if not any(given.get(asked.key) for asked in OFFSET_INPUTS):
        return
    for asked in OFFSET_INPUTS[1:3]:
        cells = given.get(asked.key, [])
        if cells is None:
            yield Fault(asked.key, f"To offset against SRTs, fill in “{asked.label}” too.")
        for row, cell in enumerate(cells or (), 1):
            if cell is None:
                yield Fault(asked.key, f"Fill in “{asked.label}”.", row)
    seen = set()
    for row, name in enumerate(given.get("srt_names") or (), 1):
        if name and name.casefold() in seen:
            yield Fault("srt_names", f"{name} is listed twice. An SRT offsets once (1.8.12).", row)
        seen.add(name and name.casefold())
