"""Sectional running times (1.4)."""

from collections.abc import Iterator
from itertools import pairwise

from proposals.methodology.calculator import Calculator
from proposals.methodology.cumulative import METHODS, round_run
from proposals.methodology.drawings import DRIFT_BAND, drift
from proposals.methodology.faults import Fault
from proposals.methodology.inputs import Given, Input, Type, exact
from proposals.methodology.link_types import LINK_TYPES
from proposals.methodology.result import Derived, Step, Working, listed, minutes, named, seconds
from proposals.methodology.rounding import nearest, whole


def plan_links(names: list[str], measured: list[int], *, percent: float, method: str) -> Working:
    technical = [whole(link * (1 + exact(percent) / 100)) for link in measured]
    planning = round_run(technical, method)
    drawing = drift(names, technical, planning)
    values, steps = [], []
    for point, before, needed, planned in zip(
        drawing.points, measured, technical, planning, strict=True
    ):
        marks = ("adrift",) * point.adrift + ("zero",) * (not planned)
        values.append(Derived(point.label, needed, planned, marks=marks))
        if percent:
            text = f"{point.label}: add {percent}% to {seconds(before)}"
            steps.append(Step(text, "1.4.5", seconds(needed)))
        steps.append(_rounding_step(values[-1]))
    if len(values) > 1:
        text = f"The section takes {seconds(sum(technical))} and is planned as"
        steps.append(Step(text, "1.4.11", minutes(sum(planning))))
    return Working(
        tuple(values),
        tuple(steps),
        tuple(_warnings(values)),
        drawing=drawing,
        extra={
            "drift_s": [point.drift_s for point in drawing.points],
            "total_technical_s": sum(technical),
            "total_planning_s": sum(planning),
        },
        is_list=True,
        are_srts=True,
    )


def _rounding_step(link: Derived) -> Step:
    alone, start = nearest(link.technical_s), f"{link.label}: {seconds(link.technical_s)}"
    if link.planning_s != alone:
        text = f"{start} is nearest to {minutes(alone)}, but is moved to keep the section in step"
        return Step(text, "1.4.11", minutes(link.planning_s))
    if not link.rounding_s:
        return Step(f"{start} needs no rounding", "1.4.9", minutes(alone))
    way, clause = ("up", "1.4.8") if link.rounding_s > 0 else ("down", "1.4.7")
    return Step(f"{start} rounds {way}", clause, minutes(alone))


def _warnings(links: list[Derived]) -> Iterator[str]:
    if adrift := [link.label for link in links if "adrift" in link.marks]:
        yield (
            f"The plan is more than {DRIFT_BAND} s from the technical time at the end of "
            f"{listed(adrift)}. Check whether the timing there is critical (1.4.10)."
        )
    if zero := [link.label for link in links if "zero" in link.marks]:
        yield f"The SRT is zero for {listed(zero)}, so both ends would be timed together."


def _work(given: Given) -> Working:
    measured = given["technical_s"]
    names = named(given["names"], len(measured), "Link")
    for at, link_type in enumerate(given["types"] or ()):
        if link_type:
            names[at] += f" ({LINK_TYPES[link_type].lower()})"
    return plan_links(names, measured, percent=given["uplift_percent"], method=given["method"])


def _check(given: Given) -> Iterator[Fault]:
    if given.get("method") == "nearest":
        return
    for row, (before, after) in enumerate(pairwise(given.get("types") or ()), 2):
        if before and after and not after.startswith(end := before.split("_")[1]):
            message = f"The link before ends with a {end}, so this one must start with a {end}."
            yield Fault("types", message, row)


SRT = Calculator(
    slug="srt",
    title="Sectional running times",
    purpose="Round the running time of one link, or of a run of links, to half minutes.",
    clause="1.4",
    kind=None,
    inputs=(
        Input("timing_load", "Timing load", Type.TEXT, "For example, 158 or 75C66S12."),
        Input("line", "Line", Type.TEXT, "For example, FL. Each line has its own SRTs."),
        Input("names", "Link", Type.TEXT, "From and to, in order of travel.", table="Links"),
        Input("types", "Stop or pass", Type.CHOICE, table="Links", choices=LINK_TYPES),
        Input(
            "technical_s",
            "Technical time",
            Type.TIME,
            "Modelled, or the mean of observations.",
            required=True,
            table="Links",
        ),
        Input(
            "uplift_percent",
            "Uplift",
            Type.PERCENT,
            "Only if agreed in place of an engineering allowance.",
            default=0,
        ),
        Input("method", "Rounding", Type.CHOICE, default="carry", choices=METHODS),
    ),
    work=_work,
    check=_check,
)
