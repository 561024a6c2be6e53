"""XLSX, XLS and ODS workbooks.

They are opened in a process of their own. The library sets aside memory for the whole rectangle
of a sheet, so one stray cell in a far corner could otherwise take gigabytes from the server.
"""

from tprflow.files import confined, limits
from tprflow.files.table.shape import Grid
from tprflow.files.table.sheets import read_sheets


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes) -> dict[str, Grid]:
    """The visible sheets, by name."""
    try:
        return confined.run(read_sheets, data, seconds=limits.WORKBOOK_SECONDS)
    except confined.OutOfBounds:
        raise limits.table_too_large() from None
