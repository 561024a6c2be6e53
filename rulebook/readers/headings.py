"""Recognising sections, lines of route, titles, locations and column headings by their wording."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rulebook.notation import RAISED_DIGITS
from rulebook.readers.values import could_head_headways

_SECTION = re.compile(r"([1-9](?:\.\d{1,2}){0,3})\.? ([A-Z].{2,90})")
_CHAPTER = re.compile(
    r"Introduction|Route Description|Electrification|Rolling Stock Restrictions|Running Times"
    r"|Timetabling Considerations|Appendi",
    re.I,
)
_APPENDIX = re.compile(r"(?:Appendix|APPENDIX) ([A-Z]|\d{1,2})(?: ?[-–:])? ([A-Z].{2,90})")
_LINE_OF_ROUTE = re.compile(
    r"((?:[A-Z][A-Z0] ?|[A-Za-z][a-z])\d{3,4}[A-Za-z]?)(?: ?[-–—:])? ([A-Za-z‘(].{3,200})"
)
_NOT_A_LINE = re.compile(r"^(?:signals?|points|to|and|or)\b|[a-z]{3}[.;,:]$|\d[½*#]?$|:", re.I)
_BRACKETED = re.compile(r"\([^()]*(?:\)|$)")

# What a block of rules can be about. No place is named with these words.
_SUBJECT = re.compile(
    r"\b(?:margins?|allowances?|adjustments?|dwells?|turn-?a?rounds?|re[-–]? ?occupations?"
    r"|restrictions?|revers(?:als?|e)|run[-– ]?a?rounds?|conflicts?|conflicting|headways?"
    r"|(?:at|de)tach(?:ments?|ing)|splitting|coupling|permissive|berthing|standage|lengths?"
    r"|limits?|limitations?|working|workings|notes?|requirements?|instructions?|rules?|planning"
    r"|acceptance|d[ie]spatch|watering|simultaneous|operating|capacity|capability|platforming|usage"
    r"|facilities|procedures?|preferred|advertised|pathing|standard values|token exchange"
    r"|(?:locomotive|crew) change|engineering works|safety check|brake test\w*|mov(?:es|ements))\b",
    re.I,
)
_RULE_TITLE = re.compile(
    r"(?:(?:minimum|maximum|standard) )?(?:junction margin|adjustments? to s|dwell time|connection"
    r"|turn-?a?round|platform re[-–]? ?occ|platform end|reversal|(?:train|station) watering"
    r"|splitting(?: and|,) coupling|locomotive (?:change|run)|(?:at|de)tachment|single line re"
    r"|planning (?:note|restriction)|operating stop|terminal time|run[-– ]?a?round"
    r"|crossing and conflicting)",
    re.I,
)
_SENTENCE = re.compile(
    r"\b(?:is|are|be|must|should|may|can|cannot|will|does|has|have|apply|applies|see|refer)\b", re.I
)
_DIRECTION = re.compile(
    r"(?:Up|Down|North|South|East|West|All)(?:bound)?"
    r"(?: ?[-–:]|$| (?i:end|directions?|trains|services|platforms)\b)|(?:First )?Movements?\b"
)
_NOT_A_PLACE = re.compile(
    r"(?:Platforms?|Siding) \d|(?:Class|See|Refer|Please|From|To|For|Between|Trains?|Pass|Depart"
    r"|Arrive|Approaching|Looping|Dot) "
)
_SMALL_WORDS = re.compile(r"and|on|upon|under|in|the|of|for|le|la|de|en|y|at|by|to|super|next")
_LINE_WORD = re.compile(
    rf"{_SMALL_WORDS.pattern}|via|from|(?:in|ex)cl\w*\.?|lines?|branch|curve|chord|loop|spur|avoiding"
    r"|junction|jn|north|south|east|west|main|fast|slow|relief|goods|route|boundary|depot|sidings"
)
_COLUMN = re.compile(
    r"(?:(?:first|second|1st|2nd) (?:move(?:ment)?s?\b.{0,40}|train)|movements?\b.{0,40}|reasons?"
    r"|(?:minimum )?(?:values?|margins?|allowances?)|timing(?: load| section| points?.{0,12})?"
    r"|t/load|trailing load|train class|notes?|remarks|comments?|station|(?:approaching )?location"
    r"|platform(?: and line| number)?|direction|type|codes?|description|classification|signal"
    r"|(?:usable|effective)(?: length)?|length(?: limits?)?|(?:route )?section|line/location"
    r"|cars|slus?|metres|conflict|abbreviation|s[xo]|sun|signal box|ecs slide.*)"
    rf"[ *#{RAISED_DIGITS}]*",
    re.I,
)
_HEADWAY_STRETCH = re.compile(
    r"(?=[A-Z])(?i:timing points?.{0,12}|(?:line |route )?section|between)"
)
# Unlike `Platform` or `Signal`, these are never the last word of a wrapped cell.
_LAST_COLUMN = re.compile(
    r"(?=[A-Z])(?i:(?:minimum )?(?:value|margin|allowance)s?|notes?|remarks|description"
    rf"|length limits?)[ *#{RAISED_DIGITS}]*"
)


def section(text: str) -> tuple[str, str] | None:
    """Return the number and title, if this is worded as a section heading."""
    if (appendix := _APPENDIX.fullmatch(text)) and is_label(appendix[2]):
        return f"Appendix {appendix[1]}", appendix[2]
    found = _SECTION.fullmatch(text)
    if not found:
        return None
    number, title = found.groups()
    if "." not in number:
        return (number, title) if _CHAPTER.match(title) and len(title) < 60 else None
    is_prose = _SENTENCE.search(_BRACKETED.sub("", title)) or title.lower().startswith("min")
    return None if is_prose else (number, title)


def numbered(text: str) -> tuple[str, str] | None:
    """Return the number and title of a paragraph that its file marks as a heading."""
    found = re.fullmatch(r"([1-9]\d?(?:\.\d{1,2}){0,3})\.? (\D.*)", text)
    return (found[1], found[2]) if found else section(text)


def line_of_route(text: str, *, any_case: bool = False) -> tuple[str, str] | None:
    """Return the code and name, if this is worded as the heading of a line of route.

    A name in capitals is a heading wherever it stands. One in small letters may be only a mention
    within a note, so it counts only if the caller knows that a heading could stand here.
    """
    found = _LINE_OF_ROUTE.fullmatch(text)
    if not found:
        return None
    code, name = found.groups()
    has_capital_word = re.match(r"(?=[A-Z‘(]).*[A-Z]{4}", name)
    if (has_capital_word and code.isupper() and is_in_capitals(name)) or (
        any_case and _is_line_name(name)
    ):
        return code.replace(" ", "").upper(), name
    return None


def coded(text: str) -> tuple[str, str] | None:
    """Return a line of route's code and name from a paragraph that is marked as a heading."""
    found = re.fullmatch(r"([A-Z]{2}\d{3,4}[A-Z]?)(?: (?!Signal|SIGNAL)(\w.*))?", text)
    return (found[1], found[2] or "") if found else line_of_route(text, any_case=True)


