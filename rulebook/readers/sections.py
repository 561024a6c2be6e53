"""Which section a page belongs to when it does not say."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from rulebook.content import Kind
from rulebook.readers import headings
from rulebook.readers.pieces import Paragraph, Piece, Table
from rulebook.readers.values import kind_of_row, kind_of_table

_UNKNOWN = ("", "")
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
    r"|Standard Values.{0,12}|See entry under .{0,60}",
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


def implied(pieces: Sequence[Piece]) -> dict[int, tuple[str, str]]:
    """The piece at which each section starts, in a file that has lost its section headings."""
    signs = _in_order([(at, found) for at, one in enumerate(pieces) if (found := _sign(one))])
    starts = {}
    for (before, old), (at, new) in pairwise([(-1, _UNKNOWN), *signs, (len(pieces), _UNKNOWN)]):
        if new == old:
            continue
        # Chapters 3, 4 and 6 have no tables by which to know them.
        others = (one for one in range(before + 1, at) if _has_headings(pieces[one]))
        if old[0][:1] != new[0][:1] and (other := next(others, None)) is not None:
            starts[_top(pieces, other)] = _UNKNOWN
        if new != _UNKNOWN:
            starts[_top(pieces, at)] = new
    return starts


def _sign(piece: Piece) -> tuple[str, str] | None:
    if isinstance(piece, Table):
        return _by_table(piece)
    return _STATION_RULES if piece.text.lower().startswith("standard values") else None


def _in_order(signs: list[tuple[int, tuple[str, str]]]) -> list[tuple[int, tuple[str, str]]]:
    """Keep the longest series of clues whose section numbers never go backwards."""
    longest: dict[str, list[tuple[int, tuple[str, str]]]] = {}
    for at, section in signs:
        earlier = (run for number, run in longest.items() if number <= section[0])
        longest[section[0]] = [*max(earlier, key=len, default=[]), (at, section)]
    return max(longest.values(), key=len, default=[])


def _has_headings(piece: Piece) -> bool:
    return isinstance(piece, Table) and headings.are_column_headings(piece.rows[0].cells)


def _top(pieces: Sequence[Piece], at: int) -> int:
    """Step back from a table to the first of the headings just above it."""
    for above in range(at - 1, max(at - 4, -1), -1):
        piece = pieces[above]
        if isinstance(piece, Table) or isinstance(pieces[at], Paragraph):
            break
        if headings.line_of_route(piece.text, any_case=True):
            return above
        if not headings.is_label(piece.text):
            break
    return at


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
    if not current or number.startswith("Appendix") or current.startswith("Appendix"):
        return number != current
    new, old = ([int(part) for part in each.split(".")] for each in (number, current))
    return new[:2] >= old[:2] and number != current
