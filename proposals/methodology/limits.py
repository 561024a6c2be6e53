"""What a planning value may be, given its technical value (1.2.6)."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from proposals.methodology import rounding
from rulebook.notation import HALF_MINUTE, NotationError, half_minutes, parse_value
from tprflow.errors import Refused

DWELL_TOLERANCE_S = 15  # 1.8.9


class Basis(Enum):
    MINIMUM = auto()  # rounded up, and never below the technical value
    SRT = auto()  # rounded to the nearest
    DWELL = auto()  # may fall a little short, and is balanced along the route


@dataclass(frozen=True)
class Rounding:
    technical_s: int
    planning_s: int

    def __str__(self) -> str:
        added = self.planning_s - self.technical_s
        if not added:
            return "none"
        share = f" ({added / abs(self.technical_s):+.1%})" if self.technical_s else ""
        return f"{added:+} s{share}"


def planning_value(basis: Basis, technical_s: int) -> int:
    """What the method gives for one value taken alone."""
    if basis is Basis.SRT:
        return rounding.nearest(technical_s)
    if basis is Basis.DWELL:
        return max(HALF_MINUTE, rounding.up(technical_s - DWELL_TOLERANCE_S + 1))
    return rounding.up(technical_s)


def is_below_floor(
    basis: Basis, technical_s: int, planning_s: int, calculated_s: int | None = None
) -> bool:
    if basis is Basis.SRT or planning_s >= technical_s:
        return False
    if basis is Basis.DWELL:
        least = planning_value(basis, technical_s) if calculated_s is None else calculated_s
        return planning_s < least
    return True


def restrictive_label(allowance_s: int) -> str:
    """Write the label that prints a rule and its allowance together (1.2.10, 1.2.11)."""
    return f"(restrictive aspects: second train to have {{{half_minutes(allowance_s)}}})"


def split_restrictive(cell: str) -> tuple[str, int | None]:
    """A cell without our label, and the allowance that the label gave."""
    found = re.search(r" ?\(restrictive aspects: second train to have (\{[\d½]+\})\)", cell)
    if found:
        with suppress(NotationError):  # anyone can type a cell that only looks like ours
            return cell.replace(found[0], ""), parse_value(found[1]).seconds
    return cell, None


def is_restrictive(cells: Iterable[str]) -> bool:
    return any(re.search(r"(?<!least )(?<!non-)\brestrictive\b", cell.lower()) for cell in cells)


def require_half_minutes(seconds: int, *, field: str) -> None:
    if seconds % HALF_MINUTE:
        above = rounding.up(seconds)
        raise Refused(
            f"A planning value is in whole half minutes (1.2.12). {half_minutes(seconds)} lies "
            f"between {half_minutes(above - HALF_MINUTE)} and {half_minutes(above)}.",
            field=field,
        )
