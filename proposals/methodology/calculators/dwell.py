"""Station dwells, rounded cumulatively along a route (1.8)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.dwell_offset import (
    OFFSET_INPUTS,
    Spare,
    check_offset,
    deficit,
    spare_time,
)
from proposals.methodology.drawings import drift
from proposals.methodology.faults import Fault
from proposals.methodology.inputs import Given, Input, Type
from proposals.methodology.result import Derived, Step, Working, listed, minutes, named, seconds
from proposals.methodology.rounding import up
from rulebook.content import Kind
from rulebook.notation import HALF_MINUTE, in_words

_TRIGGER = 15
_STANDARD_45 = 45


@dataclass(frozen=True)
class _Station:
    value: Derived
    cumulative_s: int
    step: Step


def _balance(names: list[str], given: Given, *, may_raise: bool) -> Iterator[_Station]:
    in_turn, so_far = cycle((60, 30)), 0
    for name, measured, current in zip(names, given["measured_s"], given["current_s"], strict=True):
        excess = measured - current
        so_far += excess
        text = f"{name}: {measured} s measured against {current} s, running excess {so_far} s"
        marks: tuple[str, ...] = ()
        planning, clause, outcome = current, "1.8.7", "no change"
        if may_raise and max(so_far, excess) >= _TRIGGER:
            planning, marks, outcome = up(measured), ("raised",), "round up and start again"
            clause = "1.8.8" if so_far >= _TRIGGER else "1.8.9"
        elif current == _STANDARD_45:
            planning, marks, clause = next(in_turn), ("standard_45",), "1.8.14"
            outcome = "45 s is shown as 1 and ½ in turn"
        step = Step(f"{text}; {outcome}", clause, minutes(planning))
        yield _Station(Derived(name, measured, planning, marks=marks), so_far, step)
        if "raised" in marks:
            so_far = 0


def _work(given: Given) -> Working:
    measured = given["measured_s"]
    names = named(given["names"], len(measured), "Station")
    as_now = list(_balance(names, given, may_raise=False))
    alone = list(_balance(names, given, may_raise=True))
    short_by = deficit([-station.value.rounding_s for station in as_now])
    needs_cover = alone != as_now or sum(station.value.rounding_s for station in as_now) < 0
    spare = spare_time(given) if needs_cover and short_by else None
    cover = spare if spare and spare.seconds >= short_by else None
    stations = as_now if cover else alone
    values = [station.value for station in stations]
    planning = [value.planning_s for value in values]
    steps = [station.step for station in stations]
    if spare:
        verdict = "which covers it" if cover else "which does not cover it"
        text = f"The current dwells are {short_by} s short. Spare time in the SRTs, {verdict}"
        steps.append(Step(text, "1.8.11", seconds(spare.seconds)))
    text = f"The section's dwells take {seconds(sum(measured))} and are planned as"
    steps.append(Step(text, "1.8.7", minutes(sum(planning))))
    return Working(
        tuple(values),
        tuple(steps),
        tuple(_warnings(values, spare, covered=bool(cover))),
        notes=(_dependency(values, cover, short_by),) if cover else (),
        drawing=drift(names, measured, planning),
        extra={
            "cumulative_s": [station.cumulative_s for station in stations],
            "offset_srts": cover.links if cover else [],
            "total_technical_s": sum(measured),
            "total_planning_s": sum(planning),
        },
        is_list=True,
    )


def _dependency(values: list[Derived], cover: Spare, short_by: int) -> str:
    """The sentence that 1.8.13 asks for in the route's rule book."""
    short = [value.label for value in values if value.rounding_s < 0]
    return (
        f"Dwell time at {listed(short, len(short))} relies on {short_by} s of spare running time "
        f"in {listed(cover.links, len(cover.links))}. That time must not offset anything else, "
        "and the dwell time must be reviewed if the SRTs change."
    )


def _warnings(values: list[Derived], spare: Spare | None, *, covered: bool) -> Iterator[str]:
    if spare and spare.already_used:
        yield f"Spare time in {listed(spare.already_used)} is already used and left out (1.8.12)."
    if spare and not covered:
        yield "The SRTs do not cover the whole deficit, so the dwells are balanced alone (1.8.11)."
    if not covered and (short := -sum(value.rounding_s for value in values)) > 0:
        yield f"The section's planned dwells are still {short} s short of those measured (1.8.7)."
    standard = [value for value in values if "standard_45" in value.marks]
    if (short := -sum(value.rounding_s for value in standard)) > 0:
        yield f"The 45 s standard should not continue: its stations are {short} s short (1.8.14)."


def _check(given: Given) -> Iterator[Fault]:
    for row, current in enumerate(given.get("current_s") or (), 1):
        if current % HALF_MINUTE and current != _STANDARD_45:
            message = f"{in_words(current)} is neither whole half minutes nor the 45 s standard."
            yield Fault("current_s", f"{message} Write it like ½, 1 min or 45s.", row)
    yield from check_offset(given)


DWELL = Calculator(
    slug="dwell",
    title="Station dwells",
    purpose="Balance the planned dwells along a route against what was measured.",
    clause="1.8",
    kind=Kind.DWELL,
    inputs=(
        Input("names", "Station", Type.TEXT, "In order of travel.", table="Stations"),
        Input(
            "measured_s",
            "Measured dwell",
            Type.TIME,
            "The mean, from wheels stop to wheels start.",
            required=True,
            table="Stations",
        ),
        Input(
            "current_s",
            "Current dwell",
            Type.TIME,
            "Half a minute where the rule book gives none. Write 45s for the 45 s standard.",
            default=HALF_MINUTE,
            table="Stations",
        ),
        *OFFSET_INPUTS,
    ),
    work=_work,
    check=_check,
)
