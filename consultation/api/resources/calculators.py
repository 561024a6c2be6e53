"""The national method. The answers are those of the `calc` command."""

from typing import Any

from ninja import Body, Query, Router
from pydantic import ConfigDict

from consultation.api.errors import Failure
from consultation.api.pagination import Page, Paging, paged
from consultation.api.values import Out
from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators import CALCULATORS
from rulebook.content import Kind
from tprflow import wording
from tprflow.web.request import Request

router = Router()


class ConditionOut(Out):
    key: str
    answers: list[str]


class InputOut(Out):
    key: str
    label: str
    hint: str
    type: str
    """`time`, `distance`, `speed`, `percent`, `choice`, `yes_no` or `text`."""
    unit: str
    """What a bare number means."""
    is_list: bool
    is_required: bool
    default: bool | int | str | None
    choices: list[str]
    when: ConditionOut | None
    """It applies only when that input has one of those answers."""


class CalculatorOut(Out):
    slug: str
    title: str
    purpose: str
    clause: str
    kind: Kind | None
    """The kind of rule that it gives a value for."""
    inputs: list[InputOut]


class ValueOut(Out):
    model_config = ConfigDict(extra="allow")

    label: str
    technical_s: int
    planning_s: int
    rounding_s: int
    printed: str


class StepOut(Out):
    text: str
    clause: str
    figure: str


class ResultOut(Out):
    """It also has the other fields that the `calc` command prints."""

    model_config = ConfigDict(extra="allow")

    values: list[ValueOut]
    steps: list[StepOut]
    warnings: list[str]
    notes: list[str]
    inputs: dict[str, Any]
    """As they were understood."""


@router.get("/calculators", response=Page.of(CalculatorOut), summary="List the calculators")
def list_calculators(request: Request, asked: Query[Paging]) -> Page:
    return paged(request, asked, list(CALCULATORS.values()), _described)


@router.post("/calculators/{slug}", response=ResultOut, summary="Work out a planning value")
def calculate(request: Request, slug: str, inputs: Body[dict[str, Any]]) -> ResultOut:
    """The body holds the inputs by key. Nothing is saved, so a read-only token can do this."""
    if slug not in CALCULATORS:
        raise Failure("not_found", f"The calculators are {wording.listing(CALCULATORS)}.")
    return ResultOut.model_validate(CALCULATORS[slug].run(inputs).as_dict())


def _described(calculator: Calculator) -> CalculatorOut:
    inputs = [
        InputOut.read(one, is_required=one.required, choices=list(one.choices))
        for one in calculator.inputs
    ]
    return CalculatorOut.read(calculator, inputs=inputs)
