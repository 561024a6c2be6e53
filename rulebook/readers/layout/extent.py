"""Finding where a table starts and ends in layout text, which has only aligned gaps to go by."""

from collections.abc import Sequence

from rulebook.readers import headings, phrases
from rulebook.readers.layout.lines import MOST_COLUMNS, Line
from rulebook.readers.values import is_bare_value, opens_with_value

_INDENT = 12  # further in than a list item or the margin of a box
_SLACK = 2
_WIDEST_PAGE = 1000


def opens_table(page: Sequence[Line], at: int) -> bool:
    line = page[at]
    if _is_heading_or_note(line):
        return False
    if len(line.runs) > 1:
        return not _is_tabbed_heading(page, at)
    if line.start > _INDENT * 2 and opens_with_value(line.words):
        return True
    below = page[at + 1] if at + 1 < len(page) else None
    if below is None or below.spaced or _is_heading_or_note(below):
        return False
    if line.start > _INDENT:
        return (len(below.runs) > 1 or _is_straddled(page[at : at + 3])) and not is_head(below)
    return len(below.runs) > 1 and _is_tight_row(line, {below.runs[1].start})


def is_head(line: Line) -> bool:
    return headings.are_column_headings([run.text for run in line.runs])


def table_end(page: Sequence[Line], first: int) -> int:
    table = _Extent(page[first])
    end = first + 1
    while end < len(page) and table.takes(page[end], page[end + 1 : end + 3]):
        table.add(page[end])
        end += 1
    return end


def _is_heading_or_note(line: Line) -> bool:
    if len(line.runs) > MOST_COLUMNS or len(line.printed) > _WIDEST_PAGE:
        return True
    if line.start > _INDENT:
        return len(line.runs) == 1 and bool(
            headings.line_of_route(line.words, any_case=line.spaced)
        )
    if len(line.runs) > 2:
        return False
    text = line.words
    if phrases.is_list_item(text) or phrases.footnote(text):
        return len(line.runs) == 1 or len(line.runs[0].text) < 5
    return bool(
        headings.line_of_route(text, any_case=len(line.runs) == 1) or headings.section(text)
    )


def _is_tabbed_heading(page: Sequence[Line], at: int) -> bool:
    """Whether a code and a name with a gap between them are a heading, and not part of an index."""
    line = page[at]
    if len(line.runs) != 2 or line.start > _INDENT:
        return False
    if not headings.line_of_route(line.words, any_case=True):
        return False
    neighbours = (*page[max(at - 2, 0) : at], *page[at + 1 : at + 3])
    return " " not in line.runs[0].text and not any(
        len(one.runs) == 2 and one.words[:2] == line.words[:2] for one in neighbours
    )


def _is_straddled(lines: Sequence[Line]) -> bool:
    """Whether a first cell stands half way down the two lines of the cell beside it."""
    if len(lines) < 3 or lines[2].spaced:
        return False
    return lines[1].runs[-1].end < lines[0].start == lines[2].start


def _is_tight_row(line: Line, edges: set[int]) -> bool:
    """Whether a full first cell has only one space between it and its value."""
    return any(
        line.printed[edge - 1 : edge] == " " and is_bare_value(line.printed[edge:])
        for edge in edges
    )


