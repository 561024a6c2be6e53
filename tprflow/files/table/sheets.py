"""A workbook's sheets as text. `reader.py` runs this in a process of its own."""

import io
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tprflow.errors import Refused
from tprflow.files import archive, limits
from tprflow.files.table.long_cells import LONG_CELLS, rejoin
from tprflow.files.table.marks import Marks, read_marks
from tprflow.files.table.shape import Grid, some_of

_UNSEEN = (
    "Any hidden or struck-through rows are read, because they cannot be told apart in this "
    "format. Save the workbook as XLSX to have them left out."
)


@dataclass
class Worksheet:
    grid: Grid
    name: str = ""
    marks: Marks = field(default_factory=Marks)
    notes: list[str] = field(default_factory=list)


def read_sheets(data: bytes) -> list[Worksheet]:
    """The visible sheets."""
    try:
        if data.startswith(b"PK") and archive.unpacked_size(data) > limits.TABLE_MB << 20:
            raise limits.table_too_large()
        return _sheets(CalamineWorkbook.from_filelike(io.BytesIO(data)), read_marks(data))
    except (Refused, MemoryError):
        raise
    except BaseException as error:  # the library's panics are not Exceptions
        if "limit exceeded" in str(error).lower():
            raise limits.table_too_large() from None
        raise Refused(
            "This cannot be read as a workbook. It may be damaged, locked with a password or "
            "another kind of file. Save it again as XLSX or CSV."
        ) from None


def _sheets(book: CalamineWorkbook, marked: dict[str, Marks] | None) -> list[Worksheet]:
    listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    hidden = [one.name for one in listed if one.visible != SheetVisibleEnum.Visible]
    notes = [_UNSEEN] * (marked is None)
    if hidden:
        notes.append(f"Left out as hidden: {some_of('sheet', [f'“{_text(n)}”' for n in hidden])}.")
    found, cells, letters = {}, 0, 0
    for name in (about.name for about in listed if about.name not in hidden):
        sheet, marks = book.get_sheet_by_name(name), (marked or {}).get(name, Marks())
        bottom, right = sheet.end or (0, 0)
        cells += (bottom + 1) * (right + 1)
        is_within = bottom < limits.TABLE_ROWS and right < limits.TABLE_COLUMNS
        if not is_within or cells > limits.TABLE_CELLS:
            raise limits.table_too_large()
        found[name] = Worksheet(_grid(sheet, marks), _text(name), marks, notes)
        # A workbook holds a text once, however many cells show it.
        letters += sum(len("".join(row)) for row in found[name].grid)
        if letters > limits.TABLE_MB << 20:
            raise limits.table_too_large()
    if len(found) > 1 and (continued := found.pop(LONG_CELLS, None)):
        for one in found.values():
            rejoin(one.grid, continued.grid)
    return list(found.values())


def _text(cell: object) -> str:
    match cell:
        case str():
            return cell.replace("\0", "")  # PostgreSQL cannot store one
        case float():
            return f"{cell:.0f}" if cell.is_integer() else f"{cell:.15g}"
        case timedelta():
            return _clock(cell)
        case time():
            return _clock(datetime.combine(date.min, cell) - datetime.min)  # noqa: DTZ901
        case datetime():
            of_day = cell - cell.replace(hour=0, minute=0, second=0, microsecond=0)
            if cell.year <= 1900:
                # 25:30 typed into a cell is a day and a bit after the spreadsheet's day zero.
                return _clock(of_day + (cell.date() - date(1899, 12, 31)))
            return f"{cell.date()} {_clock(of_day)}"
    return str(cell)


def _clock(length: timedelta) -> str:
    minutes, seconds = divmod(round(abs(length.total_seconds())), 60)
    sign = "-" * (length.total_seconds() < 0)
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def _grid(sheet: CalamineSheet, marks: Marks) -> Grid:
    rows = sheet.to_python(skip_empty_area=False)
    grid = [["" if cell == "" else _text(cell) for cell in row] for row in rows]
    # The library reads a failed formula as blank, which would hide the failure.
    for (down, across), error in marks.errors.items():
        if 0 <= down < len(grid) and across < len(grid[down]):
            grid[down][across] = error
    # A cell merged down a column speaks for each of its rows.
    for (top, left), (bottom, right) in (*(sheet.merged_cell_ranges or ()), *marks.merged):
        if left == right and top < len(grid) and left < len(grid[top]):
            for down in range(top + 1, min(bottom + 1, len(grid))):
                grid[down][left] = grid[top][left]
                if (top, left) in marks.struck:
                    marks.struck[down, left] = marks.struck[top, left]
    return grid
