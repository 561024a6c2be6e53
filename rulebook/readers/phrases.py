"""Recognising footers, footnotes, list items and unfinished phrases by their wording."""

import re
import unicodedata

from rulebook.notation import MARKS, raised

ONLY_A_COVER_NOTE = "This is the cover note of a rule book, without the book."

_FOOTNOTE = re.compile(rf"(?!& [A-Z]\w*$|[+£]\d)([{MARKS}]{{1,4}}) ?(?:[:=] ?|[-–](?!\d) ?)?(\S.*)")
_NUMBERED_NOTE = re.compile(r"(?i:note )?[(\[]?(\d\d?)[.):\]]?(?: [-–=])? ([A-Z].*)")
_RAISED_NUMBERS = re.compile(rf"[\d ,()\[\]{MARKS}]+")
_LIST_ITEM = re.compile(r"[•▪●◦→\uf0a7\uf0b7]|(?:[-–−o]|\d{1,2}[.)]|\(?(?:[a-z]|[ivx]{2,4})\)) ")
_DANGLING = re.compile(
    r"(?:\b(?:to|from|towards?|via|and|or|the|an|of|at|in|into|on|for|with|by|between|than|if"
    r"|when|is|are|not|that|which|be)|\ba|[,/&(]|\w[-–]| [-–])$"
)
_MOVEMENT = re.compile(
    r"(?:(?:Up|Down|All|Any|An?|From|To|Class|Between|ECS|Non|Light|Other|Loco)\b"
    r"|Pass|Arriv|Depart|Train|Freight|Stop|Cross|Approach|Shunt|Terminat|Service|Mov|Speed"
    r"|Accel|Decel)"
)
_NO_MARGIN = re.compile(r"(?i:same time)|Simultaneous|Parallel|No [Cc]onflict|Standard|Headway|tbc")
_FOOTER = re.compile(
    r"Electronic +copy\W{1,9}uncontrolled +when +printed\.?"
    r"|This copy is uncontrolled when printed\..{0,60}",
    re.I,
)
_COVER_NOTE = re.compile(r"Commentary on the .{0,80}Planning Rules|is a covering note")
_SPACES = re.compile(r"[^\S\n\t\f ]")
_UNSEEN = re.compile(r"[\0\xad\u200b\u2060\ufeff\ud800-\udfff]")


def plain(text: str) -> str:
    """Make every space an ordinary one, and remove the characters that print as nothing."""
    return _SPACES.sub(" ", _UNSEEN.sub("", unicodedata.normalize("NFC", text)))


def is_footer(text: str) -> bool:
    return bool(_FOOTER.fullmatch(text))


def is_cover_note(text: str) -> bool:
    return bool(_COVER_NOTE.search(text))


def footnote(text: str) -> tuple[str, str] | None:
    """Return a footnote's mark and its words, or None if this is not a footnote."""
    found = _FOOTNOTE.fullmatch(text)
    return (found[1], found[2]) if found and re.search(r"\w", found[2]) else None


def numbered_note(text: str) -> tuple[str, str] | None:
    """Read `1. Not on Sundays` as a footnote, for a row that has a raised 1."""
    found = _NUMBERED_NOTE.fullmatch(text)
    return (raised(found[1]), found[2]) if found else None


def superscript(text: str) -> str:
    """Write text that is set above the line: `1` is the mark `¹`, and `1,2` is two marks.

    Anything else, such as the `st` of `1st`, is left as it is.
    """
    if text.strip() == "1/2":
        return "½"
    if not _RAISED_NUMBERS.fullmatch(text):
        return text
    return raised(re.sub(r"[()\[\]]", "", re.sub(", ?", " ", text)))


def opens_movement(text: str) -> bool:
    return bool(_MOVEMENT.match(text))


def is_no_margin(text: str) -> bool:
    """Whether these words stand where a figure would, to say that none is given."""
    return bool(_NO_MARGIN.match(text))


def is_list_item(text: str) -> bool:
    return bool(_LIST_ITEM.match(text))


def is_unfinished(text: str) -> bool:
    """Whether these words cannot be the end of a cell or a sentence."""
    return dangles(text) or text.rfind("(") > text.rfind(")")


def dangles(text: str) -> bool:
    return bool(_DANGLING.search(text[-12:]))


def cannot_open(text: str) -> bool:
    """Whether these words cannot be the start of a cell or a sentence."""
    closes = ")" in text and not 0 <= text.find("(") < text.find(")")
    return (text[0].islower() and not text.startswith("xx")) or text[0] in "(&/" or closes
