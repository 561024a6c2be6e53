"""What a workbook hides, strikes through or merges, which the library that reads it does not say.

XLSX and ODS files are zips of XML. Most have no such marks, so a part is parsed only when a
search of its bytes shows that it may have one. Rows and columns count from 0.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from xlsxwriter.utility import xl_cell_to_rowcol

from tprflow.files import limits

Cell = tuple[int, int]
# A stretch of a cell's text, and whether it is struck through. None means as the cell is.
_Run = tuple[str, bool | None]

_XLSX_MARK = re.compile(rb"""hidden=["'][1t]|strike\b""")
_ODS_MARK = re.compile(rb"""visibility=["'][cf]|rows-spanned=["'](?!1["'])""")
_ODS_STRIKE = re.compile(rb"""line-through-style=["'](?!none)""")


@dataclass
class Marks:
    """`struck` gives what is left of each cell that is wholly or partly struck through.

    `errors` gives the cells whose formula failed, and `merged` the corners of merged cells.
    """

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[Cell, str] = field(default_factory=dict)
    errors: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)


def read_marks(data: bytes) -> dict[str, Marks] | None:
    """The marks by the name of their sheet, or None for a format in which they cannot be seen."""
    if not data.startswith(b"PK"):
        return None
    with ZipFile(io.BytesIO(data)) as book:
        if "xl/workbook.xml" in book.namelist():
            return dict(_xlsx(book))
        return dict(_ods(book)) if "content.xml" in book.namelist() else None


