"""Turning a table's rows into entries, under its own column headings or inherited ones."""

from dataclasses import replace

from rulebook.content import Kind
from rulebook.readers import headings, phrases
from rulebook.readers.outline import Level, Outline
from rulebook.readers.pieces import Row, Table
from rulebook.readers.values import (
    could_head_headways,
    is_bare_value,
    kind_of_row,
    kind_of_table,
    opens_with_value,
    read_row,
    value_columns,
)


def column_headings(table: Table) -> tuple[str, ...]:
    """Return the first row if it is worded as headings, or has words above columns of figures."""
    first = table.rows[0].cells
    if table.headed or headings.are_column_headings(first):
        return first
    tops = [cell for cell in first[1:] if cell]
    if not tops or any(len(cell) > 60 for cell in tops) or any(map(is_bare_value, tops)):
        return ()
    if len(table.rows) == 1:
        return first if len(tops) > 2 and headings.is_rule_title(first[0]) else ()
    below = [cell for row in table.rows[1:4] for cell in row.cells[1:] if cell]
    over_figures = sum(map(opens_with_value, below)) * 3 > len(below) * 2
    is_wide = (
        len(tops) > 1
        or not first[0]
        or kind_of_table("", first) is Kind.HEADWAY
        or (headings.is_rule_title(first[0]) and len(tops[0]) < 40)
    )
    return first if over_figures and is_wide and not any(map(opens_with_value, tops)) else ()


class Tables:
    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.columns: tuple[str, ...] = ()
        self._unused: Row | None = None
        self._has_rows = False
        self._lengths: tuple[str, tuple[str, ...]] = ("", ())

    def close(self) -> None:
        """End the current table. Headings with no rows under them are kept as a row."""
        if self._unused:
            self.outline.add(Kind.ROW, self._unused.cells)
        self.columns, self._unused, self._has_rows = (), None, False

    def goes_on_in(self, table: Table) -> bool:
        """Whether this continues the current table, with the same headings or none."""
        first = table.rows[0].cells
        if len(first) != len(self.columns):
            return False
        if table.headed or headings.are_column_headings(first) or not table.opens_page:
            return column_headings(table) in ((), self.columns) and not _is_titled(first)
        return not _is_titled(first)

    def read(self, table: Table) -> None:
        rows = list(table.rows) if self.goes_on_in(table) else self._open(table)
        if rows and rows[0] is table.rows[0] and rows[0].cells == self.columns:
            del rows[0]
        if rows and table.opens_page and self._finishes_last_row(rows[0]):
            self.join(rows.pop(0))
        elif rows and table.opens_page and self._may_finish_last_row(rows[0]):
            rows[0] = replace(rows[0], source=replace(rows[0].source, doubt=_OVERLEAF))
        kind = self._kind()
        for row in rows:
            if not self.columns and self._has_rows and headings.is_rule_title(row.cells[0]):
                kind = self._retitle(row, kind)
            self._add(row, kind)

    def _kind(self) -> Kind:
        """Tell the current table's kind from its headings or title, or else from its section."""
        here = self.outline.here
        kind = kind_of_table(here.table, self.columns)
        in_headways = here.section_title.lower().startswith("headway")
        if kind is Kind.ROW and in_headways and any(map(could_head_headways, self.columns[1:])):
            return Kind.HEADWAY
        return kind

    def _open(self, table: Table) -> list[Row]:
        columns, first = column_headings(table), table.rows[0]
        title, had_rows = self.outline.here.table, self._has_rows
        self.close()
        stands_alone = table.spaced or had_rows or table.opens_page
        if _is_titled(first.cells) and stands_alone and not self.outline.is_empty(Level.TABLE):
            self.outline.enter(Level.TABLE, first.cells[0])
        elif had_rows and kind_of_table(title, ()) not in (Kind.ROW, kind_of_table(title, columns)):
            self.outline.enter(Level.TABLE, "")
        elif not title and _is_titled(first.cells):
            self.outline.enter(Level.TABLE, first.cells[0])
        self.columns, self._unused = columns, first if columns else None
        # Prose can interrupt the one long table of platform lengths.
        if kind_of_table("", columns) is Kind.PLATFORM_LENGTH:
            self._lengths = (self.outline.here.section, columns)
        elif not columns and self._lengths[0] == self.outline.here.section:
            self.columns = self._lengths[1] if len(self._lengths[1]) == len(first.cells) else ()
        return list(table.rows[bool(columns) :])

    def _retitle(self, row: Row, kind: Kind) -> Kind:
        """A row such as `Dwell Time  1` is a block of its own, even with no space above it."""
        own = kind_of_table(row.cells[0], ())
        if own is kind or not headings.is_rule_title(self.outline.here.table):
            return kind
        self.outline.enter(Level.TABLE, row.cells[0])
        return own

    def _add(self, row: Row, of_table: Kind) -> None:
        if of_table is Kind.ROW and not self.columns:
            if headings.is_rule_title(row.cells[0]):
                of_table = kind_of_table(row.cells[0], ())
            elif not self.outline.here.table:
                of_table = kind_of_row(row.cells)
        kind, seconds = read_row(of_table, self.columns, row.cells)
        self.outline.add(kind, row.cells, self.columns, seconds)
        self._unused, self._has_rows = None, True
        is_valued = self.is_valued() or of_table is Kind.DWELL
        if row.source.doubt:
            self.outline.doubt(row.source, row.source.doubt)
        elif seconds is None and is_valued and not any(map(phrases.is_no_margin, row.cells[1:])):
            self.outline.doubt(row.source, "No time could be read in this row.")

    def _finishes_last_row(self, row: Row) -> bool:
        """Whether this is the rest of a row that the page cut in two."""
        if not self.is_open() or any(map(opens_with_value, row.cells[1:])):
            return False
        if not row.cells[0] or phrases.cannot_open(row.cells[0]):
            return True
        valued = value_columns(self.columns, len(row.cells))
        return self.is_valued() and not any(row.cells[at] for at in valued)

    def _may_finish_last_row(self, row: Row) -> bool:
        if not self.is_open() or any(is_bare_value(cell) for cell in row.cells[1:]):
            return False
        pairs = list(zip(self.outline.entries[-1].cells, row.cells, strict=True))
        is_within = all(above for above, cell in pairs if cell)
        return is_within and any(is_bare_value(above) and not cell for above, cell in pairs)

    def is_open(self) -> bool:
        """Whether the latest entry is a row under the current column headings."""
        return (
            self._has_rows
            and bool(self.columns)
            and self.outline.entries[-1].columns == self.columns
        )

    def is_valued(self) -> bool:
        return kind_of_table("", self.columns) in _ALWAYS_VALUED

    def join(self, row: Row) -> None:
        last = self.outline.entries[-1]
        cells = tuple(f"{a} {b}".strip() for a, b in zip(last.cells, row.cells, strict=True))
        self.outline.entries[-1] = replace(last, cells=cells)
        self.outline.doubt(row.source, "This row was joined across a page break.")


_OVERLEAF = "This may be the end of the row on the page before."
_ALWAYS_VALUED = (Kind.JUNCTION_MARGIN, Kind.ADJUSTMENT)


def _is_titled(cells: tuple[str, ...]) -> bool:
    """Whether a row carries its block's title in its first cell."""
    if headings.is_column_heading(cells[0] or " "):
        return False
    return headings.is_rule_title(cells[0]) or (
        len(cells) == 2 and headings.is_title(cells[0]) and len(cells[0].split()) <= 4
    )
