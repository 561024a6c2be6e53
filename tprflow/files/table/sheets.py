"""A workbook's sheets as text. `workbook.py` runs this in a process of its own."""

import io
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tprflow.errors import Refused
from tprflow.files import archive, limits
from tprflow.files.table.shape import Grid


def read_sheets(data: bytes) -> dict[str, Grid]:
    try:
        if data.startswith(b"PK") and archive.unpacked_size(data) > limits.TABLE_MB << 20:
            raise limits.table_too_large()
        return _sheets(CalamineWorkbook.from_filelike(io.BytesIO(data)))
    except (Refused, MemoryError):
        raise
    except BaseException as error:  # the library's panics are not Exceptions
        if "limit exceeded" in str(error).lower():
            raise limits.table_too_large() from None
        raise Refused(
            "This cannot be read as a workbook. It may be damaged, locked with a password or "
            "another kind of file. Save it again as XLSX or CSV."
        ) from None


def _sheets(book: CalamineWorkbook) -> dict[str, Grid]:
    found, cells, letters = {}, 0, 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            cells += (bottom + 1) * (right + 1)
            is_within = bottom < limits.TABLE_ROWS and right < limits.TABLE_COLUMNS
            if not is_within or cells > limits.TABLE_CELLS:
                raise limits.table_too_large()
            grid = found[_text(about.name)] = _grid(sheet)
            # A workbook holds a text once, however many cells show it.
            letters += sum(sum(map(len, row)) for row in grid)
            if letters > limits.TABLE_MB << 20:
                raise limits.table_too_large()
    return found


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


def _grid(sheet: CalamineSheet) -> Grid:
    grid = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    # A cell merged down a column speaks for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(grid) and left < len(grid[top]):
            for row in grid[top + 1 : bottom + 1]:
                row[left] = grid[top][left]
    return grid
