"""Times as the rule books print them, and as people type them (1.13, Appendix G)."""

import re
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from tprflow.errors import Refused

HALF_MINUTE = 30
LONGEST = 24 * 3600
MARK_SIGNS = "#$%&*^†‡§¥£€~¬@+♣♥◆"
RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
MARKS = MARK_SIGNS + RAISED_DIGITS  # every character that can refer to a footnote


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
    """Split a run of footnote marks. `#**` is `#` and `**`, and `¹²` is the one mark 12."""
    return [found[0] for found in re.finditer(rf"[{RAISED_DIGITS}]+|([{MARK_SIGNS}])\1*", marks)]


def raised(text: str) -> str:
    """Write the digits of a text as superscripts."""
    return text.translate(str.maketrans("0123456789", RAISED_DIGITS))


_LOOKALIKES = str.maketrans("’′‘´”″“−–—\xa0\u202f", "''''\"\"\"---  ")
_NUMBER = r"\d{1,6}(?:[.,]\d{1,6})?|[.,]\d{1,6}"
_MINUTES = r"(?:m|mins?\.?|minutes?)"
_SECONDS = r"(?:s|secs?\.?|seconds?)"
# Tabula writes 3½ as `31⁄2` with U+2044, and a typist may raise the 1 and lower the 2.
_SMALL_HALF = re.compile("1⁄2|¹[⁄/][2₂²]")
_SLASH = re.compile(" ?/ ?")
_FRACTIONS = {"¼": 15, "1/4": 15, "¾": 45, "3/4": 45}  # any other that matches is a half
# A fraction with a plain slash must be parted from the whole minutes, so `31/2` is not read.
_MIXED = re.compile(
    r"(?:(\d{1,4})(?: and | ?& ?|[ -])?)?"
    r"([½¼¾]|(?<!\d)(?:1/2|[13]/4)|(?:a )?half(?: a)?|(?<![ &-])h)"
    rf"(?: ?(?:'|{_MINUTES}))?"
)
_WITH_HOURS = re.compile(
    rf"(\d{{1,2}}) ?(?:hours?|hrs?\.?|h(?= ?\d))(?:(?:,| and)? ?([0-5]?\d) ?{_MINUTES}?)?"
)
_CLOCK = re.compile(r"(?:(\d{1,2}):(?=[0-5]?\d:))?(\d{1,4}):([0-5]\d)")
_BOTH = re.compile(
    rf"(\d{{1,4}}) ?(?:'|{_MINUTES})(?:,| and| &)? ?([0-5]?\d) ?(?:\"|''|{_SECONDS})?"
)
_SINGLE = re.compile(rf"({_NUMBER}) ?(?:('|{_MINUTES})|(\"|''|{_SECONDS}))?")
_NOT_A_VALUE = re.compile(
    r"\d ?m\b(?! ?\d\d? ?s)|\d ?S\b|\d:\d|\d[.,](?!(?:50?|00?)(?!\d))\d|\d{3}(?! ?sec| s)"
    r"|(?<![.,'’\w])0\d(?! ?s)|(?<!\d[ -])\d ?/ ?4|(?i:hour|hr|h ?\d|(?<!\d)h(?!alf))"
)
_ONLY_IF_EXPECTED = re.compile(
    r"(?:AB ?\+ ?|[{\[])?(?:\d\d?(?:\.5)? ?m(?: ?[0-5]\d)?|\d\d[05]s|(?:0?0:)?0?\d:[0-5]\d"
    rf"|\d\.[27]5|\d ?(?i:hour|hr|h ?\d\d ?m).*)[}}\]]?[ {MARKS}]*"
)


def parse_time(text: str, unit: Unit) -> int:
    """Read a time as whole seconds. `unit` says what a number with no unit means.

    These are all 150: `2½`, `2 1/2`, `2H`, `2.5 min`, `2:30`, `00:02:30`, `2'30"`, `2m30s`,
    `2 mins and 30 secs` and `150s`. Hours must be plain, as in `2 hrs` or `1h 30m`, because
    timetables write H for a half minute.
    """
    tidy, quoted = _tidy(text).lower(), f"“{text.strip()[:40]}”"
    seconds = _unsigned(re.sub(r"^[+-] ?", "", _SLASH.sub("/", tidy)), unit)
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


def read_cell(cell: str, *, expects_time: bool = False) -> Value | None:
    """Return the value in a printed cell, or None if it holds anything else.

    This is stricter than `parse_value`, because in a book `188m` is a length, `07:00` a time of
    day and `3/4` a pair of platforms. In a cell that `expects_time`, `3m` and `2:30` are times.
    """
    if len(cell) > 40:
        return None
    if _NOT_A_VALUE.search(cell) and not (expects_time and _ONLY_IF_EXPECTED.fullmatch(cell)):
        return None
    try:
        return parse_value(cell)
    except NotationError:
        return None


def has_doubtful_comma(number: str) -> bool:
    """Whether, as in `1,250`, a comma could part the thousands or the decimals."""
    return bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}", number))


def _tidy(text: str) -> str:
    return " ".join(_SMALL_HALF.sub("½", text).translate(_LOOKALIKES).split())


def _peel_marks(text: str) -> tuple[str, str]:
    body = text.rstrip(f"{MARKS} ")
    # A space is kept only where it parts two marks: `* *` is not `**`, and `¹ ²` is not `¹²`.
    marks = ""
    for run in text[len(body) :].split():
        would_merge = marks and len(split_marks(marks[-1] + run[0])) == 1
        marks += f" {run}" if would_merge else run
    return body, marks


def _unsigned(text: str, unit: Unit) -> Fraction | None:
    if found := _MIXED.fullmatch(text):
        return Fraction(int(found[1] or 0) * 60 + _FRACTIONS.get(found[2], HALF_MINUTE))
    if found := _WITH_HOURS.fullmatch(text):
        return Fraction(int(found[1]) * 3600 + int(found[2] or 0) * 60)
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
