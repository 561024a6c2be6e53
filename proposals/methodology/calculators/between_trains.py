"""Which value applies between two trains at a timing point (1.5.5, 1.5.6)."""

from proposals.methodology.calculator import Calculator
from proposals.methodology.inputs import Given, Input, Type
from proposals.methodology.result import Derived, Step, Working, minutes

_MOVES = {"arrive": "Arrives", "pass": "Passes", "depart": "Departs"}
_NAMES = {
    "non_stop": "Non-stop headway",
    "stopping": "Stopping headway",
    "reoccupation": "Platform reoccupation",
    "junction_margin": "Junction margin",
}
# The first train's move and the second's: the value, and the first train's move it counts from.
_TABLE = {
    ("arrive", "arrive"): ("reoccupation", "depart"),
    ("arrive", "pass"): ("stopping", "depart"),
    ("pass", "arrive"): ("reoccupation", "pass"),
    ("pass", "pass"): ("non_stop", "pass"),
    ("pass", "depart"): ("non_stop", "pass"),
    ("depart", "arrive"): ("reoccupation", "depart"),
    ("depart", "pass"): ("stopping", "depart"),
    ("depart", "depart"): ("stopping", "depart"),
}


def _work(given: Given) -> Working:
    first, second = given["first"], given["second"]
    moves = f"The first train {_MOVES[first].lower()} and the second {_MOVES[second].lower()}"
    if (first, second) not in _TABLE:
        step = Step(moves, "1.5.5", "No value applies")
        return Working((), (step,), extra={"applies": None, "counted_from": None})
    applies, start = _TABLE[first, second]
    steps = [Step(moves, "1.5.5", _NAMES[applies])]
    if applies == "reoccupation" and not given["same_platform"]:
        applies, start = "non_stop", first
        steps.append(Step("They use different platforms", "1.5.5", _NAMES[applies]))
    elif applies == "reoccupation" and not given["reoccupation_s"]:
        applies = "non_stop"
        steps.append(Step("No reoccupation value is given", "1.7.3", _NAMES[applies]))
    if given["junction_margin_s"] and not (second == "arrive" and given["same_platform"]):
        applies, start = "junction_margin", first
        steps.append(Step("The moves have a margin of their own", "1.5.6", _NAMES[applies]))
    time = given[f"{applies}_s"]
    text = f"{_NAMES[applies]}, counted from when the first train {_MOVES[start].lower()}"
    steps.append(Step(text, "1.5.5", minutes(time) if time else "See the rule book"))
    return Working(
        (Derived(_NAMES[applies], time, time),) if time else (),
        tuple(steps),
        extra={"applies": applies, "counted_from": start},
    )


def _book_value(name: str, hint: str) -> Input:
    return Input(f"{name}_s", _NAMES[name], Type.TIME, hint, above_zero=True, half_minutes=True)


BETWEEN_TRAINS = Calculator(
    slug="between_trains",
    title="Which value applies",
    purpose="Find which headway or margin separates two trains at a timing point.",
    clause="1.5.5",
    kind=None,
    inputs=(
        Input("first", "First train", Type.CHOICE, required=True, choices=_MOVES),
        Input("second", "Second train", Type.CHOICE, required=True, choices=_MOVES),
        Input("same_platform", "Both use the same platform", Type.YES_NO, default=True),
        _book_value("non_stop", "From the rule book, like 2½ or 3 min."),
        _book_value("stopping", "From the rule book."),
        _book_value("reoccupation", "Leave blank if the rule book gives none."),
        _book_value("junction_margin", "Only if the trains diverge or converge and one is given."),
    ),
    work=_work,
    proposes=False,
)
