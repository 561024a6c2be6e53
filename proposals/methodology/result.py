"""What a calculation gives, with working that an operator can check."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any

from proposals.methodology.drawings import Drawing
from proposals.methodology.rounding import whole
from rulebook.content import Kind
from rulebook.notation import Style, Value, half_minutes, in_words


@dataclass(frozen=True)
class Step:
    text: str
    clause: str
    figure: str


@dataclass(frozen=True)
class Derived:
    """One planning value and the technical value behind it.

    `marks` may hold `adrift` or `zero` for an SRT, and `raised` or `standard_45` for a dwell.
    """

    label: str
    technical_s: int
    planning_s: int
    style: Style = Style.PLAIN
    marks: tuple[str, ...] = ()

    @property
    def rounding_s(self) -> int:
        """All that the planning value adds, any uplift included. Negative if rounded down."""
        return self.planning_s - self.technical_s

    @property
    def rounding_percent(self) -> float | None:
        if not self.technical_s:
            return None
        return whole(Fraction(1000 * self.rounding_s, self.technical_s)) / 10

    @property
    def printed(self) -> str:
        """As a rule book shows it: `3½`, `[2]`, `AB+1½`."""
        return str(Value(self.planning_s, self.style))


@dataclass(frozen=True)
class Working:
    """A calculator's own part of a result.

    `notes` are sentences for the rule book. `extra` joins the top level of the JSON.
    """

    values: tuple[Derived, ...]
    steps: tuple[Step, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    drawing: Drawing | None = None
    extra: Mapping[str, Any] = field(default_factory=dict)
    is_list: bool = False
    are_srts: bool = False


_FIGURES = ("technical_s", "planning_s", "rounding_s", "rounding_percent", "printed")


@dataclass(frozen=True, kw_only=True)
class Result(Working):
    """`kind` is None where the values are not entries of a rule book, as SRTs are not."""

    slug: str
    kind: Kind | None
    inputs: Mapping[str, Any]

    @property
    def has_floor(self) -> bool:
        """Whether a planning value may never be below its technical value (1.2.6).

        Dwells are balanced along the route instead (1.8.7).
        """
        return self.kind not in (None, Kind.DWELL)

    def as_dict(self) -> dict[str, Any]:
        values = [
            {"label": value.label, "marks": value.marks}
            | {name: getattr(value, name) for name in _FIGURES}
            for value in self.values
        ]
        figures: dict[str, Any] = {name: [value[name] for value in values] for name in _FIGURES}
        if not self.is_list:
            figures = {name: next(iter(found), None) for name, found in figures.items()}
        whole_result = {
            "calc": self.slug,
            "kind": self.kind,
            **figures,
            **self.extra,
            "has_floor": self.has_floor,
            "inputs": self.inputs,
            "values": values,
            "steps": [asdict(step) for step in self.steps],
            "warnings": self.warnings,
            "notes": self.notes,
            "drawing": self.drawing and asdict(self.drawing),
        }
        # Tuples become lists, so that this equals a copy that was stored and read back.
        return dict(json.loads(json.dumps(whole_result)))


def seconds(time: int | Fraction) -> str:
    """`193 s (3 min 13 s)`, or `89.86 s` for a time that is not yet rounded."""
    if time.denominator != 1:
        return f"{whole(time * 100) / 100:.2f} s"
    return f"{time} s ({in_words(int(time))})" if abs(int(time)) >= 60 else f"{time} s"


def minutes(time: int) -> str:
    """`3½ min`."""
    return f"{half_minutes(time)} min"


def listed(names: list[str], most: int = 8) -> str:
    """`A, B and C`."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def named(names: list[str | None] | None, count: int, word: str) -> list[str]:
    """The names given, with `Link 3` and the like where there is none."""
    return [name or f"{word} {at}" for at, name in enumerate(names or [None] * count, 1)]
