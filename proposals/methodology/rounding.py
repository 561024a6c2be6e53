"""Planning values are multiples of half a minute (1.2.12)."""

from fractions import Fraction
from math import ceil, floor

from rulebook.notation import HALF_MINUTE


def up(seconds: int | Fraction) -> int:
    """The next half minute at or above (1.5.3, 1.6.5, 1.7.6)."""
    return ceil(Fraction(seconds, HALF_MINUTE)) * HALF_MINUTE


def nearest(seconds: int | Fraction) -> int:
    """The nearest half minute: 1 to 14 s go down, 15 to 29 s go up (1.4.7 to 1.4.9)."""
    return floor(Fraction(seconds, HALF_MINUTE) + Fraction(1, 2)) * HALF_MINUTE


def whole(seconds: int | Fraction) -> int:
    """The nearest whole second, halves up. Python's `round` would take halves to even."""
    return floor(seconds + Fraction(1, 2))
