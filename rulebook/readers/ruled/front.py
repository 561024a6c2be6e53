"""Parting the cover note, title page and contents from the rules."""

import re

from rulebook.readers import headings, phrases
from rulebook.readers.book import Header
from rulebook.readers.pieces import Role
from rulebook.readers.ruled.blocks import Block
from rulebook.readers.running_header import read_title
from tprflow.errors import Refused

_CONTENTS = re.compile(r"(?:table of )?contents(?: page)?:?", re.I)
_SEARCHED = 600


def without_front_matter(blocks: list[Block]) -> tuple[Header | None, list[Block]]:
    """What the title page says, if there is one, and the blocks from the first rule on."""
    blocks = [one for one in blocks if one.text != "OFFICIAL" and not phrases.is_footer(one.text)]
    opening = blocks[:_SEARCHED]
    title = read_title([line for one in opening for line in "\n".join(one.cells).split("\n")])
    contents = next((at for at, one in enumerate(opening) if _CONTENTS.fullmatch(one.text)), None)
    has_note = any(phrases.is_cover_note(one.text) for one in opening)
    if title is None and contents is None and not has_note:
        return None, blocks
    # A cover note names the sections that changed, so the rules start after the title page.
    boxed = (at + 1 for at, one in enumerate(opening) if one.cells and _is_title_page(one))
    after = max(next(boxed, 0), contents or 0)
    firsts = (at for at in range(after, len(opening)) if _opens_rules(opening[at], contents))
    start = next(firsts, None)
    if start is None and title is None and contents is None:
        raise Refused(phrases.ONLY_A_COVER_NOTE)
    return title, blocks[after if start is None else start :]


def _is_title_page(block: Block) -> bool:
    return block.cells[0].lower().split("\n")[0] == "timetable planning rules"


def _opens_rules(block: Block, contents: int | None) -> bool:
    if len(block.cells) != 1 or re.search(r"[ .]\d{1,3}$", block.text):
        return False
    read = headings.numbered if block.role is Role.HEADING else headings.section
    section = read(block.text)
    return section is not None and (contents is not None or section[0] in ("1", "1.1"))
