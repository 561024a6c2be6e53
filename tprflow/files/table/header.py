"""Finding the header under any title, and the table under the header."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from statistics import median_high
from unicodedata import normalize

from xlsxwriter.utility import xl_col_to_name

from tprflow.files import limits
from tprflow.files.table.shape import LOOSE, Column, Grid, Heading, Row, Table, some_of, unit_in
from tprflow.files.table.sheets import Worksheet

SEARCHED = 30
# Invisible characters go, and full-width ones become ordinary. NFKC would also break up ½.
_PLAIN = dict.fromkeys([*range(9), *range(14, 28), 0x7F, 0xAD, 0x200B, 0x200E, 0x200F, 0xFEFF], "")
_PLAIN |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}

_DATA = re.compile(r"[\d½@]")
_UNIT = re.compile(
    r"[(\[]?(?:in )?(s|secs?|seconds?|m|mins?|minutes?|(?:hh?:)?mm?:ss|min:sec|hh?:?mm)\.?[)\]]?",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(r"|\W+|units?:?|text|[(\[].*[)\]]", re.IGNORECASE)
_UNIT_OF_ALL = re.compile(
    r"(?:times|values|figures|dwells)(?: are)?(?: shown| given)? \(?in (seconds|minutes)\b",
    re.IGNORECASE,
)

_Numbered = list[tuple[int, list[str]]]


def matches(row: Sequence[str], headings: Sequence[Heading]) -> int:
    """How many of the expected headings are in the row."""
    words = [cell for cell in row if cell and not cell[0].isdigit()]
    return sum(any(heading.rank(cell) is not None for cell in words) for heading in headings)


def tabulate(sheet: Worksheet, headings: Sequence[Heading], *, hidden_too: bool) -> Table | None:
    """None if there is nothing in the sheet."""
    tidied = ((number, _tidy(row)) for number, row in enumerate(sheet.grid, 1))
    filled = [(number, row) for number, row in tidied if any(row)]
    if not filled:
        return None
    first, after, header = _header([row for _, row in filled[: SEARCHED + 2]], headings)
    # A header printed again at the top of each page is not data.
    printed = [row for _, row in filled[first:after]]
    body = [(number, row) for number, row in filled[after:] if row not in printed]
    if len(body) * max(len(row) for _, row in filled) > limits.TABLE_CELLS:
        raise limits.table_too_large()
    withheld, marked = _apply_marks(sheet, body, hidden_too=hidden_too)
    notes = [*sheet.notes, *_about_header(filled[:first], filled[first:after]), *marked]
    titles = " ".join(" ".join(row) for _, row in filled[:first])
    unit = ""
    if len(units := {said.lower() for said in _UNIT_OF_ALL.findall(titles)}) == 1:
        unit = units.pop()
        notes.append(f"As the title says, times are in {unit} unless a heading names a unit.")

    by_column = zip_longest(header, *(row for _, row in body), fillvalue="")
    kept = {across: cells for across, cells in enumerate(by_column) if any(cells)}
    hidden = sheet.marks.hidden_columns
    columns = (
        Column(index, xl_col_to_name(at), cells[0], unit_in(cells[0]) or unit, at in hidden)
        for index, (at, cells) in enumerate(kept.items())
    )
    squared = islice(zip(*kept.values(), strict=True), 1, None)
    rows = [
        Row(number, cells, any(row[len(header) :]))
        for (number, row), cells in zip(body, squared, strict=True)
    ]
    return Table(
        tuple(columns),
        tuple(row for row in rows if row.number not in withheld),
        filled[first][0],
        sheet.name,
        notes=tuple(notes),
        withheld=tuple(row for row in rows if row.number in withheld),
        has_hidden=bool(marked),
        paragraphs=dict(_paragraphs(sheet, body, list(kept), hidden_too=hidden_too)),
    )


def _tidy(row: list[str]) -> list[str]:
    whole = "".join(row)
    if whole.isascii() and whole.isprintable() and " " not in whole:
        return row
    return [" ".join(normalize("NFC", cell.translate(_PLAIN)).split()) for cell in row]


def _paragraphs(
    sheet: Worksheet, body: _Numbered, kept: list[int], *, hidden_too: bool
) -> Iterator[tuple[tuple[int, int], str]]:
    struck = {} if hidden_too else sheet.marks.struck
    for number, _ in body:
        if "\n" in "".join(source := sheet.grid[number - 1]):
            for index, across in enumerate(kept):
                if across < len(source) and "\n" in source[across]:
                    text = struck.get((number - 1, across), source[across])
                    yield (number, index), "\n".join(_tidy(text.splitlines())).strip()


def _apply_marks(
    sheet: Worksheet, body: _Numbered, *, hidden_too: bool
) -> tuple[set[int], list[str]]:
    """Take struck-through text out of the rows. Give the rows to withhold, and notes on both."""
    marks = sheet.marks
    touched = {down + 1 for down, _ in marks.struck}
    hidden, struck, cells = [], [], []
    for at, (number, row) in enumerate(body):
        if number - 1 in marks.hidden_rows:
            hidden.append(number)
        elif number in touched:
            left = _tidy([marks.struck.get((number - 1, x), cell) for x, cell in enumerate(row)])
            gone = [not now for cell, now in zip(row, left, strict=True) if cell]
            # People strike out a row by its first cell, or by most of its cells.
            if gone[0] or sum(gone) > len(gone) / 2:
                struck.append(number)
            else:
                changed = (x for x, cell in enumerate(row) if cell != left[x])
                cells += [f"{xl_col_to_name(x)}{number}" for x in changed]
                body[at] = (number, row if hidden_too else left)
    outcome = "Read, though" if hidden_too else "Left out as"
    found = (
        ("hidden", "row", hidden),
        ("struck through", "row", struck),
        ("struck through", "text in cell", cells),
    )
    notes = [f"{outcome} {why}: {some_of(noun, items)}." for why, noun, items in found if items]
    return set() if hidden_too else {*hidden, *struck}, notes


def _about_header(titles: _Numbered, header: _Numbered) -> Iterator[str]:
    if titles:
        named = [f"{number} (“{next(filter(None, row))[:60]}”)" for number, row in titles]
        yield f"Left out as a title: {some_of('row', named)}."
    if len(header) > 1:
        yield f"The headings are taken from {some_of('row', [number for number, _ in header])}."


def _header(rows: Grid, headings: Sequence[Heading]) -> tuple[int, int, list[str]]:
    """Where the header starts, where the rows start, and the heading of each column."""
    first = _header_at(rows[:SEARCHED], headings)
    header, after = rows[first], first + 1
    if first and (joined := _join(rows[first - 1], header, header, headings)):
        header, first = joined, first - 1
    elif (
        after < len(rows)
        and not _is_units(rows[after], header)
        and (joined := _join(header, rows[after], header, headings))
    ):
        header, after = joined, after + 1
    if after < len(rows) and _is_units(rows[after], rows[after - 1]):
        units = map(_UNIT.fullmatch, rows[after])
        pairs = zip_longest(header, units)
        header = [f"{name} ({unit[1]})" if name and unit else name or "" for name, unit in pairs]
        after += 1
    return first, after, header


def _header_at(rows: Grid, headings: Sequence[Heading]) -> int:
    found = [matches(row, headings) for row in rows]
    if max(found) > 1:
        return found.index(max(found))
    # A title is narrower than the table, even if it happens to be one of the headings.
    widths = [sum(map(bool, row)) for row in rows]
    for at, width in enumerate(widths):
        is_title = found[at + 1 : at + 2] == [1] and 1 in widths[at : at + 2]
        if found[at] and not is_title and width > median_high(widths[at:]) / 2:
            return at
    return next(at for at, width in enumerate(widths) if width > max(widths) / 2)


def _is_units(row: list[str], above: list[str]) -> bool:
    """A lone S could be a stop, so it is a unit only in a row that holds nothing else."""
    own = [cell for cell, over in zip_longest(row, above, fillvalue="") if cell != over]
    units = [cell for cell in own if _UNIT.fullmatch(cell)]
    if not units or _DATA.search("".join(own)):
        return False
    return max(map(len, units)) > 1 or all(c in units or _NO_UNIT.fullmatch(c) for c in own)


def _join(
    upper: list[str], lower: list[str], alone: list[str], headings: Sequence[Heading]
) -> list[str] | None:
    """The headings that two rows make together, if they say more than the row `alone` does."""
    is_title = upper[0] and not any(upper[1:])
    if is_title or any(cell[:1].isdigit() or "@" in cell for cell in lower):
        return None
    joined, group, is_exact = [], "", False
    for over, under in zip_longest(upper, lower, fillvalue=""):
        if not under or under == over:
            joined.append(over)
            group = ""
        elif group := over or group:  # a heading over several columns is written in the first
            forms = (f"{group} {under}", f"{under} ({group})", f"{group} ({under})")
            rank, _, form = min((_best_rank(f, headings), at, f) for at, f in enumerate(forms))
            is_exact |= rank < LOOSE and len(under) > 1
            joined.append(form)
        else:
            joined.append(under)
    gain = matches(joined, headings) - matches(alone, headings)
    return joined if gain > 0 or (gain == 0 and is_exact) else None


def _best_rank(text: str, headings: Sequence[Heading]) -> int:
    ranks = (heading.rank(text) for heading in headings)
    return min((rank for rank in ranks if rank is not None), default=2 * LOOSE)
