"""Absolute block headways, written `AB+x` (1.5.7)."""

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.sums import rounding_steps
from proposals.methodology.inputs import Given, Input, Type
from proposals.methodology.result import Derived, Step, Working, minutes, seconds
from proposals.methodology.rounding import up
from rulebook.content import Kind
from rulebook.notation import Style


def _work(given: Given) -> Working:
    """The value is x, which is what the book prints. The transit time differs for each train."""
    x = Derived("Absolute block headway", given["x_s"], up(given["x_s"]), Style.ABSOLUTE_BLOCK)
    steps = [
        Step("Signaller's actions and sighting", "1.5.7", seconds(x.technical_s)),
        *rounding_steps(x.technical_s, "1.5.3"),
        Step("Written in the rule book as", "1.5.7", x.printed),
    ]
    headway = None
    if transit := given["transit_s"]:
        headway = up(transit) + x.planning_s
        text = f"Behind a train planned to take {minutes(up(transit))} through the section"
        steps.append(Step(text, "1.5.7", minutes(headway)))
    return Working(
        (x,),
        tuple(steps),
        notes=(f"The block section is {given['timing_points']} of its timing points.",),
        extra={"headway_s": headway},
    )


ABSOLUTE_BLOCK = Calculator(
    slug="absolute_block",
    title="Absolute block headway",
    purpose="Find the x in AB+x, and the headway that it gives behind a particular train.",
    clause="1.5.7",
    kind=Kind.HEADWAY,
    inputs=(
        Input(
            "x_s",
            "Signaller's actions and sighting",
            Type.TIME,
            "From the first train leaving the section until the second can enter.",
            required=True,
        ),
        Input(
            "transit_s",
            "First train's transit time",
            Type.TIME,
            "Between the section's timing points, to see the headway behind that train.",
            above_zero=True,
        ),
        Input(
            "timing_points",
            "Timing points",
            Type.CHOICE,
            "Whether the section takes in the timing points at its ends.",
            default="inclusive",
            choices={"inclusive": "Inclusive", "exclusive": "Exclusive"},
        ),
    ),
    work=_work,
)
