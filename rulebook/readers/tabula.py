"""The tables that Tabula takes from a PDF, as TSV or CSV.

It keeps no page ends, merged cells or section headings, and pads each row to its page's widest.
"""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from rulebook.readers import headings
from rulebook.readers.layout.lines import Line
from rulebook.readers.layout.prose import paragraph_end
from rulebook.readers.ruled.blocks import GAP, Block, tidy
from rulebook.readers.ruled.columns import is_stack, placed
from rulebook.readers.values import is_remark_heading, is_value_heading, opens_with_value
from tprflow.errors import Refused

_LONGEST_MERGE = 15  # rows
_LONGEST_NAME = 60


def separator(text: str) -> str | None:
    """Return the character that separates the cells, if Tabula wrote this text."""
    if _is_tabbed(text):
        return "\t"
    lines = text.split("\n")
    for sign in ",;":
        blank = sum(bool(re.fullmatch(rf'(?:""|){sign}+', line)) for line in lines)
        if blank * 50 > len(lines):
            return sign
    return None


def _is_tabbed(text: str) -> bool:
    """Layout text can hold tabs too, but it has runs of spaces or of tabs to line them up."""
    lines = [line for line in text.split("\n") if line.strip()]
    tabbed = [line for line in lines if "\t" in line]
    if re.search(r'^""\t|\t"[^"\t\n]*+\n[^"\t]*+"(?:\t|$)', text, re.M):
        return len(tabbed) * 10 > len(lines)
    is_aligned = any(re.search(r"\t  |  \t|\t{3}\S", line) for line in tabbed)
    return not is_aligned and sum(line.endswith("\t") for line in tabbed) * 10 > len(lines)


def read_blocks(text: str, delimiter: str) -> list[Block]:
    # Tabula takes ½ apart.
    lines = io.StringIO(text.replace("1⁄2", "½"))
    try:
        rows = [[tidy(cell) for cell in row] for row in csv.reader(lines, delimiter=delimiter)]
    except csv.Error:
        raise Refused("A cell is too long to read. Look for an unclosed quotation mark.") from None
    return list(_blocks(list(_unindented(rows))))


def _unindented(rows: list[list[str]]) -> Iterator[list[str]]:
    """Remove the empty first column that a line down the page's edge gives a table."""
    for (_, has_first), group in groupby(rows, key=lambda row: (len(row), any(row[:1]))):
        run = list(group)
        is_indented = not has_first and (
            any(len(row) > 1 and _starts_at_edge(row[1:]) for row in run)
            or sum(any(row[1:2]) for row in run) > _LONGEST_MERGE
        )
        yield from (row[is_indented:] for row in run)


def _starts_at_edge(row: list[str]) -> bool:
    first = row[0].replace("\n", " ")
    is_head = re.match(r"timing point|station$|first move|movement", first, re.I)
    return bool(is_head or headings.line_of_route(first) or headings.is_rule_title(first))


def _blocks(rows: list[list[str]]) -> Iterator[Block]:
    head = GAP
    named: set[str] = set()
    for at, row in enumerate(rows):
        block = _filled(row, at + 1)
        if len(block.cells) > 1:
            if headings.are_column_headings(block.flat):
                head = _head(block, [_filled(one, 0) for one in rows[at + 1 : at + 4]])
                yield Block(head.cells, block.number)
            else:
                yield _under(head, row, block)
        elif block.text and _is_bare_place(block.text, head.flat):
            yield replace(block, cells=(block.text, *[""] * (len(head.cells) - 1)), lefts=())
        elif block.text:
            is_name = bool(headings.line_of_route(block.text)) or headings.could_be_place(row[0])
            is_repeat = is_name and block.text in named
            if is_name:
                named.add(block.text)
                yield GAP
            if headings.is_title(block.text):
                head = GAP
            yield replace(block, cells=(_paragraphs(row[0]),), opens_page=is_repeat)
        else:
            yield GAP


def _filled(row: list[str], number: int) -> Block:
    """The first cell and those with words. Shading and doubled lines add empty ones anywhere."""
    lefts = tuple(at for at, cell in enumerate(row) if cell or not at)
    cells = tuple(row[at] for at in lefts)
    return Block(tuple(map(_joined, cells)) if len(cells) > 1 else cells, number, lefts)


def _head(filled: Block, below: list[Block]) -> Block:
    """Where a heading stands over two columns, the reason and the value are still the last."""
    wider = [row for row in below if len(row.cells) > len(filled.cells)]
    if len(wider) < 2:
        return filled
    last = [cell for cell in filled.cells[1:] if is_value_heading(cell) or is_remark_heading(cell)]
    if not last or list(filled.cells[-len(last) :]) != last:
        return replace(wider[0], cells=placed(filled, wider[0]))
    blanks = [""] * (len(wider[0].cells) - len(filled.cells))
    return replace(wider[0], cells=(*filled.cells[: -len(last)], *blanks, *last))


def _whole(row: list[str], filled: Block) -> Block:
    width = int(filled.lefts[-1]) + 1
    return replace(filled, cells=tuple(map(_joined, row[:width])), lefts=tuple(range(width)))


def _under(head: Block, row: list[str], filled: Block) -> Block:
    if len(filled.cells) > len(head.cells) or headings.is_rule_title(filled.flat[0] or " "):
        filled = filled if len(filled.cells) == 2 and row[0] else _whole(row, filled)
        return replace(filled, lefts=())
    if is_value_heading(head.cells[-1]) and opens_with_value(filled.flat[-1]):
        filled = replace(filled, lefts=(*filled.lefts[:-1], head.lefts[-1]))
    return Block(placed(filled, head), filled.number)


def _lists_places(head: tuple[str, ...]) -> bool:
    return bool(head) and head[0].lower() in ("timing point", "station")


def _is_bare_place(text: str, head: tuple[str, ...]) -> bool:
    """In a list of places, a name with nothing beside it is still a row."""
    is_name = len(text) < _LONGEST_NAME and headings.could_be_place(text)
    return _lists_places(head) and is_name and not headings.line_of_route(text)


def _joined(cell: str) -> str:
    return cell if is_stack(cell.split("\n")) else cell.replace("\n", " ")


def _paragraphs(cell: str) -> str:
    if cell.lower().startswith("timetable planning rules\n"):
        return cell
    spaced = (re.sub(r"^•(?=\S)", "• ", line) for line in cell.split("\n"))
    lines = [Line.of(0, line, gap=0) for line in spaced]
    found, at = [], 0
    while at < len(lines):
        end = paragraph_end(lines, at)
        found.append(" ".join(line.words for line in lines[at:end]))
        at = end
    return "\n".join(found)
