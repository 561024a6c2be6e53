"""Turnrounds and run-rounds (1.9, 1.10). The rules give no formula; a sum of tasks is assumed."""

from dataclasses import replace

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.sums import STATED, sum_up
from proposals.methodology.drawings import Part
from proposals.methodology.inputs import Given, Input, Type, basis
from proposals.methodology.result import Working, named
from rulebook.content import Kind


def _calculator(kind: Kind, clause: str, purpose: str, examples: str) -> Calculator:
    title = kind.label.capitalize()

    def work(given: Given) -> Working:
        if given["basis"] == "stated":
            parts = [Part("Technical value, as stated", given["technical_s"])]
        else:
            times = given["tasks_s"]
            parts = list(map(Part, named(given["names"], len(times), "Task"), times))
        working = sum_up(title, parts, adding=f"{clause}.2", rounding="1.2.12")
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
    "Find the least time between a train ending one service and starting the next.",
    "For example, shut down the cab, change ends, set up the cab.",
)
RUN_ROUND = _calculator(
    Kind.RUN_ROUND,
    "1.10",
    "Find the least time to move a locomotive to the other end of its train.",
    "For example, uncouple, run round, couple, test the brakes.",
)
