"""Drawings as SVG, each with a table that says the same.

Widths are percentages and there is no viewBox, so the lettering keeps its size on a phone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from proposals.methodology.observed.samples import Bin
from rulebook.notation import half_minutes

_INK, _DARK, _MID, _PALE = "#0b0c0c", "#17454f", "#3f7480", "#dde3e4"
_RED, _AMBER, _GREEN = "#b3261e", "#ffdd00", "#0b6b43"


@dataclass(frozen=True)
class Shape:
    """One SVG element, which the figure's template writes out."""

    tag: str
    attributes: dict[str, object]
    text: object = ""


@dataclass(frozen=True)
class Figure:
    """With `is_keyed`, the table explains the numbers in the drawing, so it is always shown."""

    caption: str
    height: int
    shapes: list[Shape]
    headings: tuple[str, ...]
    rows: Sequence[tuple[object, ...]]
    is_keyed: bool = False


def draw(drawing: dict[str, Any]) -> Figure:
    """Make the figure for a stored `methodology.drawings.Drawing`."""
    by_type = {"parts": _parts, "signal_sections": _sections, "drift": _drift}
    return by_type[drawing["type"]](drawing)


def histogram(bins: Sequence[Bin]) -> Figure:
    tallest, width = max(one["count"] for one in bins), 100 / max(len(bins), 4)
    shapes = []
    for at, one in enumerate(bins):
        height = round(40 * one["count"] / tallest) or min(one["count"], 1)
        shapes.append(_box(at * width, width, 42 - height, height, _MID))
    low, high = bins[0]["from_s"], bins[-1]["to_s"]
    shapes += [_text(0, 57, f"{low} s"), _text(len(bins) * width, 57, f"{high} s", "end")]
    rows = [(f"{b['from_s']} to {b['to_s'] - 1}", b["count"]) for b in bins]
    caption = f"Histogram from {low} s to {high} s"
    return Figure(caption, 60, shapes, ("Seconds", "Observations"), rows)


def _parts(drawing: dict[str, Any]) -> Figure:
    technical, planning = drawing["technical_s"], drawing["planning_s"]
    parts = [(part["label"], part["seconds"]) for part in drawing["parts"]]
    spare = [("Rounding and any uplift", planning - technical)] * (planning > technical)
    edges = _edges([seconds for _, seconds in parts + spare])
    shapes = [*_bar(edges, 24, pale_from=len(parts))]
    reached = edges[len(parts)]
    label_at, anchor = (reached - 1, "end") if reached > 50 else (reached + 1, "start")
    shapes += [
        _line(reached, 4, reached, 58),
        _text(label_at, 16, f"Technical {technical} s", anchor),
        _line(edges[-1], 24, edges[-1], 78),
        _text(edges[-1] - 1, 76, f"Planning {half_minutes(planning)} min", "end"),
    ]
    rows = [(at, *part) for at, part in enumerate(parts + spare, 1)]
    return Figure("The parts of the value", 82, shapes, ("Key", "Part", "Seconds"), rows, True)


def _sections(drawing: dict[str, Any]) -> Figure:
    stretches = drawing["stretches"]
    edges = _edges([one["metres"] for one in stretches], start=3)
    sections = [at for at, one in enumerate(stretches) if one["role"] in ("distant", "section")]
    # Back from the first train: red, yellow, double yellow if there is room, then green.
    cautions = [(_AMBER, "Y"), *[(_AMBER, "YY")] * (len(sections) > 2)]
    aspects = [(_RED, "R"), *cautions][: len(sections)]
    if drawing["aspects"] == 2:
        aspects = [(_RED, "R")]
    shapes = [*_bar(edges, 56, pale_from=len(stretches) - 1)]
    for back, at in enumerate(reversed([*sections, sections[-1] + 1])):
        colour, letter = aspects[back] if back < len(aspects) else (_GREEN, "G")
        shapes += [
            _line(edges[at], 32, edges[at], 56),
            _circle(edges[at], 27, r=8, fill=colour, stroke=_INK),
            _text(edges[at], 13, letter, "middle"),
        ]
    shapes += [_text(0, 108, "Second train →"), _text(100, 108, "First train", "end")]
    rows = [(at, one["label"], f"{one['metres']:g}") for at, one in enumerate(stretches, 1)]
    caption = (
        f"The line between the trains, with {drawing['aspects']}-aspect signals, at "
        f"{drawing['speed_mph']:g} mph. G is green, Y yellow and R red"
    )
    return Figure(caption, 114, shapes, ("Key", "Stretch", "Metres"), rows, True)


