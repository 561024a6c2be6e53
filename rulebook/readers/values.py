"""Working out what kind of rule a row is, and its value in seconds."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rulebook.content import Content, Kind
from rulebook.notation import MARKS, RAISED_DIGITS, read_cell
from rulebook.readers.phrases import opens_movement

_FRACTION = r"(?: ?(?:[½¼¾]|1⁄2|¹[⁄/][2₂²])|[ -](?:1 ?/ ?2|[13]/4)(?![\d/])| and a half)"
# These count only where no other word follows, since `2H` can be a headcode and `1/2` two sidings.
_SHORT_HALF = r"(?:\d{1,2}[Hh]|1/2)(?! ?\d|(?! ?min) ?[A-Za-z/,&])"
_NUMBER = rf"(?:\d{{1,2}}{_FRACTION}|½|1⁄2|{_SHORT_HALF}|\d{{1,2}}(?:\.[05]0?)?)"
_MINUTES = r"(?i:min(?:ute)?s?)"
_SECONDS = r"(?:(?i:sec(?:ond)?s?)|s)(?![A-Za-z])"
_MINUTES_AND_SECONDS = (
    rf"\d{{1,2}} ?(?:{_MINUTES}\.?|[m'’′])(?:,| and| &)? ?[0-5]?\d ?(?:{_SECONDS}|[\"”″])"
    rf"|\d{{1,2}} ?{_MINUTES} [0-5]\d(?![\d½]| ?[A-Za-z])"
)
_TIME = (
    rf"(?:AB ?\+ ?|[-–−+])?(?=[\d½])(?:{_MINUTES_AND_SECONDS}|\d{{3}} {_SECONDS}"
    rf"|{_NUMBER}(?: ?(?:{_MINUTES}(?![A-Za-z])|{_SECONDS}))?)"
)
_BRACKETED = rf"[-–−+]?[{{\[<(] ?{_TIME}[{MARKS}]* ?[}}\]>)]"
# A number that counts something else is not a time: `2 x 22x`, `12 cars`, `3 or 4`.
_COUNTS = (
    r" ?(?i:x\b|cars?\b|coach|slu|mph|metres|m\b|miles?\b|hours?|hrs?\b"
    r"|(?:or|and|to|[-–&]) ?\d+\b(?!½))"
)
# The start of a longer time is not a time itself: the 3 of `3 1/3`, or the 30 of `30 secs`.
_GOES_ON = rf" \d ?/ ?\d\b| ?{_SECONDS}|(?: ?{_MINUTES})?,? \d+ ?(?i:sec)"
_LEADING = re.compile(
    rf"({_BRACKETED}|{_TIME}(?!{_COUNTS}|{_GOES_ON})(?=$|[ ({MARKS}]|[.,;](?!\d)|[-–] ?[A-Za-z]))"
)
_AMONG_WORDS = re.compile(
    rf"(?<![\w½./:+-]){_TIME}(?!{_COUNTS}|{_GOES_ON})(?![^\W{RAISED_DIGITS}]|/|[:.]\d)",
)
# A number after one of these words is a name.
_NAMED = re.compile(r"\b(?:class(?:es)?|lines?|no|plat(?:form)?s?|sidings?)\.? ?[\d/, &-]+", re.I)
_BARE = re.compile(
    rf"(?:{_BRACKETED}|{_TIME}|\d{{1,4}}(?:\.\d+)?m?|(?i:xx[:.]?\d\d½?|n/a|sim(?:ultaneous)?)"
    rf"|\d:[0-5]\d|AB|[-–])[ .{MARKS}]*"
)
_TITLES = (
    (Kind.ADJUSTMENT, r"adjustments? (?:to|allowance)"),
    (Kind.DWELL, r"^(?!max).*\bdwell"),
    (Kind.PLATFORM_REOCCUPATION, r"^(?!.*(?:single line|junction)).*re[-–]? ?occupation"),
    (Kind.TURNROUND, r"^(?!max).*turn[-– ]?a?round"),
    (Kind.RUN_ROUND, r"^(?!.*reversal).*run[-– ]?a?round"),
    (Kind.TERMINAL_TIME, r"^(?:minimum |freight )*terminal times?\b"),
    (Kind.JUNCTION_MARGIN, r"(?:junction|converging|crossing) margin|conflict"),
    (Kind.HEADWAY, r"^headway"),
)
_VALUE_HEADING = re.compile(r"(?:minimum )?(?:value|margin|allowance)", re.I)
_HEADWAY_HEADING = re.compile(
    rf"(?:(?:minimum|planning|standard|down|up) )*headways?"
    rf"(?: values?| times?|,? \(?(?:min|both|up|down).*)?[ {MARKS}]*",
    re.I,
)
_DIRECTION_HEADING = re.compile(r"(?:down|up|both|either|single|value|min(?:ute)?s)\b", re.I)
_REMARK_HEADING = re.compile(r"note|remark|comment|reason|type|signal", re.I)


@lru_cache(maxsize=1024)
def is_bare_value(cell: str) -> bool:
    """Whether a cell holds only a figure, or a stand-in for one such as `N/A`."""
    return len(cell) < 24 and bool(_BARE.fullmatch(cell))


@lru_cache(maxsize=1024)
def opens_with_value(cell: str) -> bool:
    return bool(_LEADING.match(cell)) or is_bare_value(cell)


def times_in(text: str, *, needs_unit: bool = False) -> list[int]:
    """Every time in a cell or a sentence, in seconds. Where some are in braces, only those."""
    braced = [one for one in re.findall(_BRACKETED, text) if one.lstrip("-–−+")[0] in "{["]
    bare = _AMONG_WORDS.findall(_NAMED.sub(" ", text))
    found = braced or [one for one in bare if not needs_unit or re.search("[a-z]", one)]
    return [seconds for seconds in map(_seconds, found) if seconds is not None]


@lru_cache(maxsize=256)
def kind_of_table(title: str, columns: tuple[str, ...]) -> Kind:
    """Tell a table's kind from its column headings or, less reliably, from its title."""
    heads = "|".join(columns).lower()
    titled = next((kind for kind, words in _TITLES if re.search(words, title[:200].lower())), None)
    if re.search(r"^(?:first|1st) move.*\|(?:second|2nd)|\|second move", heads):
        return titled if titled is Kind.PLATFORM_REOCCUPATION else Kind.JUNCTION_MARGIN
    if re.search(r"\|reason.*\|(?:value|allowance)", heads):
        return Kind.ADJUSTMENT
    if _is_headway_table(columns):
        return Kind.HEADWAY
    if re.match(r"station\|platform", heads):
        return Kind.PLATFORM_LENGTH
    if re.match(r"(?:timing section|approaching location)\|(?:type|applies to)", heads):
        return Kind.ENGINEERING_ALLOWANCE
    return titled or Kind.ROW


