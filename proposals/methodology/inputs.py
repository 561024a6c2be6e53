"""What a calculator asks for. Forms, the API and the command line are all made from these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any

from rulebook.notation import LONGEST, in_words

MOST_ROWS = 2000
LONGEST_TEXT = 200

Given = Mapping[str, Any]


class Type(StrEnum):
    TIME = "time"
    DISTANCE = "distance"
    SPEED = "speed"
    PERCENT = "percent"
    CHOICE = "choice"
    YES_NO = "yes_no"
    TEXT = "text"


_UNITS = {Type.TIME: "seconds", Type.DISTANCE: "metres", Type.SPEED: "mph", Type.PERCENT: "%"}
_MOST = {Type.TIME: LONGEST, Type.DISTANCE: 100_000, Type.SPEED: 250, Type.PERCENT: 100}


@dataclass(frozen=True)
class When:
    """The answers to a choice under which an input applies."""

    key: str
    answers: tuple[str, ...]


@dataclass(frozen=True)
class Input:
    """One input. With a `table` it is a list: a column of the table with that title.

    In a column, `required` and `default` hold for each cell. A choice that other inputs depend on
    has no default: when it is left out, it follows from the inputs that are given.
    """

    key: str
    label: str
    type: Type
    hint: str = ""
    required: bool = False
    default: int | str | bool | None = None
    table: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    when: When | None = None
    above_zero: bool = False
    half_minutes: bool = False
    sometimes_required: bool = False  # the calculator's own check says when

    @property
    def is_list(self) -> bool:
        return bool(self.table)

    @property
    def unit(self) -> str:
        """What a bare number means."""
        return _UNITS.get(self.type, "")

    @property
    def most(self) -> int | None:
        return _MOST.get(self.type)

    def applies(self, given: Given) -> bool:
        return self.when is None or given.get(self.when.key) in self.when.answers

    def echo(self, value: Any) -> str:
        """One normalised value in words. Typed back in, it gives the same value."""
        if value is None:
            return ""
        match self.type:
            case Type.TIME:
                return in_words(value)
            case Type.CHOICE:
                return self.choices[value]
            case Type.YES_NO:
                return "Yes" if value else "No"
            case Type.TEXT:
                return str(value)
        number = f"{value:f}".rstrip("0").rstrip(".")
        return f"{number}%" if self.type is Type.PERCENT else f"{number} {self.unit}"

    def as_dict(self) -> dict[str, Any]:
        when = self.when and {"key": self.when.key, "answers": list(self.when.answers)}
        derived = {"is_list": self.is_list, "unit": self.unit, "most": self.most}
        return {**vars(self), **derived, "choices": dict(self.choices), "when": when}


def basis(*answers: str) -> When:
    """Make the `basis` input, which chooses between a calculator's ways of working."""
    return When("basis", answers)


def exact(number: float) -> Fraction:
    """The number as it was written: 0.1 is one tenth, not the nearest binary fraction."""
    return Fraction(str(number))
