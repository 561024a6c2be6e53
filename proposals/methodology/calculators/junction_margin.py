"""Junction margins (1.6)."""

from dataclasses import replace

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.sums import STATED, sum_up
from proposals.methodology.drawings import Part, Parts
from proposals.methodology.inputs import Given, Input, Type, basis, exact
from proposals.methodology.result import Step, Working, minutes, seconds
from proposals.methodology.rounding import nearest
from rulebook.content import Kind

_LABEL = "Junction margin"


def _work(given: Given) -> Working:
    if given["basis"] == "stated":
        stated = [Part("Technical value, as stated", given["technical_s"])]
        return sum_up(_LABEL, stated, adding="1.6.2", rounding="1.6.5")
    clear, reset, approach = given["clear_s"], given["reset_s"], given["approach_s"]
    parts = (
        Part("First train clears the junction", clear),
        Part("Route is reset", reset),
        Part("Second train approaches", approach),
    )
    working = sum_up(_LABEL, parts, adding="1.6.4", rounding="1.6.5")
    if not (percent := given["uplift_percent"]):
        return working
    (basic,) = working.values
    uplifted = (clear + approach) * (1 + exact(percent) / 100) + reset
    # The clause allows the half minute above or below; the nearest is assumed.
    planning = max(nearest(uplifted), basic.planning_s)
    text = f"Add {percent}% to clearing and approach only, then add the reset"
    steps = [
        Step(text, "1.6.6", seconds(uplifted)),
        Step("Round to the nearest half minute", "1.6.6", minutes(nearest(uplifted))),
    ]
    if planning > nearest(uplifted):
        steps.append(Step("Keep the basic margin, which is greater", "1.2.6", minutes(planning)))
    return Working(
        (replace(basic, planning_s=planning),),
        (*working.steps, *steps),
        drawing=Parts(parts, basic.technical_s, planning),
    )


JUNCTION_MARGIN = Calculator(
    slug="junction_margin",
    title=_LABEL,
    purpose="Find the least time between two trains making conflicting moves.",
    clause="1.6",
    kind=Kind.JUNCTION_MARGIN,
    inputs=(
        Input(
            "basis",
            "Work from",
            Type.CHOICE,
            choices={"parts": "The three parts", "stated": "A stated technical value"},
        ),
        Input(
            "clear_s",
            "Time to clear",
            Type.TIME,
            "From the first train passing the timing point until its rear clears the junction.",
            required=True,
            when=basis("parts"),
        ),
        Input(
            "reset_s",
            "Time to reset the route",
            Type.TIME,
            "Until the signals clear for the second train.",
            required=True,
            when=basis("parts"),
        ),
        Input(
            "approach_s",
            "Time to approach",
            Type.TIME,
            "From the second train sighting the signal until it reaches the timing point.",
            required=True,
            when=basis("parts"),
            above_zero=True,
        ),
        Input(
            "uplift_percent",
            "Performance uplift",
            Type.PERCENT,
            "As agreed. It applies to clearing and approach, not to the reset.",
            default=0,
            when=basis("parts"),
        ),
        STATED,
    ),
    work=_work,
)
