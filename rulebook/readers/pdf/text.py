"""Grouping a PDF's letters into lines, and its lines into paragraphs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pdfplumber.utils.text import extract_words

from rulebook.readers import headings, phrases
from rulebook.readers.pdf.rules import Shape

_LETTER = 4.4  # points across, in the layout text that pdftotext makes of these books
_PADDING = 6


@dataclass(frozen=True)
class TextLine:
    words: list[Shape]

    @property
    def top(self) -> float:
        return float(min(word["top"] for word in self.words))

    @property
    def bottom(self) -> float:
        return float(max(word["bottom"] for word in self.words))

    @property
    def right(self) -> float:
        return float(self.words[-1]["x1"])

    @property
    def size(self) -> float:
        return float(self.words[0]["height"])

    @property
    def text(self) -> str:
        return " ".join(word["text"] for word in self.words)

    def laid_out(self, margin: float) -> str:
        """With each run of words at its own column."""
        text, end = "", None
        for word in self.words:
            if end is not None and word["x0"] - end < word["height"]:
                text += " "
            else:
                text = (text and f"{text}  ").ljust(round((word["x0"] - margin) / _LETTER))
            text, end = text + word["text"], word["x1"]
        return text

    def is_spaced_from(self, above: "TextLine") -> bool:
        return self.top - above.bottom > above.size * 0.55


def lines_of(chars: Sequence[Shape]) -> list[TextLine]:
    words = extract_words(list(chars), x_tolerance_ratio=0.15, y_tolerance=4, use_text_flow=True)
    rows: list[list[Shape]] = []
    for word in sorted(words, key=lambda word: word["top"] + word["bottom"]):
        if rows and (word["top"] + word["bottom"]) / 2 < rows[-1][0]["bottom"]:
            rows[-1].append(word)
        else:
            rows.append([word])
    return [TextLine(sorted(row, key=lambda word: word["x0"])) for row in rows]


def cell_text(chars: Sequence[Shape], right: float) -> str:
    if any(not char["upright"] for char in chars):
        return _turned(chars)
    return "\n".join(paragraphs(lines_of(chars), right - _PADDING))


def _turned(chars: Sequence[Shape]) -> str:
    """A heading set sideways, in the order in which it was written."""
    breaks = (" " * (abs(one["x0"] - before["x0"]) > 2) for before, one in pairwise(chars))
    return "".join(gap + char["text"] for gap, char in zip(("", *breaks), chars, strict=True))


def paragraphs(lines: Sequence[TextLine], right: float) -> list[str]:
    found: list[str] = []
    for above, line in zip([None, *lines], lines, strict=False):
        if above and wraps(above, line, right):
            found[-1] += " " * (not re.search(r"\w[-/]$", found[-1])) + line.text
        else:
            found.append(line.text)
    return found


def wraps(above: TextLine, line: TextLine, right: float) -> bool:
    """Whether the line's first word is there only because it would not fit on the line above."""
    text = line.text
    if line.is_spaced_from(above) or abs(line.size - above.size) > 1:
        return False
    if phrases.footnote(text) or headings.line_of_route(text) or text.startswith("•"):
        return False
    first = line.words[0]
    is_full = above.right + first["x1"] - first["x0"] + line.size / 2 > right
    return is_full or (text[0].islower() and not phrases.is_list_item(text))