def _is_line_name(name: str) -> bool:
    """Whether these words name a line, as opposed to saying something about a line or a signal."""
    bare = _BRACKETED.sub("", name).strip()
    if _SENTENCE.search(bare.replace("May ", "")) or _NOT_A_LINE.search(bare):
        return False
    if bare.islower():
        return " to " in bare and not _SUBJECT.search(bare)
    small = [word for word in bare.split() if word[0].islower()]
    return bare[:1].isupper() and all(map(_LINE_WORD.fullmatch, small))


def is_in_capitals(text: str) -> bool:
    letters = [letter for letter in _BRACKETED.sub("", text) if letter.isalpha()]
    return sum(map(str.islower, letters)) * 4 <= len(letters)


@lru_cache(maxsize=1024)
def is_rule_title(text: str) -> bool:
    """Whether this starts like a usual title, such as `Junction Margins` or `Dwell Time`."""
    return bool(_RULE_TITLE.match(text)) and text[0].isupper()


def is_label(text: str) -> bool:
    """Whether this is a few words that name something rather than say something."""
    if not text[:1].isupper() or len(text) > 90:
        return False
    bare = _BRACKETED.sub("", text)
    return not _SENTENCE.search(bare) and not re.search(r"[a-z]{3}[.;,]$|: \w", bare)


def is_title(text: str) -> bool:
    """Whether this could be the title of a block by its words alone."""
    if is_rule_title(text) and len(text.split()) <= 4:
        return True
    return is_label(text) and bool(_SUBJECT.search(_BRACKETED.sub("", text)))


def is_subheading(text: str) -> bool:
    """Whether this only divides a table, as `Down direction` does."""
    return bool(_DIRECTION.match(text)) or is_title(text)


def could_be_place(text: str) -> bool:
    bare = _BRACKETED.sub("", text)
    if not text[:1].isupper() or len(text) > 100 or text.endswith((":", "-")):
        return False
    if (
        _SUBJECT.search(bare)
        or _NOT_A_PLACE.match(text)
        or _DIRECTION.match(text)
        or is_rule_title(text)
    ):
        return False
    return all(not word[0].islower() or _SMALL_WORDS.fullmatch(word) for word in bare.split())


def are_column_headings(cells: Sequence[str]) -> bool:
    """Whether a row is worded as the head of a table."""
    filled = [cell for cell in cells if cell]
    if len(filled) < 2 or any(re.match(r"[\d½{\[](?!st |nd )", cell) for cell in filled):
        return False
    known = [is_column_heading(cell) for cell in filled]
    if _LAST_COLUMN.fullmatch(filled[-1]):
        return True
    if _HEADWAY_STRETCH.fullmatch(filled[0]) and could_head_headways(filled[1]):
        return len(filled) > 2 or len(filled[1]) < 30
    return sum(known) >= 2 or (known[0] and len(filled) > 2)


@lru_cache(maxsize=1024)
def is_column_heading(cell: str) -> bool:
    return cell[0] not in "abcdefghijklmnopqrstuvwxyz" and bool(_COLUMN.fullmatch(cell))
