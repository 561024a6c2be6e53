"""Tables as people save or paste them: the product's one reader, and a writer. No Django.

A kind of sheet declares its columns as `Heading`s. `read_table` finds the sheet and its header,
and `take_columns` decides which column is which and leaves only the rows of data.
"""

from tprflow.files.table.columns import Suggest, match_columns, take_columns
from tprflow.files.table.durations import CLOCKS, Durations
from tprflow.files.table.reader import read_table
from tprflow.files.table.shape import (
    NOTHING,
    Ambiguous,
    AsAbove,
    BadSheet,
    CellFault,
    Column,
    Heading,
    Row,
    Table,
    some_of,
)
from tprflow.files.table.times import read_time_of_day, restore_times
from tprflow.files.table.writer import write_csv, write_xlsx

__all__ = [
    "CLOCKS",
    "NOTHING",
    "Ambiguous",
    "AsAbove",
    "BadSheet",
    "CellFault",
    "Column",
    "Durations",
    "Heading",
    "Row",
    "Suggest",
    "Table",
    "match_columns",
    "read_table",
    "read_time_of_day",
    "restore_times",
    "some_of",
    "take_columns",
    "write_csv",
    "write_xlsx",
]
