"""Splitting text into pages of rules, without headers, footers or front matter."""

import re
from dataclasses import dataclass, field

from rulebook.readers import phrases
from rulebook.readers.book import Header
from rulebook.readers.layout.lines import Line
from rulebook.readers.running_header import read_header
from tprflow.errors import Refused

_HEADER = re.compile(
    r"NETWORK RAIL +(?:OFFICIAL +)?(?i:Timetable Planning Rules|Rules of the)"
    r"|\S.{0,60}  (?i:Timetable Planning Rules  +Version:)"
)
_PAGE_NUMBER = re.compile(r"\bPage:? +(\d{1,4}) +of +\d+$", re.I)
# The dots that lead to a page number may have spaces among them.
_CONTENTS = re.compile(r"(?:\. ?){5}\d{1,3}(?: |$)")
_LABEL = re.compile(r"\b(?:Date|Route):", re.I)
_TALLEST_HEADER = 8


@dataclass
class _Page:
    header: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def read_pages(text: str) -> tuple[Header | None, list[list[Line]]]:
    """Return what the first running header says, if there is one, and each page's lines."""
    pages = _split(phrases.plain(text).split("\n"))
    header = next((read_header(page.header) for page in pages if page.header), None)
    return header, [lines for lines in _without_front_matter(pages) if lines]


def _split(raw: list[str]) -> list[_Page]:
    printed = [_without_tabs(line.replace("\f", "")).rstrip() for line in raw]
    margin = min((len(line) - len(line.lstrip()) for line in printed if line), default=0)
    printed = [line[margin:] for line in printed]
    pages = [_Page()]
    gap = resume = 0
    for at, line in enumerate(printed):
        if at < resume:
            continue
        words = line.lstrip()
        if _HEADER.match(words):
            header = _header_lines(printed[at : at + _TALLEST_HEADER])
            pages.append(_Page(header))
            resume = at + len(header)
            continue
        is_footer = phrases.is_footer(words)
        if is_footer or "\f" in raw[at]:
            pages.append(_Page())
        if is_footer or words in ("", "OFFICIAL"):
            gap += 1
        else:
            pages[-1].lines.append(Line.of(at + 1, line, gap=gap if pages[-1].lines else 1))
            gap = 0
    return pages


def _without_tabs(line: str) -> str:
    first, *rest = line.split("\t")
    for part in rest:
        # A tab always parts two cells, even where it is one place wide.
        width = 8 - len(first) % 8
        first += " " * (2 if width == 1 and first[-1] != " " and part[:1].strip() else width) + part
    return first


def _header_lines(lines: list[str]) -> list[str]:
    for last, line in enumerate(lines):
        if _PAGE_NUMBER.search(line):
            return lines[: last + 1]
    labelled = [at for at, line in enumerate(lines[:4]) if _LABEL.search(line)]
    return lines[: max(labelled, default=0) + 1]


def _without_front_matter(pages: list[_Page]) -> list[list[Line]]:
    first = next((at for at, page in enumerate(pages) if page.header), None)
    has_note = any(
        phrases.is_cover_note(line.words) for page in pages[:first] for line in page.lines
    )
    if first is not None:
        number = _PAGE_NUMBER.search(pages[first].header[-1])
        if has_note or (number and int(number[1]) == 2):
            pages = pages[first:]
    body = [page.lines for page in pages if page.lines]
    listed = [at for at, lines in enumerate(body) if _is_contents(lines)]
    if not listed:
        if has_note and first is None:
            raise Refused(phrases.ONLY_A_COVER_NOTE)
        return body
    after = _after_contents(body[listed[-1]])
    # Rules can stand before the contents only where pages were put together out of order.
    before = (
        [] if first is None else [p for at, p in enumerate(body[: listed[-1]]) if at not in listed]
    )
    return [*before, after, *body[listed[-1] + 1 :]]


def _is_contents(lines: list[Line]) -> bool:
    """Whether a page lists several sections with their pages, or holds little but such a list."""
    listed = sum(bool(_CONTENTS.search(line.words)) for line in lines if line.words.count(".") > 4)
    return listed > 2 or listed >= max(len(lines) - 1, 1)


def _after_contents(lines: list[Line]) -> list[Line]:
    last = max(at for at, line in enumerate(lines) if _CONTENTS.search(line.words))
    return lines[last + 1 :]