def _drift(drawing: dict[str, Any]) -> Figure:
    points, band = drawing["points"], drawing["band_s"]
    reach: int = max(2 * band, *(abs(point["drift_s"]) for point in points))

    def down(seconds: int) -> int:
        return round(80 - 70 * seconds / reach)

    shapes = [_box(14, 86, down(band), down(-band) - down(band), _PALE), _line(14, 80, 100, 80)]
    levels = [0, band, -band] if reach < 5 * band else [0]
    for level in [*levels, *[reach, -reach]]:
        shapes.append(_text(13, down(level) + 5, f"{level:+} s" if level else "0", "end"))
    step = 80 / max(len(points) - 1, 1)
    spots = [(17 + at * step, down(point["drift_s"])) for at, point in enumerate(points)]
    shapes += [_line(*start, *end, colour=_DARK) for start, end in pairwise(spots)]
    for at, ((across, height), point) in enumerate(zip(spots, points, strict=True)):
        look = {"r": 6, "fill": _RED} if point["adrift"] else {"r": 3.5, "fill": _DARK}
        shapes.append(_circle(across, height, **look))
        if at % (len(points) // 13 + 1) == 0:
            shapes.append(_text(across, 174, at + 1, "middle"))
    rows = [
        (at, point["label"], f"{point['drift_s']:+} s", "Outside" if point["adrift"] else "Inside")
        for at, point in enumerate(points, 1)
    ]
    caption = (
        f"Planned less technical time along the route, against the ±{band} s band. "
        "A large dot is outside it"
    )
    return Figure(caption, 180, shapes, ("Key", "After", "Drift", "Band"), rows)


def _edges(lengths: Sequence[float], start: float = 0) -> list[float]:
    total = sum(lengths) or 1
    return [start + (99.5 - start) * so_far / total for so_far in accumulate(lengths, initial=0)]


def _bar(edges: list[float], top: int, *, pale_from: int) -> Iterator[Shape]:
    for at, (left, right) in enumerate(pairwise(edges)):
        is_pale = at >= pale_from
        yield _box(left, right - left, top, 34, _PALE if is_pale else (_DARK, _MID)[at % 2])
        if right - left > 1.5:
            yield _text((left + right) / 2, top + 22, at + 1, "middle", _INK if is_pale else "#fff")


def _box(left: float, width: float, top: int, height: int, fill: str) -> Shape:
    size = {"x": _across(left), "width": _across(width), "y": top, "height": height}
    return Shape("rect", {**size, "fill": fill, "stroke": "#fff"})


def _line(x1: float, y1: int, x2: float, y2: int, *, colour: str = _INK) -> Shape:
    ends = {"x1": _across(x1), "y1": y1, "x2": _across(x2), "y2": y2}
    return Shape("line", {**ends, "stroke": colour})


def _text(x: float, y: int, words: object, anchor: str = "start", fill: str = _INK) -> Shape:
    return Shape("text", {"x": _across(x), "y": y, "fill": fill, "text-anchor": anchor}, words)


def _circle(x: float, y: int, **look: object) -> Shape:
    return Shape("circle", {"cx": _across(x), "cy": y, **look})


def _across(percent: float) -> str:
    return f"{percent:.2f}%"
