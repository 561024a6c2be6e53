"""The data for each drawing. `proposals.figures` decides how it looks."""

from dataclasses import dataclass, field

DRIFT_BAND = 15


@dataclass(frozen=True)
class Stretch:
    """`role` is `offset`, `distant`, `section`, `overlap` or `train`."""

    label: str
    role: str
    metres: float


@dataclass(frozen=True)
class SignalSections:
    """The track behind a headway, in the direction of travel."""

    stretches: tuple[Stretch, ...]
    aspects: int
    speed_mph: float
    type: str = field(default="signal_sections", init=False)


@dataclass(frozen=True)
class Part:
    label: str
    seconds: int


@dataclass(frozen=True)
class Parts:
    """Times that add up to a technical value; the rest of the planning value is buffer."""

    parts: tuple[Part, ...]
    technical_s: int
    planning_s: int
    type: str = field(default="parts", init=False)


@dataclass(frozen=True)
class DriftPoint:
    """`drift_s` is planned less technical time so far: above zero, the plan is generous."""

    label: str
    drift_s: int
    adrift: bool


@dataclass(frozen=True)
class Drift:
    points: tuple[DriftPoint, ...]
    band_s: int = DRIFT_BAND
    type: str = field(default="drift", init=False)


Drawing = SignalSections | Parts | Drift


def drift(labels: list[str], technical: list[int], planning: list[int]) -> Drift:
    points, so_far = [], 0
    for label, needed, planned in zip(labels, technical, planning, strict=True):
        so_far += planned - needed
        points.append(DriftPoint(label, so_far, abs(so_far) > DRIFT_BAND))
    return Drift(tuple(points))
