"""A month of running, read and summarised as the pages do it."""

from proposals.methodology import observed
from tests.benchmarks.figures import Figure, seconds
from tests.needs import real_data
from tprflow.files.table import read_table, write_xlsx


def summarise(content):
    table = read_table(content, observed.ROLES)
    observed.summarise(table, observed.suggest_columns(table))


def measure():
    packed = real_data("observed/weymouth-waterloo-2018-01.csv.gz").read_bytes()
    table = read_table(packed)
    workbook = write_xlsx([one.heading for one in table.columns], [row.cells for row in table.rows])
    for form, content in (("gzipped CSV", packed), ("XLSX", workbook)):
        what = f"Summarise {len(table.rows):,} observed times from {form}"
        yield Figure(what, seconds(summarise, content), "s", 3)
