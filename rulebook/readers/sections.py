"""Which section a page belongs to when it does not say."""

import re
from collections.abc import Sequence

from rulebook.content import Kind
from rulebook.readers import headings
from rulebook.readers.pieces import Paragraph, Piece
from rulebook.readers.values import kind_of_table

STATION_RULES = ("5.3", "Junction Margins and Station Planning Rules")
_BY_KIND = {
    Kind.JUNCTION_MARGIN: STATION_RULES,
    Kind.ADJUSTMENT: STATION_RULES,
    Kind.HEADWAY: ("5.2", "Headways"),
    Kind.PLATFORM_LENGTH: ("5.4", "Platform Lengths"),
    Kind.ENGINEERING_ALLOWANCE: ("5.5", "Timing Allowances"),
}
_BY_COLUMNS = (
    (r"timing point.*\|code", ("2.1", "Planning Geography")),
    (r".*\|sx\|so\|sun", ("2.2", "Route Opening Hours")),
)


def opening_section(pieces: Sequence[Piece]) -> tuple[str, str]:
    """The number and title of the section that runs up to the first section heading."""
    for piece in pieces:
        if isinstance(piece, Paragraph):
            if headings.section(piece.text):
                break
            if headings.is_rule_title(piece.text) and headings.is_title(piece.text):
                return STATION_RULES
        elif found := _by_first_row(piece.rows[0].cells):
            return found
    return "", ""


def _by_first_row(cells: tuple[str, ...]) -> tuple[str, str] | None:
    if headings.is_rule_title(cells[0]):
        return STATION_RULES
    for pattern, section in _BY_COLUMNS:
        if re.match(pattern, "|".join(cells)[:200].lower()):
            return section
    return _BY_KIND.get(kind_of_table("", cells))


def follows(number: str, current: str) -> bool:
    """Whether a section can come next. A number that goes back is a reference or a list item."""
    if not current:
        return True
    new, old = ([int(part) for part in each.split(".")] for each in (number, current))
    return new[:2] >= old[:2] and number != current
