"""Storing a calculator's result with a change, and passing its inputs between pages."""

from dataclasses import dataclass
from typing import Any

from django.core import signing

from proposals.changes import Working
from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators import named
from proposals.methodology.result import Result
from tprflow.errors import Refused

# Each change of a run keeps the whole run's inputs, so their size grows with its square.
LONGEST_RUN = 100
_NEIGHBOURS = 6

Record = dict[str, Any]


def whole_record(result: Result) -> Record:
    found = result.as_dict()
    kept = ("calc", "inputs", "steps", "warnings", "notes", "drawing")
    return {name: found[name] for name in kept} | {"of": len(result.values)}


def records(result: Result) -> list[Record]:
    """Make a record for each value, with its own steps and its part of the drawing."""
    shared = whole_record(result)
    labels = {value.label for value in result.values}
    steps: dict[str, list[Record]] = {}
    for step in shared["steps"]:
        about = step["text"].rpartition(": ")[0]
        steps.setdefault(about if about in labels else "", []).append(step)
    found = []
    for at, value in enumerate(result.values):
        figures = ("label", "technical_s", "planning_s", "rounding_s", "rounding_percent", "style")
        record = shared | {name: getattr(value, name) for name in figures} | {"at": at}
        if result.is_list:
            points = shared["drawing"]["points"][max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS + 1]
            record["drawing"] = shared["drawing"] | {"points": points} if points[1:] else None
            record["steps"] = [*steps.get(value.label, ()), *steps.get("", ())]
        if current := result.inputs.get("current_s"):
            record["current_s"] = current[at]
        if len(result.values) > LONGEST_RUN:
            record["inputs"] = None
        found.append(record)
    return found


def working(record: Record, planning_s: int | None = None, departure: str = "") -> Working:
    technical_s, calculated_s = record.get("technical_s"), record.get("planning_s")
    return Working(technical_s, planning_s, departure, record, calculated_s)


@dataclass(frozen=True)
class SignedInputs:
    """A calculator's inputs, signed so that they can be passed between pages in an address."""

    slug: str
    inputs: dict[str, Any]
    observations: int | None = None

    def __str__(self) -> str:
        return _signer().sign_object(vars(self), compress=True)

    @classmethod
    def read(cls, text: str) -> "SignedInputs | None":
        try:
            return cls(**_signer().unsign_object(text)) if text else None
        except signing.BadSignature:
            raise Refused("This link is incomplete. Open the calculator again.") from None

    @property
    def calculator(self) -> Calculator:
        return named(self.slug)


def _signer() -> signing.Signer:
    return signing.Signer(salt="calculation")