class _Extent:
    """What is known of a table from the lines taken so far."""

    def __init__(self, first: Line) -> None:
        self.headed = is_head(first)
        self.has_body = not self.headed
        self.left = first.start if first.start <= _INDENT else 0
        self.edges: set[int] = set()
        self.width = 0
        self.lead = ""
        self.above = first
        self._note(first)

    def add(self, line: Line) -> None:
        self.has_body = self.has_body or line.start <= _INDENT or line.spaced
        self._note(line)

    def _note(self, line: Line) -> None:
        at_left = line.start <= self.left + _SLACK * 2
        self.edges.update(run.start for run in line.runs[at_left:])
        self.width = max(self.width, len(line.runs))
        self.lead = line.runs[0].text if at_left else self.lead
        self.above = line

    def takes(self, line: Line, below: Sequence[Line]) -> bool:
        if _is_heading_or_note(line) and not self._is_wrapped_sign(line):
            return False
        if is_head(line) and (self.has_body or line.start <= _INDENT):
            return False
        if line.start > _INDENT or line.start >= min(self.edges, default=_INDENT) - _SLACK:
            return not line.spaced or self._lines_up(line) or not self.has_body
        if len(line.runs) > 1:
            return self._takes_row(line)
        if line.spaced:
            return (
                not self.has_body
                and self._leads_to_row(below)
                and not headings.is_title(line.words)
            )
        return self._takes_lone(line, below)

    def _is_wrapped_sign(self, line: Line) -> bool:
        fits = line.runs[0].end < min(self.edges, default=0)
        is_wrapped = line.words[0] in "&-–+" or phrases.is_unfinished(self.lead)
        return is_wrapped and fits and not line.spaced

    def _lines_up(self, line: Line) -> bool:
        runs = [run for run in line.runs if run.start > self.left + _SLACK * 2]
        near = range(-_SLACK, _SLACK + 1)
        hits = sum(any(run.start + by in self.edges for by in near) for run in runs)
        return hits * 2 > len(runs)

    def _takes_row(self, line: Line) -> bool:
        if not self.has_body:
            return True
        titled = headings.is_rule_title(line.words)
        if not line.spaced:
            return not titled or (self._lines_up(line) and len(line.runs) >= self.width)
        if titled or (len(line.runs) == 2 and headings.is_title(line.runs[0].text)):
            return False
        has_value = any(opens_with_value(run.text) for run in line.runs[1:])
        return (self.headed or (self.width > 2 and has_value)) and self._lines_up(line)

    def _takes_lone(self, line: Line, below: Sequence[Line]) -> bool:
        """A line of words at the left edge: part of a first cell, or else a title or a note."""
        text, edge = line.words, min(self.edges, default=0)
        if line.runs[0].end > edge + 1:
            return _is_tight_row(line, self.edges) or self._is_two_cells(line, edge)
        if self.headed and text.startswith(("Approaching ", "After ", "Between ")):
            return True
        after = below[0] if below and not below[0].spaced else None
        lead_is_open = self.above.start <= _INDENT
        if lead_is_open and (phrases.cannot_open(text) or phrases.is_unfinished(self.lead)):
            return True
        if headings.is_rule_title(text):
            return False
        wraps = lead_is_open and len(self.lead) + len(text.split()[0]) >= (edge - self.left) * 0.7
        if after and is_head(after):
            return wraps and not headings.is_title(text) and len(text.split()) < 2
        if headings.is_title(text) and (after or text.endswith(":")):
            return wraps and self._leads_to_row(below) and self.headed
        return wraps or not self.has_body or self._leads_to_row(below) or not self._is_note(line)

    def _is_note(self, line: Line) -> bool:
        text = line.words
        if self.width == 2 and len(text) > _INDENT * 3 and headings.is_label(text[:90]):
            return False
        return self.above.start <= _INDENT and self.width < 4

    def _leads_to_row(self, below: Sequence[Line]) -> bool:
        line = next((line for line in below if len(line.runs) > 1 or line.start > _INDENT), None)
        if line is None or is_head(line) or (self.has_body and below[0].spaced):
            return False
        return self._lines_up(line) or not self.has_body

    def _is_two_cells(self, line: Line, edge: int) -> bool:
        """Whether two cells have run together, as opposed to a note that spans the table."""
        second = line.printed[edge:]
        if line.printed[edge - 1 : edge] != " " or not second[:1].strip():
            return False
        beyond = min((at for at in self.edges if at > edge + _INDENT), default=None)
        if beyond is None:
            return opens_with_value(second)
        in_both = len(self.above.printed) > edge and self.above.start <= _INDENT
        return in_both and line.runs[0].end < beyond and not line.words.startswith("Note")
