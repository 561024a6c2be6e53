"""The lines drawn on a page: those that strike words out, and those that rule tables."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any

from pdfplumber.page import Page
from pdfplumber.utils.geometry import obj_to_edges

Shape = dict[str, Any]

_THIN = 3  # points; a filled box any thicker is shading
# Shares of the type size, above the baseline. Fonts disagree on where a letter's box ends.
_STRIKE_BAND = (0.55, 0.12)


def drawn(page: Page) -> tuple[list[Shape], list[Shape]]:
    """The horizontal and the vertical lines. Word draws each as a thin filled box."""
    edges = list(_edges(page))
    across = [edge for edge in edges if edge["orientation"] == "h" and edge["width"] > 1]
    return across, [edge for edge in edges if edge["orientation"] == "v" and edge["height"] > _THIN]


def _edges(page: Page) -> Iterator[Shape]:
    for shape in (*page.lines, *page.rects, *page.curves):
        box = {key: shape[key] for key in ("x0", "x1", "top", "bottom", "width", "height")}
        if shape["height"] < _THIN and shape["height"] < shape["width"]:
            middle = (shape["top"] + shape["bottom"]) / 2
            yield _edge(box, "h", top=middle, bottom=middle, height=0)
        elif shape["width"] < _THIN:
            middle = (shape["x0"] + shape["x1"]) / 2
            yield _edge(box, "v", x0=middle, x1=middle, width=0)
        elif shape["stroke"]:
            yield from obj_to_edges(shape)


def _edge(box: Shape, orientation: str, **narrowed: float) -> Shape:
    return {**box, **narrowed, "object_type": "rect_edge", "orientation": orientation}


def struck(chars: list[Shape], across: list[Shape]) -> tuple[list[Shape], list[Shape], list[Shape]]:
    """The letters that stand, those struck through, and the lines that strike nothing."""
    ordered = sorted(across, key=lambda line: line["top"])
    heights = [line["top"] for line in ordered]
    kept, gone, strikes = [], [], set()
    for char in chars:
        baseline = char["top"] + char["y1"] - char["matrix"][5]
        top, bottom = (baseline - share * char["height"] for share in _STRIKE_BAND)
        middle = (char["x0"] + char["x1"]) / 2
        near = range(bisect_left(heights, top), bisect_right(heights, bottom))
        through = [at for at in near if ordered[at]["x0"] <= middle <= ordered[at]["x1"]]
        if through and char["upright"]:
            gone.append(char)
            strikes.update(through)
        else:
            kept.append(char)
    return kept, gone, [line for at, line in enumerate(ordered) if at not in strikes]
