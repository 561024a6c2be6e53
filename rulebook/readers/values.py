"""What kind of rule a row is, and its value in seconds."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rulebook.content import Kind
from rulebook.notation import MARK_SIGNS as MARKS
from rulebook.notation import read_cell
from rulebook.readers.phrases import opens_movement

_NUMBER = r"(?:\d{1,2} ?½|\d{1,2} ?1⁄2|½|1⁄2|\d{1,2}(?:\.[05])?)"
_UNIT = r"(?: ?(?i:min(?:ute)?s?|sec(?:ond)?s?)\b)?"
_TIME = rf"(?:AB ?\+ ?|[-–−+])?{_NUMBER}{_UNIT}"
_BRACKETED = rf"[-–−+]?[{{\[<(] ?{_TIME}[{MARKS}]* ?[}}\]>)]"
# A number that counts something else is not a time: `2 x 22x`, `12 cars`, `3 or 4`.
_COUNTS = (
    r" ?(?i:x\b|cars?\b|coach|slu|mph|metres|m\b|miles?\b|hours?|(?:or|and|to|[-–&]) ?\d+\b(?!½))"
)
_LEADING = re.compile(
    rf"({_BRACKETED}|{_TIME}(?!{_COUNTS})(?=$|[ ({MARKS}]|[.,;](?!\d)|[-–] ?[A-Za-z]))"
)
_AMONG_WORDS = re.compile(
    rf"(?<![\w½./:+-]){_TIME}(?!{_COUNTS}| ?hrs?\b)(?![\w½/]|[:.]\d)",
)
# A number after one of these words is a name.
_NAMED = re.compile(r"\b(?:class(?:es)?|lines?|no|plat(?:form)?s?|sidings?)\.? ?[\d/, &-]+", re.I)
_BARE = re.compile(
    rf"(?:{_BRACKETED}|{_TIME}|\d{{1,4}}(?:\.\d+)?m?|(?i:xx[:.]?\d\d½?|n/a|sim(?:ultaneous)?)"
    rf"|AB|[-–])[ .{MARKS}]*"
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
_REMARK_HEADING = re.compile(r"note|remark|comment|reason|type|signal", re.I)


def is_bare_value(cell: str) -> bool:
    """Whether a cell holds a figure, or what stands in for one, and no more."""
    return len(cell) < 24 and bool(_BARE.fullmatch(cell))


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
    if re.match(r"timing point.*\|down.*\|up", heads) and "|code" not in heads:
        return Kind.HEADWAY
    if re.match(r"station\|platform", heads):
        return Kind.PLATFORM_LENGTH
    if re.match(r"(?:timing section|approaching location)\|type", heads):
        return Kind.ENGINEERING_ALLOWANCE
    return titled or Kind.ROW


def kind_of_row(cells: Sequence[str]) -> Kind:
    """What a row looks like by itself, when its title and headings are on a page not given."""
    if len(cells) > 2 and cells[-1].startswith("{"):
        return Kind.ADJUSTMENT
    is_pair = len(cells) == 3 and all(map(opens_movement, cells[:2]))
    return Kind.JUNCTION_MARGIN if is_pair and opens_with_value(cells[2]) else Kind.ROW


def value_columns(columns: Sequence[str], width: int) -> list[int]:
    """Where a row's value may be, likeliest first."""
    if named := [at for at, head in enumerate(columns) if at and is_value_heading(head)]:
        return named
    if not columns:
        return list(range(1, width))
    return [at for at, head in enumerate(columns) if at and not is_remark_heading(head)]


def is_value_heading(heading: str) -> bool:
    return bool(_VALUE_HEADING.match(heading))


def is_remark_heading(heading: str) -> bool:
    return bool(_REMARK_HEADING.match(heading))


def read_row(kind: Kind, columns: tuple[str, ...], cells: Sequence[str]) -> tuple[Kind, int | None]:
    """The row's own kind, and the first time that it gives."""
    values = [cells[at] for at in value_columns(columns, len(cells)) if cells[at]]
    if not values or (kind is Kind.ENGINEERING_ALLOWANCE and not cells[1].startswith("E")):
        return Kind.ROW, None
    if kind in (Kind.ROW, Kind.PLATFORM_LENGTH):
        return kind, None
    times = (_seconds(cell) for cell in sorted(values, key=lambda cell: _is_prose(kind, cell)))
    seconds = next((time for time in times if time is not None), None)
    if seconds is None and kind_of_table("", columns) is Kind.ROW:
        return Kind.ROW, None
    return kind, seconds


def _is_prose(kind: Kind, cell: str) -> bool:
    return kind is not Kind.HEADWAY and not is_bare_value(cell)


def _seconds(cell: str) -> int | None:
    found = _LEADING.match(cell)
    if not found:
        return None
    time = re.sub(rf"[{MARKS.replace('+', '')}]", "", found[1])
    # A sign outside the brackets means the same as one inside.
    value = read_cell(re.sub(r"^([-–−+])([{\[<(])", r"\2\1", time).replace(".0", ""))
    return value.seconds if value else None
