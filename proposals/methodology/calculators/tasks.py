"""Turnrounds, run-rounds and terminal times (1.9, 1.10, Appendix H).

The rules give no formula for any of them, so a sum of tasks is assumed.
"""

from dataclasses import replace

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.sums import STATED, sum_up
from proposals.methodology.drawings import Part
from proposals.methodology.inputs import Given, Input, Type, basis
from proposals.methodology.result import Working, named
from rulebook.content import Kind


def _calculator(kind: Kind, clause: str, adding: str, purpose: str, examples: str) -> Calculator:
    title = kind.label.capitalize()

    def work(given: Given) -> Working:
        if given["basis"] == "stated":
            parts = [Part("Technical value, as stated", given["technical_s"])]
        else:
            times = given["tasks_s"]
            parts = list(map(Part, named(given["names"], len(times), "Task"), times))
        working = sum_up(title, parts, adding=adding, rounding="1.2.12")
        if working.values[0].technical_s < 60:
            warning = "This is under a minute. A bare number is seconds: write 7 min for minutes."
            return replace(working, warnings=(warning,))
        return working

    choices = {"tasks": "The tasks, one after another", "stated": "A stated technical value"}
    inputs = (
        Input("basis", "Work from", Type.CHOICE, choices=choices),
        Input("names", "Task", Type.TEXT, examples, table="Tasks", when=basis("tasks")),
        Input(
            "tasks_s",
            "Time taken",
            Type.TIME,
            "Like 90s or 2 min. Of tasks done at the same time, give the longest.",
            required=True,
            table="Tasks",
            when=basis("tasks"),
            above_zero=True,
        ),
        STATED,
    )
    return Calculator(kind.value, title, purpose, clause, kind, inputs, work)


TURNROUND = _calculator(
    Kind.TURNROUND,
    "1.9",
    "1.9.2",
    "Find the least time between a train ending one service and starting the next.",
    "For example, shut down the cab, change ends, set up the cab.",
)
RUN_ROUND = _calculator(
    Kind.RUN_ROUND,
    "1.10",
    "1.10.2",
    "Find the least time to move a locomotive to the other end of its train.",
    "For example, uncouple, run round, couple, test the brakes.",
)
TERMINAL_TIME = _calculator(
    Kind.TERMINAL_TIME,
    "Appendix H",
    "Appendix H",
    "Find the least time between a freight train arriving and leaving as its next service.",
    "For example, unload, remarshal, prepare the train.",
)
