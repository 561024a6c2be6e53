"""Many SRTs at once, from a spreadsheet."""

from proposals.methodology.bulk.columns import EXAMPLE_ROWS, HEADINGS, TEMPLATE_HEADER
from proposals.methodology.bulk.rows import BadSheet, CellFault, SrtRow
from proposals.methodology.bulk.sheet import SrtSheet, read_srts

__all__ = [
    "EXAMPLE_ROWS",
    "HEADINGS",
    "TEMPLATE_HEADER",
    "BadSheet",
    "CellFault",
    "SrtRow",
    "SrtSheet",
    "read_srts",
]
