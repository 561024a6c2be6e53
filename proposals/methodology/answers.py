"""Reading one answer to a calculator, whether it was sent as JSON or typed by a person."""

import math
import re
from fractions import Fraction
from typing import Any

from proposals.methodology.inputs import LONGEST_TEXT, Input, Type, exact
from rulebook.notation import HALF_MINUTE, Unit, has_doubtful_comma, in_words, parse_time
from tprflow.errors import Refused

_YARD = Fraction("0.9144")
_IN_UNITS: dict[Type, dict[str, Fraction]] = {
    Type.DISTANCE: {
        "|m|metres?|meters?": Fraction(1),
        "km": Fraction(1000),
        "y|yds?|yards?": _YARD,
        "ch|chains?": 22 * _YARD,
    },
    Type.SPEED: {"|mph": Fraction(1), "km/h|kph": 1000 / (1760 * _YARD)},
    Type.PERCENT: {"|%|per ?cent": Fraction(1)},
}
_EXAMPLES = {
    Type.TIME: "a time, like 193, 3:13 or 2½",
    Type.DISTANCE: "a distance, like 1223 or 1.2 km",
    Type.SPEED: "a speed, like 75",
    Type.PERCENT: "a percentage, like 5",
}
_YES_NO = dict.fromkeys(("yes", "y", "true", "on", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "off", "0"), False
)


def is_blank(raw: Any) -> bool:
    if isinstance(raw, list | tuple):
        return all(cell is None or (isinstance(cell, str) and not cell.strip()) for cell in raw)
    return is_blank([raw])


def read_answer(asked: Input, raw: Any) -> int | float | str | bool:
    """Return the answer as a JSON-safe value, or raise `Refused` to say how to correct it."""
    if isinstance(raw, str):
        raw = " ".join(raw.split())
        if len(raw) > LONGEST_TEXT:
            raise Refused(f"Use {LONGEST_TEXT} characters or fewer.")
        if re.search(r"[\x00-\x1f\ud800-\udfff]", raw):
            raise Refused("This holds characters that cannot be printed.")
    match asked.type:
        case Type.TEXT:
            return _text(raw)
        case Type.CHOICE:
            return _choice(asked, raw)
        case Type.YES_NO:
            if isinstance(raw, bool | str) and str(raw).lower() in _YES_NO:
                return _YES_NO[str(raw).lower()]
            raise Refused("Answer yes or no.")
    return _within_limits(asked, _number(asked, raw))


def _text(raw: Any) -> str:
    # A timing load such as 158 is often sent as a number.
    if isinstance(raw, str) or (type(raw) is int and abs(raw) < 10**15):
        return str(raw)
    raise Refused("This must be text.")


def _choice(asked: Input, raw: Any) -> str:
    if isinstance(raw, str):
        for answer, label in asked.choices.items():
            if _letters(raw) in (_letters(answer), _letters(label)):
                return answer
    raise Refused(f"Choose one of: {', '.join(asked.choices)}.")


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def _number(asked: Input, raw: Any) -> Fraction:
    if type(raw) is int:
        return Fraction(raw)
    if type(raw) is float and math.isfinite(raw):
        return exact(raw)
    if isinstance(raw, str) and asked.type is Type.TIME:
        return Fraction(parse_time(raw, Unit.SECONDS))
    if isinstance(raw, str) and (
        found := re.fullmatch(r"([+-]?(?:\d+(?:[.,]\d+)?|\.\d+)) ?(\D*)", raw.lower())
    ):
        if has_doubtful_comma(found[1]):
            either = f"{found[1].replace(',', '')} or {found[1].replace(',', '.')}"
            raise Refused(f"“{raw}” could be {either}. Write it without the comma.")
        for names, factor in _IN_UNITS[asked.type].items():
            if re.fullmatch(names, found[2]):
                return Fraction(found[1].replace(",", ".")) * factor
    raise Refused(f"This must be {_EXAMPLES[asked.type]}.")


def _within_limits(asked: Input, number: Fraction) -> int | float:
    if number < 0:
        raise Refused("This cannot be negative.")
    if asked.most is not None and number > asked.most:
        raise Refused(f"This cannot be more than {asked.echo(asked.most)}.")
    if asked.type is Type.TIME and number.denominator != 1:
        raise Refused("Give whole seconds.")
    # Six places survive a trip through JSON, so stored inputs give the same result again.
    number = round(number, 6)
    if asked.above_zero and not number:
        raise Refused("This must be more than zero.")
    if asked.half_minutes and number % HALF_MINUTE:
        raise Refused(
            f"{in_words(int(number))} is not whole half minutes. Write it like ½, 1 min or 90s."
        )
    return int(number) if number.denominator == 1 else float(number)
