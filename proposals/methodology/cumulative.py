"""Rounding a run of SRTs so that the errors do not build up (1.4.11)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from proposals.methodology.rounding import nearest
from rulebook.notation import HALF_MINUTE

METHODS = {
    "carry": "Cumulative, carrying the difference",
    "tight": "Cumulative, rounding the running total",
    "nearest": "Each link on its own",
}


def round_run(technical: Sequence[int], method: str) -> list[int]:
    """The planning value of each link, in order of travel."""
    return {"carry": _carry, "tight": _tight, "nearest": _each}[method](technical)


def _each(technical: Sequence[int]) -> list[int]:
    return [nearest(link) for link in technical]


def _tight(technical: Sequence[int]) -> list[int]:
    totals = map(nearest, accumulate(technical, initial=0))
    return [after - before for before, after in pairwise(totals)]


def _carry(technical: Sequence[int]) -> list[int]:
    """Round by a rule that reproduces the table in 1.4.11, which states no rule of its own."""
    planning, drift = [], 0
    for link in technical[:-1]:
        planned = nearest(link)
        if abs(would_be := drift + planned - link) >= HALF_MINUTE:
            planned += -HALF_MINUTE if would_be > 0 else HALF_MINUTE
        drift += planned - link
        planning.append(planned)
    last = nearest(sum(technical)) - sum(planning)
    if last < 0:
        # No link goes below zero, so the latest one that was rounded up gives way instead.
        generous = max(at for at, planned in enumerate(planning) if planned > technical[at])
        planning[generous] += last
    return [*planning, max(last, 0)]