def _part(book: ZipFile, name: str) -> bytes:
    return book.read(name) if name in book.namelist() else b"<absent/>"


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    """By their names without a namespace."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _is_true(value: str | None) -> bool:
    return value in ("1", "true")


def _left_of(runs: list[_Run], *, is_struck: bool) -> str | None:
    """The text that is not struck through, or None if none of it is."""
    kept = [text for text, struck in runs if not (is_struck if struck is None else struck)]
    return "".join(kept) if len(kept) < len(runs) else None


def _xlsx(book: ZipFile) -> Iterator[tuple[str, Marks]]:
    styles = fromstring(_part(book, "xl/styles.xml"))
    fonts = {str(at) for at, font in enumerate(styles.iterfind("{*}fonts/*")) if _strikes(font)}
    formats = enumerate(styles.iterfind("{*}cellXfs/*"))
    struck_styles = {str(at) for at, style in formats if style.get("fontId") in fonts}
    strings = _part(book, "xl/sharedStrings.xml")
    may_strike = bool(struck_styles) or b"strike" in strings
    runs = {str(at): _runs(one) for at, one in enumerate(fromstring(strings) if may_strike else ())}
    links = fromstring(_part(book, "xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in map(_attributes, fromstring(book.read("xl/workbook.xml")).iterfind("{*}sheets/*")):
        xml = _part(book, posixpath.join("/xl", targets.get(sheet.get("id"), ""))[1:])
        is_suspect = any(word in xml for word in (b"hidden=", b"strike")) and _XLSX_MARK.search(xml)
        if may_strike or is_suspect or b't="e"' in xml:
            yield sheet.get("name", ""), _xlsx_sheet(xml, struck_styles, runs)


def _strikes(font: Element) -> bool:
    return any(_is_true(strike.get("val", "1")) for strike in font.iterfind("{*}strike"))


def _runs(string: Element | None) -> list[_Run]:
    runs: list[_Run] = []
    for run in () if string is None else string.iterfind("{*}r"):
        font = run.find("{*}rPr")
        runs.append((run.findtext("{*}t", ""), None if font is None else _strikes(font)))
    return runs


def _xlsx_sheet(xml: bytes, struck_styles: set[str], shared: dict[str, list[_Run]]) -> Marks:
    marks, row = Marks(), -1
    shared = {index: runs for index, runs in shared.items() if runs}
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}col") and _is_true(element.get("hidden")):
            last = min(int(element.get("max", 0)), limits.TABLE_COLUMNS)
            marks.hidden_columns.update(range(max(int(element.get("min", 1)) - 1, 0), last))
        elif element.tag.endswith("}row"):
            row = int(element.get("r", row + 2)) - 1
            if _is_true(element.get("hidden")):
                marks.hidden_rows.add(row)
            for across, cell in enumerate(element):
                kind, is_struck = cell.get("t"), cell.get("s") in struck_styles
                if not (is_struck or kind in ("e", "inlineStr") or (shared and kind == "s")):
                    continue
                at = (row, xl_cell_to_rowcol(cell.attrib["r"])[1] if cell.get("r") else across)
                value = cell.findtext("{*}v", "")
                runs = shared.get(value) if kind == "s" else _runs(cell.find("{*}is"))
                if (left := _left_of(runs or [("", None)], is_struck=is_struck)) is not None:
                    marks.struck[at] = left
                if kind == "e":
                    marks.errors[at] = value
            element.clear()
    return marks


def _ods(book: ZipFile) -> Iterator[tuple[str, Marks]]:
    content, named = book.read("content.xml"), _part(book, "styles.xml")
    if _ODS_MARK.search(content) or _ODS_STRIKE.search(content) or _ODS_STRIKE.search(named):
        document = fromstring(content)
        strikes = _ods_styles(fromstring(named), document)
        for table in document.iterfind(".//{*}spreadsheet/{*}table"):
            yield _attributes(table).get("name", ""), _ods_sheet(table, strikes)


def _ods_styles(*documents: Element) -> dict[str, bool]:
    """Whether each style strikes through, for the styles that say so or whose parent does."""
    strikes: dict[str, bool] = {}
    for style in (one for document in documents for one in document.iterfind(".//{*}style")):
        about = _attributes(style)
        name, parent = about.get("name", ""), about.get("parent-style-name", "")
        if parent in strikes:
            strikes[name] = strikes[parent]
        for text in map(_attributes, style.iterfind("{*}text-properties")):
            if line := text.get("text-line-through-style"):
                strikes[name] = line != "none"
    return strikes


def _spread(elements: Iterator[Element], noun: str, most: int) -> Iterator[tuple[range, Element]]:
    """Each row or column with its positions, since ODS writes a run of like ones only once."""
    start = 0
    for element in elements:
        end = start + max(int(_attributes(element).get(f"number-{noun}-repeated", 1)), 1)
        yield range(start, min(end, most)), element
        start = end


def _ods_sheet(table: Element, strikes: dict[str, bool]) -> Marks:
    marks, column_styles = Marks(), dict[int, str]()
    columns = table.iterfind(".//{*}table-column")
    for across, column in _spread(columns, "columns", limits.TABLE_COLUMNS):
        about = _attributes(column)
        column_styles.update(dict.fromkeys(across, about.get("default-cell-style-name", "")))
        if about.get("visibility", "visible") != "visible":
            marks.hidden_columns.update(across)
    for down, row in _spread(table.iterfind(".//{*}table-row"), "rows", limits.TABLE_ROWS):
        of_row = _attributes(row)
        for across, cell in _spread(iter(row), "columns", limits.TABLE_COLUMNS):
            if not (across and down and len(cell)):
                continue
            about = _attributes(cell)
            if of_row.get("visibility", "visible") != "visible":
                marks.hidden_rows.update(down)
            rows, width = (int(about.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
            if rows > 1:
                corner = (down[0] + rows - 1, across[0] + width - 1)
                marks.merged.append(((down[0], across[0]), corner))
            style = about.get("style-name") or of_row.get("default-cell-style-name")
            runs = [run for line in cell.iterfind("{*}p") for run in _ods_runs(line, strikes, None)]
            for x in across:
                is_struck = strikes.get(style or column_styles.get(x, ""), False)
                if (left := _left_of(runs, is_struck=is_struck)) is not None:
                    marks.struck.update({(y, x): left for y in down})
    return marks


def _ods_runs(element: Element, strikes: dict[str, bool], struck: bool | None) -> Iterator[_Run]:
    struck = strikes.get(_attributes(element).get("style-name", ""), struck)
    if text := element.text or {"s": " ", "line-break": "\n"}.get(_name(element)):
        yield text, struck
    for child in element:
        yield from _ods_runs(child, strikes, struck)
        if child.tail:
            yield child.tail, struck
    if _name(element) == "p":
        yield "\n", struck
