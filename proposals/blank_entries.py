"""The blank entries that a new rule starts from."""

from dataclasses import replace

from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Edition

_STATIONS = ("5.3", "Junction Margins and Station Planning Rules")

# Section, table title and column headings, where the book has no table to copy.
STANDARD: dict[Kind, tuple[tuple[str, str], str, tuple[str, ...]]] = {
    Kind.JUNCTION_MARGIN: (
        _STATIONS,
        "Junction Margins",
        ("First Movement", "Second Movement", "Margin"),
    ),
    Kind.ADJUSTMENT: (
        _STATIONS,
        "Adjustments to Sectional Running Times",
        ("Movement", "Reason", "Value"),
    ),
    Kind.HEADWAY: (("5.2.1", "Headway Values"), "", ("Timing Points", "Direction", "Headway")),
    Kind.DWELL: (_STATIONS, "Dwell Time", ("Applies to", "Value")),
    Kind.PLATFORM_REOCCUPATION: (_STATIONS, "Platform Reoccupation", ("Applies to", "Value")),
    Kind.TURNROUND: (_STATIONS, "Minimum Turnround", ("Applies to", "Value")),
    Kind.RUN_ROUND: (_STATIONS, "Run-round", ("Applies to", "Value")),
    Kind.TERMINAL_TIME: (_STATIONS, "Terminal Time", ("Applies to", "Value")),
    Kind.ENGINEERING_ALLOWANCE: (
        ("5.5", "Timing Allowances"),
        "",
        ("Timing Section", "Applies to", "Value"),
    ),
    Kind.TEXT: (_STATIONS, "", ()),
}


def standard(kind: Kind) -> Content:
    (section, title), table, columns = STANDARD[kind]
    return Content(kind, ("",) * (len(columns) or 1), section, title, table=table, columns=columns)


def beside(neighbour: Content, kind: Kind) -> Content:
    """A blank row, footnote or paragraph in the same block as another entry."""
    if kind.is_row:
        return replace(neighbour, cells=("",) * len(neighbour.cells), seconds=None)
    cells = ("", "") if kind is Kind.FOOTNOTE else ("",)
    return replace(neighbour, kind=kind, cells=cells, columns=(), seconds=None)


def placed(
    shape: Content, edition: Edition, *, section: str, line: str, location: str, table: str
) -> Content:
    """Put a blank entry at a typed place, with the book's own spelling and headings if known."""
    code, _, line_name = line.partition(" ")
    book = editions.versions_in(edition).filter(section=section)
    shape = replace(
        shape,
        section=section,
        section_title=shape.section_title if section == shape.section else "",
        line_of_route=code.upper(),
        line_name=line_name.strip(),
        location=location,
        table=table,
    )
    if first := book.first():
        shape = replace(shape, section_title=first.section_title)
    if code:
        book = book.filter(line_of_route=shape.line_of_route)
        if first := book.first():
            shape = replace(shape, line_name=first.line_name)
    here = book.filter(location__iexact=location)
    if (location or code) and (first := here.first()):
        line_of_route, line_name = first.line_of_route, first.line_name
        shape = replace(
            shape, location=first.location, line_of_route=line_of_route, line_name=line_name
        )
        like = here.filter(kind=shape.kind, table__iexact=table).last()
        if like and len(like.cells) == len(shape.cells) and not like.content.directions:
            shape = replace(shape, table=like.table, columns=like.content.columns)
    return shape
