"""Pages of an invented rule book."""

from textwrap import dedent

from rulebook.readers.formats import read_book

FOOTER = "                    Electronic copy - uncontrolled when printed.\n"
STATION_RULES = "5.3 Junction Margins and Station Planning Rules\n\n"


def header(number=40):
    return (
        "NETWORK RAIL              Timetable Planning Rules            Version:   2.1\n"
        "Route: Mercia        Draft Rules for Principal OFFICIAL       Date:   3rd March 2025\n"
        f"                          Change Timetable 2026               Page:   {number} of 90\n\n"
    )


def pages(*bodies, first=40):
    return "".join(
        header(number) + dedent(body).strip("\n") + "\n\n\n" + FOOTER
        for number, body in enumerate(bodies, first)
    )


def read(*bodies):
    return read_book(pages(*bodies).encode()).entries


def cells(*bodies):
    return [entry.cells for entry in read(*bodies)]


JUNCTION = """
    MC100 ALDBURY TO CORVE (VIA THE HILL)

    Aldbury Junction

    Junction Margins
    First Movement                        Second Movement                      Margin
    Any move not listed                                                        2
    Up goods train running through to     Down train leaving the bay for       3½#*
    Corve Sidings                         Elmstow
    # Add ½ minute in the leaf-fall season.
    * Not on Sundays.

    Dwell Time
    Railcars                              1 (peak hours only)


    Elmstow

    Planning Note
    The driver’s walking route is beside the Up line, so a train that reverses here has to wait
    until the signaller has stopped all other traffic.
"""
