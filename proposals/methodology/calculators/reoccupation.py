"""Platform reoccupation (1.7)."""

from collections.abc import Iterator
from dataclasses import replace

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.sums import STATED, UPLIFT, sum_up
from proposals.methodology.drawings import Part
from proposals.methodology.faults import Fault
from proposals.methodology.inputs import Given, Input, Type, basis
from proposals.methodology.result import Derived, Step, Working, minutes
from rulebook.content import Kind

_LABEL = "Platform reoccupation"


def _work(given: Given) -> Working:
    headway = given["headway_s"]
    if given["basis"] == "headway":
        step = Step("With no value of its own, the non-stop headway", "1.7.3", minutes(headway))
        return Working((Derived(_LABEL, headway, headway),), (step,))
    if given["basis"] == "stated":
        parts = [Part("Technical value, as stated", given["technical_s"])]
    else:
        parts = [
            Part("First train clears the platform", given["clear_s"]),
            Part("System reset", given["reset_s"]),
            Part("Second train approaches and stops", given["approach_s"]),
        ]
    working = sum_up(_LABEL, parts, adding="1.7.5", rounding="1.7.6", uplift=given["uplift_s"])
    planning = working.values[0].planning_s
    if headway and planning > headway:
        warning = (
            f"{minutes(planning)} is more than the non-stop headway of {minutes(headway)}, "
            "so this platform would limit how closely trains can follow."
        )
        return replace(working, warnings=(warning,))
    return working


def _check(given: Given) -> Iterator[Fault]:
    if given["basis"] == "headway" and "headway_s" in given and not given["headway_s"]:
        yield Fault("headway_s", "Give the non-stop headway, or the times to clear and approach.")


PLATFORM_REOCCUPATION = Calculator(
    slug="platform_reoccupation",
    title=_LABEL,
    purpose="Find the least time from one train leaving a platform to the next arriving in it.",
    clause="1.7",
    kind=Kind.PLATFORM_REOCCUPATION,
    inputs=(
        Input(
            "basis",
            "Work from",
            Type.CHOICE,
            choices={
                "parts": "The three parts",
                "stated": "A stated technical value",
                "headway": "The non-stop headway",
            },
        ),
        Input(
            "clear_s",
            "Time to clear",
            Type.TIME,
            "From the first train starting until its rear clears the platform's track section.",
            required=True,
            when=basis("parts"),
        ),
        Input("reset_s", "System reset time", Type.TIME, default=4, when=basis("parts")),
        Input(
            "approach_s",
            "Time to approach",
            Type.TIME,
            "From the second train sighting the signal until it stops.",
            required=True,
            when=basis("parts"),
            above_zero=True,
        ),
        STATED,
        replace(UPLIFT, when=basis("parts", "stated")),
        Input(
            "headway_s",
            "Non-stop headway",
            Type.TIME,
            "From the rule book, like 2½ or 3 min. The result is compared with it.",
            above_zero=True,
            half_minutes=True,
            sometimes_required=True,
        ),
    ),
    work=_work,
    check=_check,
)
