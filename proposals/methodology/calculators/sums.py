"""The working shared by every value that is a sum of times, rounded up."""

from collections.abc import Sequence

from proposals.methodology.drawings import Part, Parts
from proposals.methodology.inputs import Input, Type, basis
from proposals.methodology.result import Derived, Step, Working, minutes, seconds
from proposals.methodology.rounding import up

STATED = Input(
    "technical_s",
    "Technical value",
    Type.TIME,
    "As modelled or measured, like 193 or 3:13.",
    required=True,
    when=basis("stated"),
    above_zero=True,
)
UPLIFT = Input(
    "uplift_s",
    "Performance uplift",
    Type.TIME,
    "Agreed half minutes to add after rounding, like ½.",
    default=0,
    half_minutes=True,
)


def adding_steps(parts: Sequence[Part], clause: str) -> list[Step]:
    steps = [Step(part.label, clause, seconds(part.seconds)) for part in parts]
    total = Step("Technical value", clause, seconds(sum(part.seconds for part in parts)))
    return [*steps, total] if len(parts) > 1 else steps


def rounding_steps(technical: int, clause: str, uplift: int = 0) -> list[Step]:
    text = "Round up to a half minute" if up(technical) > technical else "No rounding is needed"
    steps = [Step(text, clause, minutes(up(technical)))]
    if uplift:
        text = f"Add the agreed uplift of {minutes(uplift)}"
        steps.append(Step(text, clause, minutes(up(technical) + uplift)))
    return steps


def sum_up(
    label: str, parts: Sequence[Part], *, adding: str, rounding: str, uplift: int = 0
) -> Working:
    """`adding` and `rounding` are the clauses for those steps."""
    technical = sum(part.seconds for part in parts)
    planning = up(technical) + uplift
    return Working(
        (Derived(label, technical, planning),),
        (*adding_steps(parts, adding), *rounding_steps(technical, rounding, uplift)),
        drawing=Parts(tuple(parts), technical, planning),
    )
