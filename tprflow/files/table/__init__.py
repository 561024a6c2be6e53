"""Tables as people save or paste them: the product's one reader, and a writer. No Django."""

from tprflow.files.table.durations import CLOCKS, Durations
from tprflow.files.table.reader import read_table
from tprflow.files.table.shape import Ambiguous, Column, Heading, Row, Table
from tprflow.files.table.times import read_time_of_day
from tprflow.files.table.writer import write_csv, write_xlsx

__all__ = [
    "CLOCKS",
    "Ambiguous",
    "Column",
    "Durations",
    "Heading",
    "Row",
    "Table",
    "read_table",
    "read_time_of_day",
    "write_csv",
    "write_xlsx",
]
