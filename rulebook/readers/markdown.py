"""Markdown, as document converters write it: with HTML tags, and tables parted by tabs or bars."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace

from rulebook.readers import headings, phrases
from rulebook.readers.phrases import superscript
from rulebook.readers.pieces import Role
from rulebook.readers.ruled.blocks import GAP, Block, tidy

_HEADING = re.compile(r"#{1,6} +(.*)")
_BOLD = re.compile(r"\*\*(?:(?!\*\*).)+\*\*|(?:<p>)?<b>.*</b>(?:</p>)?")
_RULE = re.compile(r"(?=[-|:*_ ]*$)(?:.*[*_])?+[-|: ]*?---.*|\*\*\*+")
_STRUCK = re.compile(r"<(del|s|strike)>(?:(?!<\1>).){0,5000}?</\1>|~~[^~]*~~")
_BREAK = re.compile(r"</?(?:p|li|ul|ol|br)\b[^<>]*>")
_TAG = re.compile(r"</?(?:a|b|i|u|em|strong|sup|sub|span|ins|img)\b[^<>]*>")
_EMPHASIS = re.compile(r"(?<!\\)\*\*|(?<![\\\w*])\*(?=[A-Za-z])([^*]{1,200}[A-Za-z.])\*(?![\w*])")
_ENTITY = re.compile(r"&#?\w{1,32};")
_CLAUSE = re.compile(r"\d+(?:\.\d+)+\.? |\(\w{1,4}\) ")
_PAGE_NUMBER = re.compile(r"Page:? \d+ of \d+$")
_TALLEST_HEADER = 9
_LONGEST_COLUMN_HEADING = 45


def is_markdown(text: str) -> bool:
    """In layout text `#` opens a footnote, so one level of heading proves nothing."""
    levels = set(re.findall(r"^(#{1,6}) \S.*\n\n", text, re.M))
    return len(levels) > 1 and not re.search(r"^ *NETWORK RAIL  ", text, re.M)


def read_blocks(text: str) -> list[Block]:
    lines = _without_running_headers(list(enumerate(text.split("\n"), 1)))
    return list(_once(_blocks(lines)))


def _words(text: str) -> str:
    text = re.sub(r" ?<sup>(st|nd|rd|th)</sup>", r"\1", text)
    text = re.sub(r"<sup>([^<]{1,12})</sup>", lambda found: superscript(found[1]), text)
    text = _TAG.sub("", _BREAK.sub("\n", _STRUCK.sub("", text)))
    text = re.sub(r"\\([^\w\s])", r"\1", _EMPHASIS.sub(r"\1", text.replace("****", "\n")))
    return tidy(_ENTITY.sub(lambda found: html.unescape(found[0]), text))


def _without_running_headers(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    kept: list[tuple[int, str]] = []
    for number, line in lines:
        words = _words(line) if len(line) < 200 else ""
        if _PAGE_NUMBER.search(words):
            above = range(len(kept) - 1, max(len(kept) - _TALLEST_HEADER - 4, -1), -1)
            tops = (at for at in above if _words(kept[at][1]).lower() == "network rail")
            del kept[next(tops, len(kept)) :]
        elif not phrases.is_footer(words):
            kept.append((number, line))
    return kept


def _blocks(lines: list[tuple[int, str]]) -> Iterator[Block]:
    above = ""
    paragraph: Block | None = None
    for number, line in lines:
        block = _block(number, line, opens_table=not _cells(above))
        is_prose = block.role is Role.PROSE and not _cells(line)
        if paragraph and is_prose and not above.endswith("  ") and not _is_item(line):
            paragraph = replace(paragraph, cells=(f"{paragraph.cells[0]} {block.cells[0]}",))
        else:
            yield from filter(None, [paragraph, None if is_prose else block])
            paragraph = block if is_prose else None
        above = line
    yield from filter(None, [paragraph])


def _is_item(line: str) -> bool:
    return bool(re.match(r" *(?:[-*+]|\d+[.)]) ", line))


def _cells(line: str) -> list[str]:
    if line.startswith("|"):
        return re.split(r"(?<!\\)\|", line.strip()[1:].removesuffix("|"))
    return line.split("\t") if "\t" in line else []


def _block(number: int, line: str, *, opens_table: bool) -> Block:
    if _RULE.fullmatch(line.strip()) or not _words(line):
        return GAP
    if raw := _cells(line):
        cells = tuple(map(_words, raw))
        if not any(cells[1:]) and _BOLD.fullmatch(raw[0]):
            return Block(cells[:1], number, role=Role.PROSE)
        is_head = opens_table and _is_head(raw, cells)
        return Block(cells, number, role=Role.HEADING if is_head else Role.UNKNOWN)
    if heading := _HEADING.fullmatch(line):
        return Block((_words(heading[1]),), number, role=Role.HEADING)
    words = _words(line)
    if _BOLD.fullmatch(line.strip()) and (words[0].isupper() or headings.numbered(words)):
        return Block((words,), number, role=Role.HEADING)
    if words.startswith("- "):
        words = words[2:] if _CLAUSE.match(words[2:]) else f"• {words[2:]}"
    return Block((words,), number, role=Role.PROSE)


def _is_head(raw: list[str], cells: tuple[str, ...]) -> bool:
    """A table that goes on overleaf starts with figures, or with only its first cell in bold.

    A key to abbreviations starts with one.
    """
    bold = {bool(_BOLD.fullmatch(cell)) for cell in raw if cell}
    is_key = cells[0].isupper() and not "".join(cells).isupper()
    return (
        len(bold) == 1
        and not is_key
        and all(
            not cell or (cell[0].isupper() and len(cell) < _LONGEST_COLUMN_HEADING)
            for cell in cells
        )
    )


def _once(blocks: Iterator[Block]) -> Iterator[Block]:
    """Drop the repeats of a note that is printed under the column headings on every page."""
    above, note = GAP, ""
    for block in blocks:
        is_under_head = above.role is Role.HEADING and len(above.cells) > 1
        is_note = is_under_head and len(block.cells) == 1
        if not (is_note and block.text == note):
            yield block
        if is_note or (block.role is Role.HEADING and len(block.cells) == 1):
            note = block.text
        above = block
