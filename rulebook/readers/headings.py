"""How the books word sections, lines of route, titles, locations and column headings."""

import re
from collections.abc import Sequence

_SECTION = re.compile(r"([1-9](?:\.\d{1,2}){0,3})\.? ([A-Z].{2,90})")
_CHAPTER = re.compile(
    r"Introduction|Route Description|Electrification|Rolling Stock Restrictions|Running Times"
    r"|Timetabling Considerations|Appendi",
    re.I,
)
_APPENDIX = re.compile(r"(?:Appendix|APPENDIX) ([A-Z]|\d{1,2})(?: ?[-–:])? ([A-Z].{2,90})")
_LINE_OF_ROUTE = re.compile(r"([A-Z][A-Z0] ?\d{3,4}[A-Z]?)(?: ?[-–:])? ([A-Z‘(].{3,200})")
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
    r"|planning (?:note|restriction)|operating stop|crossing and conflicting)",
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
_COLUMN = re.compile(
    r"(?:(?:first|second|1st|2nd) (?:move(?:ment)?s?\b.{0,40}|train)|movements?\b.{0,40}|reasons?"
    r"|(?:minimum )?(?:values?|margins?|allowances?)|timing(?: load| section| points?.{0,12})?"
    r"|t/load|trailing load|train class|notes?|remarks|comments?|station|(?:approaching )?location"
    r"|platform(?: and line| number)?|direction|type|codes?|description|classification|signal"
    r"|(?:usable|effective)(?: length)?|length(?: limits?)?|(?:route )?section|line/location"
    r"|cars|slus?|metres|conflict|abbreviation|s[xo]|sun|signal box|ecs slide.*)[ *#]*",
    re.I,
)
# Unlike `Platform` or `Signal`, these are never the last word of a wrapped cell.
_LAST_COLUMN = re.compile(
    r"(?=[A-Z])(?i:(?:minimum )?(?:value|margin|allowance)s?|notes?|remarks|description"
    r"|length limits?)[ *#]*"
)


def section(text: str) -> tuple[str, str] | None:
    """The number and title, if this is worded as a section heading."""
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
    """The number and title of what is known to be a heading, however it is worded."""
    found = re.fullmatch(r"([1-9]\d?(?:\.\d{1,2}){0,3})\.? (\D.*)", text)
    return (found[1], found[2]) if found else section(text)


def line_of_route(text: str) -> tuple[str, str] | None:
    """The code and name. Only capitals tell such a heading from a mention of a line or a signal."""
    found = _LINE_OF_ROUTE.fullmatch(text)
    if found and is_in_capitals(found[2]) and re.search(r"[A-Z]{4}", found[2]):
        return found[1].replace(" ", ""), found[2]
    return None


def is_in_capitals(text: str) -> bool:
    letters = [letter for letter in _BRACKETED.sub("", text) if letter.isalpha()]
    return sum(map(str.islower, letters)) * 4 <= len(letters)


def is_rule_title(text: str) -> bool:
    """Whether this opens as the title of one of the usual blocks does."""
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
    return sum(known) >= 2 or (known[0] and len(filled) > 2)


def is_column_heading(cell: str) -> bool:
    return cell[0] not in "abcdefghijklmnopqrstuvwxyz" and bool(_COLUMN.fullmatch(cell))
