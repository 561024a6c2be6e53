"""Grouping a PDF's letters into lines, and its lines into paragraphs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pdfplumber.utils.text import extract_words

from rulebook.readers import headings, phrases
from rulebook.readers.pdf.rules import Shape
from rulebook.readers.pieces import Role

_LETTER = 4.4  # points across, in the layout text that pdftotext makes of these books
_PADDING = 6
_BOLD_SIZES = {11.0: Role.LOCATION, 9.5: Role.TITLE}  # in points
_LIFT = 0.17  # of the type size; a letter that is raised by more than this is a superscript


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
    def is_bold(self) -> bool:
        return bool(self.words[0]["is_bold"])

    @property
    def text(self) -> str:
        return " ".join(word["text"] for word in self.words)

    @property
    def role_in_our_book(self) -> Role:
        """Tell what this line is from its type, which is set by the printed book's book.css."""
        if not self.is_bold:
            return Role.PROSE
        return _BOLD_SIZES.get(round(self.size, 1), Role.HEADING)

    def laid_out(self, margin: float) -> str:
        """Return the line as layout text, with spaces that put each run of words in its column."""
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
    words = extract_words(
        _with_marks(chars),
        x_tolerance_ratio=0.15,
        y_tolerance=4,
        use_text_flow=True,
        return_chars=True,
    )
    rows: list[list[Shape]] = []
    for word in sorted(words, key=lambda word: word["top"] + word["bottom"]):
        word["is_bold"] = "Bold" in str(word.pop("chars")[0]["fontname"])
        if rows and (word["top"] + word["bottom"]) / 2 < rows[-1][0]["bottom"]:
            rows[-1].append(word)
        else:
            rows.append([word])
    return [TextLine(sorted(row, key=lambda word: word["x0"])) for row in rows]


def _with_marks(chars: Sequence[Shape]) -> list[Shape]:
    """Turn raised digits into superscript characters, and set them level with their line."""
    found = list(chars)
    for at, char in enumerate(chars):
        if char["text"] in "0123456789,()[]" and (base := _raised_beside(chars, at)):
            level = {key: base[key] for key in ("top", "bottom", "doctop", "height")}
            found[at] = char | level | {"text": phrases.superscript(char["text"])}
    return [char for char in found if char["text"]]


def _raised_beside(chars: Sequence[Shape], at: int) -> Shape | None:
    """Return the nearby letter on the same line that this one is raised above, if there is one."""
    char = chars[at]
    for base in (*reversed(chars[max(at - 6, 0) : at]), *chars[at + 1 : at + 5]):
        size = base["height"]
        if _LIFT * size < base["bottom"] - char["bottom"] < 0.75 * size and base["text"].strip():
            # Two fonts of one size can differ in height by as much, so that proves nothing.
            is_comparable = char["height"] < 0.9 * size or char["fontname"] == base["fontname"]
            if is_comparable and abs(base["x0"] - char["x0"]) < 3 * size:
                return base
    return None


def cell_text(chars: Sequence[Shape], right: float) -> str:
    if any(not char["upright"] for char in chars):
        return _turned(chars)
    return "\n".join(paragraphs(lines_of(chars), right - _PADDING))


def _turned(chars: Sequence[Shape]) -> str:
    """Read a heading that is set sideways, in the order in which its letters were drawn."""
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
