"""Times as the rule books print them, and as people type them (1.13, Appendix G)."""

import re
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from tprflow.errors import Refused

HALF_MINUTE = 30
LONGEST = 24 * 3600
MARK_SIGNS = "#$%&*^†‡§¥£€~¬@+♣♥◆"


class NotationError(Refused):
    """Text that cannot be read as a time."""


class Unit(StrEnum):
    """What a bare number means."""

    MINUTES = "minutes"
    SECONDS = "seconds"


class Style(StrEnum):
    """What a value is, shown by what is printed around it."""

    PLAIN = "_"
    ADJUSTMENT = "{_}"
    ENGINEERING = "[_]"
    PATHING = "(_)"
    PERFORMANCE = "<_>"
    ABSOLUTE_BLOCK = "AB+_"


@dataclass(frozen=True)
class Value:
    """One printed value: `{1½}*` is 90 s, an adjustment, with the mark `*`."""

    seconds: int
    style: Style = Style.PLAIN
    marks: str = ""

    def __str__(self) -> str:
        return self.style.replace("_", half_minutes(self.seconds)) + self.marks


def half_minutes(seconds: int) -> str:
    """`2½` for 150. A time that is not whole half minutes is written `3'13"`."""
    sign, size = "-" * (seconds < 0), abs(seconds)
    minutes, rest = divmod(size, 60)
    if size % HALF_MINUTE:
        return f"{sign}{minutes}'{rest:02}\""
    return f"{sign}{minutes or ''}½" if rest else f"{sign}{minutes}"


def in_words(seconds: int) -> str:
    """`3 min 13 s` for 193."""
    minutes, rest = divmod(abs(seconds), 60)
    parts = [f"{minutes} min"] * bool(minutes) + [f"{rest} s"] * bool(rest or not minutes)
    return "-" * (seconds < 0) + " ".join(parts)


def split_marks(marks: str) -> list[str]:
    """`#**` is two marks: `#` and `**`."""
    return [found[0] for found in re.finditer(rf"([{MARK_SIGNS}])\1*", marks)]


_LOOKALIKES = str.maketrans("’′‘´”″“−–—\xa0\u202f", "''''\"\"\"---  ")
_NUMBER = r"\d{1,6}(?:[.,]\d{1,6})?|[.,]\d{1,6}"
_MINUTES = r"(?:m|mins?\.?|minutes?)"
_SECONDS = r"(?:s|secs?\.?|seconds?)"
# Tabula writes 3½ as `31⁄2` with U+2044. With a plain slash, the half needs a space before it.
_HALF = re.compile(rf"(?:(\d{{1,4}}) ?(?:½|1⁄2)|(\d{{1,4}})[ -]1/2|½|1[⁄/]2)(?: ?{_MINUTES})?")
_CLOCK = re.compile(r"(?:(\d{1,2}):(?=[0-5]?\d:))?(\d{1,4}):([0-5]\d)")
_BOTH = re.compile(rf"(\d{{1,4}}) ?(?:'|{_MINUTES}) ?([0-5]?\d) ?(?:\"|''|{_SECONDS})?")
_SINGLE = re.compile(rf"({_NUMBER}) ?(?:('|{_MINUTES})|(\"|''|{_SECONDS}))?")


def parse_time(text: str, unit: Unit) -> int:
    """Whole seconds from `2½`, `2.5`, `2 1/2`, `2:30`, `2m30s`, `3'13"`, `00:03:13` or `150s`."""
    tidy, quoted = _tidy(text).lower(), f"“{text.strip()[:40]}”"
    seconds = _unsigned(re.sub(r"^[+-] ?", "", tidy), unit)
    if seconds is None:
        raise NotationError(
            f"{quoted} cannot be read as a time. Write it like 2½, 2:30, 2m30s or 150s."
        )
    if seconds.denominator != 1:
        raise NotationError(
            f"{quoted} is not a whole number of seconds. Write it like 150s or 2.5 min."
        )
    if seconds > LONGEST:
        raise NotationError(f"{quoted} is more than 24 hours.")
    return -int(seconds) if tidy.startswith("-") else int(seconds)


def needs_unit(seconds: int, near: int) -> bool:
    """Whether a number of minutes is so far above `near` that it was probably meant as seconds."""
    return abs(seconds) >= max(HALF_MINUTE * 60, 3 * abs(near))


def require_unit(text: str, seconds: int, near: int) -> None:
    """Refuse a bare number, read as minutes, that could be a slip for as many seconds."""
    number = _tidy(text)
    if needs_unit(seconds, near) and re.fullmatch(r"[+-]? ?\d+(\.0+)?", number):
        raise NotationError(
            f"“{number}” would be {number} minutes, where {half_minutes(near)} is proposed. "
            f"Write {number}s if you mean seconds, or {number} min if you mean minutes."
        )


def minutes_to_type(seconds: int, near: int) -> str:
    """Write a value for a form field, in a way that `require_unit` will accept."""
    is_whole = seconds % 60 == 0
    return half_minutes(seconds) + " min" * (is_whole and needs_unit(seconds, near))


def parse_value(text: str) -> Value:
    """A time in minutes with its brackets or `AB+`, and any footnote marks."""
    body, marks = _peel_marks(_tidy(text))
    style = Style.PLAIN
    if block := re.fullmatch(r"AB ?\+ ?(.+)", body, re.IGNORECASE):
        body, style = block[1], Style.ABSOLUTE_BLOCK
    elif len(body) > 2 and (around := f"{body[0]}_{body[-1]}") in list(Style):
        body, inner = _peel_marks(body[1:-1].strip())
        style, marks = Style(around), inner + marks
    return Value(parse_time(body, Unit.MINUTES), style, marks)


def read_cell(cell: str) -> Value | None:
    """The value in a printed cell, or None if it holds anything else.

    Stricter than `parse_value`: in a book `188m` is a length and `07:00` a time of day.
    """
    if len(cell) > 40 or re.search(r"\d ?m\b|\d:\d|\d[.,](?!5\b)\d|\d{3}|\b0\d", cell):
        return None
    try:
        return parse_value(cell)
    except NotationError:
        return None


def has_doubtful_comma(number: str) -> bool:
    """Whether, as in `1,250`, a comma could part the thousands or the decimals."""
    return bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}", number))


def _tidy(text: str) -> str:
    return " ".join(text.translate(_LOOKALIKES).split())


def _peel_marks(text: str) -> tuple[str, str]:
    body = text.rstrip(f"{MARK_SIGNS} ")
    # A space between like marks is kept: `* *` is not `**`.
    marks = re.sub(r"(\S) (?!\1)", r"\1", text[len(body) :].strip())
    return body, marks


def _unsigned(text: str, unit: Unit) -> Fraction | None:
    if found := _HALF.fullmatch(text):
        return Fraction(int(found[1] or found[2] or 0) * 60 + HALF_MINUTE)
    if found := _CLOCK.fullmatch(text):
        return Fraction(int(found[1] or 0) * 3600 + int(found[2]) * 60 + int(found[3]))
    if found := _BOTH.fullmatch(text):
        return Fraction(int(found[1]) * 60 + int(found[2]))
    if found := _SINGLE.fullmatch(text):
        if has_doubtful_comma(found[1]):
            return None
        in_minutes = found[2] or (not found[3] and unit is Unit.MINUTES)
        return Fraction(found[1].replace(",", ".")) * (60 if in_minutes else 1)
    return None
