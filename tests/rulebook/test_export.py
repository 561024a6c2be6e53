from rulebook import export
from tprflow.files.table import read_table


def test_an_edition_exports_one_row_an_entry(world):
    for data in (export.as_xlsx(world.baseline), export.as_csv(world.baseline)):
        rows = read_table(data).rows
        assert len(rows) == len(world.printed())
        assert {"Wessex", "Whitton Junction", "2½#*", "150"} <= set(rows[2].cells)
