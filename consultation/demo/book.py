"""A few pages of an Anglia book, for the demo. The places are real; the wording is our own."""

from dataclasses import replace

from rulebook.content import Content, Kind
from rulebook.notation import read_cell

_LINES = {
    "EA1161": "Bishop's Stortford to Ely North Junction",
    "EA1162": "Ely North Junction to King's Lynn",
    "EA1560": "Ely North Junction to Peterborough",
}
_TABLES = {
    Kind.JUNCTION_MARGIN: ("Junction Margins", ("First Movement", "Second Movement", "Margin")),
    Kind.ADJUSTMENT: ("Adjustments to Sectional Running Times", ("Movement", "Reason", "Value")),
    Kind.DWELL: ("Dwell Time", ("Applies to", "Value")),
    Kind.PLATFORM_REOCCUPATION: ("Platform Reoccupation", ("Applies to", "Value")),
    Kind.TURNROUND: ("Minimum Turnround", ("Applies to", "Value")),
}
M, A, D, P, T = _TABLES
NOTE = Kind.FOOTNOTE

_HEADWAYS = [
    ("Ely North Junction to Manea", "AB+2"),
    ("Manea to March", "AB+2"),
    ("March to Whittlesea", "AB+2"),
    ("Whittlesea to Peterborough East Junction", "4"),
]
_STATIONS: list[tuple[str, str, list[tuple[Kind, *tuple[str, ...]]]]] = [
    ("EA1161", "Ely", [
        (D, "Trains that reverse", "4"),
        (D, "Every other passenger train", "1"),
        (P, "Same platform, same direction", "3"),
    ]),
    ("EA1161", "Ely North Junction", [
        (A, "From the West Curve towards Norwich or King's Lynn", "Slow crossover", "{2}"),
        (M, "Any movement", "Any that conflicts with it", "3"),
        (M, "Train passes the junction", "Train starts from the West Curve", "2"),
        (M, "Train passes the junction", "Train runs through the West Curve", "4"),
    ]),
    ("EA1162", "Littleport", [
        (M, "Up train clears the single line", "Down train starts onto it", "1"),
        (M, "Up train clears the single line", "Down train runs onto it", "2"),
    ]),
    ("EA1162", "King's Lynn", [
        (T, "Services from London", "10*"),
        (NOTE, "*", "The operator may agree to 9 minutes for a particular train."),
    ]),
    ("EA1560", "Ely West Junction", [
        (M, "Train passes towards March", "Train joins from the West Curve", "3"),
    ]),
    ("EA1560", "Manea", [(D, "Stopping passenger trains", "½")]),
    ("EA1560", "March", [
        (D, "Class 158 and Class 170", "1"),
        (P, "Platform 1 or 2", "3"),
        (A, "Freight entering the goods loop", "Approach control", "{1}"),
    ]),
    ("EA1560", "March West Junction", [
        (A, "Freight turning towards Whitemoor", "Slow turnout", "{1½}"),
        (M, "Freight passes towards March", "Freight passes towards Whitemoor", "3#"),
        (M, "Freight leaves Whitemoor", "Passenger passes towards Peterborough", "4"),
        (NOTE, "#", "Add ½ minute if the first train is longer than 600 m."),
    ]),
    ("EA1560", "Whittlesea", [(D, "Stopping passenger trains", "½")]),
]  # fmt: skip


def entries() -> list[Content]:
    found = [
        _valued(
            Content(
                Kind.HEADWAY,
                cells,
                *("5.2.1", "Headway Values", "EA1560", _LINES["EA1560"]),
                columns=("Timing Points", "Headway"),
            )
        )
        for cells in _HEADWAYS
    ]
    stations = Content(Kind.TEXT, (), "5.3", "Junction Margins and Station Planning Rules")
    found.append(
        replace(stations, cells=("An illustration, not for planning. Times are minutes.",))
    )
    for line, location, rows in _STATIONS:
        place = replace(stations, line_of_route=line, line_name=_LINES[line], location=location)
        for kind, *cells in rows:
            table, columns = (found[-1].table, ()) if kind is NOTE else _TABLES[kind]
            row = replace(place, kind=kind, cells=tuple(cells), table=table, columns=columns)
            found.append(row if kind is NOTE else _valued(row))
    return found


def _valued(row: Content) -> Content:
    value = next(filter(None, map(read_cell, row.cells)))
    return replace(row, seconds=value.seconds)
