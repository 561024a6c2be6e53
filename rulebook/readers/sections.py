"""Which section a page belongs to when it does not say."""

import re
from collections.abc import Sequence
from itertools import takewhile

from rulebook.content import Kind
from rulebook.readers import headings
from rulebook.readers.pieces import Paragraph, Piece, Table
from rulebook.readers.values import kind_of_row, kind_of_table

_STATION_RULES = ("5.3", "Junction Margins and Station Planning Rules")
_BY_KIND = {
    Kind.JUNCTION_MARGIN: _STATION_RULES,
    Kind.ADJUSTMENT: _STATION_RULES,
    Kind.HEADWAY: ("5.2", "Headways"),
    Kind.PLATFORM_LENGTH: ("5.4", "Platform Lengths"),
    Kind.ENGINEERING_ALLOWANCE: ("5.5", "Timing Allowances"),
}
_LOCAL_TITLE = re.compile(
    r"(?:Length |Overlap )?Restrictions?:?|Permissive Working|Berthing Facilities"
    r"|Standard Values.{0,12}",
    re.I,
)
_BY_COLUMNS = (
    (r"timing point.*\|code", ("2.1", "Planning Geography")),
    (r".*\|sx\|so\|sun", ("2.2", "Route Opening Hours")),
    (r"location\|direction\|.*length", ("5.4", "Platform Lengths")),
)


def opening_section(pieces: Sequence[Piece]) -> tuple[str, str]:
    """The number and title of the section that runs up to the first section heading."""
    opening = list(takewhile(lambda piece: not _is_section(piece), pieces))
    for piece in opening:
        if isinstance(piece, Table):
            if found := _by_table(piece):
                return found
        elif headings.is_rule_title(piece.text) and headings.is_title(piece.text):
            return _STATION_RULES
    titles = (piece.text for piece in opening if isinstance(piece, Paragraph))
    return _STATION_RULES if any(map(_LOCAL_TITLE.fullmatch, titles)) else ("", "")


def _is_section(piece: Piece) -> bool:
    return isinstance(piece, Paragraph) and bool(headings.section(piece.text))


def _by_table(table: Table) -> tuple[str, str] | None:
    cells = table.rows[0].cells
    if headings.is_rule_title(cells[0]) or re.match(r"(?:1st|2nd) [Mm]ove", cells[0]):
        return _STATION_RULES
    for pattern, section in _BY_COLUMNS:
        if re.match(pattern, "|".join(cells)[:200].lower()):
            return section
    kinds = (kind_of_table("", cells), *(kind_of_row(row.cells) for row in table.rows))
    return next((_BY_KIND[kind] for kind in kinds if kind in _BY_KIND), None)


def follows(number: str, current: str) -> bool:
    """Whether a section can come next. A number that goes back is a reference or a list item."""
    if not current:
        return True
    new, old = ([int(part) for part in each.split(".")] for each in (number, current))
    return new[:2] >= old[:2] and number != current