def _is_headway_table(columns: Sequence[str]) -> bool:
    """Whether there is a headway column, or a column for each direction or for both."""
    if not columns or any(head.lower().startswith("code") for head in columns):
        return False
    if any(map(_HEADWAY_HEADING.fullmatch, columns[1:])):
        return True
    lists_points = columns[0].lower().startswith("timing point")
    return lists_points and any(map(could_head_headways, columns[1:]))


def could_head_headways(heading: str) -> bool:
    """Whether a column heading names a headway, a direction or a number of minutes."""
    return bool(_HEADWAY_HEADING.fullmatch(heading) or _DIRECTION_HEADING.match(heading))


def kind_of_row(cells: Sequence[str]) -> Kind:
    """Guess a row's kind from its cells, for when its title and headings are not in the file."""
    if len(cells) > 2 and cells[-1].startswith("{"):
        return Kind.ADJUSTMENT
    is_pair = len(cells) == 3 and all(map(opens_movement, cells[:2]))
    return Kind.JUNCTION_MARGIN if is_pair and opens_with_value(cells[2]) else Kind.ROW


def value_columns(columns: Sequence[str], width: int) -> list[int]:
    """Return the columns that may hold a row's value, likeliest first."""
    if named := [at for at, head in enumerate(columns) if at and is_value_heading(head)]:
        return named
    if not columns:
        return list(range(1, width))
    return [at for at, head in enumerate(columns) if at and not is_remark_heading(head)]


@lru_cache(maxsize=256)
def is_value_heading(heading: str) -> bool:
    return bool(_VALUE_HEADING.match(heading) or _HEADWAY_HEADING.fullmatch(heading))


@lru_cache(maxsize=256)
def is_remark_heading(heading: str) -> bool:
    return bool(_REMARK_HEADING.match(heading))


def read_row(kind: Kind, columns: tuple[str, ...], cells: Sequence[str]) -> tuple[Kind, int | None]:
    """Return the row's kind, which may differ from its table's, and the first time it gives."""
    values = [cells[at] for at in value_columns(columns, len(cells)) if cells[at]]
    # A table of timing allowances can have a Type column, in which E stands for engineering.
    has_type = kind is Kind.ENGINEERING_ALLOWANCE and columns[1].lower().startswith("type")
    if not values or (has_type and not cells[1].startswith("E")):
        return Kind.ROW, None
    if kind in (Kind.ROW, Kind.PLATFORM_LENGTH):
        return kind, None
    times = (_seconds(cell) for cell in sorted(values, key=lambda cell: _is_prose(kind, cell)))
    seconds = next((time for time in times if time is not None), None)
    if seconds is None and kind is Kind.TERMINAL_TIME:
        # Only this kind of rule can run to three digits of minutes.
        long_time = Content(kind, tuple(cells)).values.get(len(cells) - 1)
        seconds = long_time.seconds if long_time else None
    if seconds is None and kind_of_table("", columns) is Kind.ROW:
        return Kind.ROW, None
    return kind, seconds


def _is_prose(kind: Kind, cell: str) -> bool:
    return kind is not Kind.HEADWAY and not is_bare_value(cell)


@lru_cache(maxsize=1024)
def _seconds(cell: str) -> int | None:
    if whole := read_cell(cell, expects_time=True):
        return whole.seconds
    found = _LEADING.match(cell)
    if not found:
        return None
    time = re.sub(rf"[{MARKS.replace('+', '')}]", "", found[1])
    # A sign outside the brackets means the same as one inside.
    value = read_cell(re.sub(r"^([-–−+])([{\[<(])", r"\2\1", time))
    return value.seconds if value else None
