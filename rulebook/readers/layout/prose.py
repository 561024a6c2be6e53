"""Where a paragraph ends."""

import re
from collections.abc import Sequence

from rulebook.readers import headings, phrases
from rulebook.readers.layout.extent import opens_table
from rulebook.readers.layout.lines import Line

# The type is proportional, so a full line holds anything from about 100 to 125 characters.
_FULL = 100
_SURELY_FULL = 112
_FULL_IN_CAPITALS = 50


def paragraph_end(page: Sequence[Line], first: int) -> int:
    if headings.line_of_route(page[first].words):
        return first + 1 + _name_wraps(page, first)
    end = first + 1
    while end < len(page) and _runs_on(page, first, end):
        end += 1
    return end


def _name_wraps(page: Sequence[Line], at: int) -> bool:
    if at + 1 == len(page):
        return False
    above, line = page[at].words, page[at + 1]
    if line.spaced or len(line.runs) > 1 or not headings.is_in_capitals(line.words):
        return False
    if phrases.is_unfinished(above) or re.match(r"\([A-Z]{2}", line.words):
        return True
    is_full = len(above) + len(line.words.split()[0]) >= _FULL_IN_CAPITALS
    return is_full and not headings.line_of_route(line.words)


def _runs_on(page: Sequence[Line], first: int, at: int) -> bool:
    above, line = page[at - 1], page[at]
    text = line.words
    if line.spaced or phrases.footnote(text) or headings.line_of_route(text):
        return False
    if headings.section(text) or (at == first + 1 and headings.section(above.words)):
        return text[0].islower()
    reach = len(above.words) + 1 + len(text.split()[0])
    if phrases.is_list_item(text):
        return text[0] in "-–" and reach >= _FULL and not phrases.is_list_item(page[first].words)
    hangs = line.start > page[first].start + 1 and len(line.runs) == 1
    if hangs and (phrases.is_list_item(page[first].words) or phrases.footnote(page[first].words)):
        return True
    if opens_table(page, at):
        return False
    if text[0].islower() or phrases.is_unfinished(above.words):
        return reach > _FULL // 2 or (text[0].islower() and not headings.is_title(above.words))
    if above.words.endswith(":") or (headings.is_title(text) and headings.is_rule_title(text)):
        return False
    if above.words.endswith("."):
        return reach >= _SURELY_FULL and not headings.is_title(text)
    return reach >= _FULL
