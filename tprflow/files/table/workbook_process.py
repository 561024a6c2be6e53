"""Run by `workbook.py`: a workbook on standard input, its sheets as JSON on standard output.

The arguments are the most rows, columns and cells. Over any of them it prints `null`.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2 << 30


def _text(cell: object) -> str:
    match cell:
        case str():
            return cell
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


def _grid(sheet: CalamineSheet) -> list[list[str]]:
    grid = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    # A cell merged down a column speaks for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(grid) and left < len(grid[top]):
            for row in grid[top + 1 : bottom + 1]:
                row[left] = grid[top][left]
    return grid


def _sheets(rows: int, columns: int, cells: int) -> dict[str, list[list[str]]] | None:
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    found = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            cells -= (bottom + 1) * (right + 1)
            if bottom >= rows or right >= columns or cells < 0:
                return None
            found[about.name] = _grid(sheet)
    return found


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    sys.stdout.write(json.dumps(_sheets(*map(int, sys.argv[1:]))))
