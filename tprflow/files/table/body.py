"""The rows under a header: leaving out totals and footers, and filling in “as above”."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tprflow.files.table.shape import NOTHING, AsAbove, Column, Heading, Row, Table, some_of

_SUM = (
    r"(?:(?:grand|sub|overall|running)[ -]?)?(?:totals?|average|avg|mean|median|count|sum"
    r"|min(?:imum)?|max(?:imum)?|st(?:andar)?d\.? ?dev(?:iation)?)"
)
# SUM, MIN and MAX in capitals are the codes of stations.
_TOTAL = re.compile(rf"(?!(?:SUM|MIN|MAX)$)(?i:\W*{_SUM}\W*(?:\d.*|[:(].*)?)")
_NAMED_TOTAL = re.compile(rf"{_SUM}\b.*|.*\W{_SUM}\W*", re.IGNORECASE)
_FOOTER = re.compile(
    r"[*†©#]\s*\D|(?:source|notes?|nb|n\.b\.|key|contact|signed|date|author|version)\s*:"
    r"|(?:prepared|generated|exported|printed|produced|created|compiled|checked|downloaded"
    r"|extracted|last updated|updated|correct|report (?:generated|run))\b"
    r"|page \d|\W*end(?: of \w+|\W*$)|copyright\b|(?:official|confidential)(?:\W+sensitive)?$"
    r"|\(?\d+ (?:rows?|records?|items?|entries|operators?|people)\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_–—:`\s]*")
_CODE = re.compile(r"\S*\d\S*|[\d½].{0,15}")
_DITTO = ('"', "”", "“", "〃", "''", "ditto", "as above")
_LONGEST_LABEL = 100

_Taken = Mapping[Heading, Column]


def tidy_rows(table: Table, headings: Sequence[Heading]) -> Table:
    """The table with only its rows of data, each complete, and a note of what that took."""
    taken = {one: table.taken[one.key] for one in headings if one.key in table.taken}
    if not taken:
        return table
    # A withheld row can still name the group that the next rows belong to.
    rows = sorted([*table.rows, *table.withheld]) if table.withheld else list(table.rows)
    can_stand_alone = sum(one.required for one in headings) == 1
    reasons = _not_data(rows, taken, can_stand_alone=can_stand_alone)
    withheld = {row.number for row in table.withheld}
    notes = []
    for reason in ("a total", "a subheading or footer"):
        if found := [row for row in table.rows if reasons.get(row.number) == reason]:
            named = [f"{row.number} (“{_label(row)[:60]}”)" for row in found]
            notes.append(f"Left out as {reason}: {some_of('row', named)}.")
    rows = [row for row in rows if row.number not in reasons]
    for column, numbers in _fill_as_above(rows, taken).items():
        notes.append(f"Column {column} is read as “as above” in {some_of('row', numbers)}.")
    kept = tuple(row for row in rows if row.number not in withheld)
    return replace(table, rows=kept, notes=(*table.notes, *notes))


def _label(row: Row) -> str:
    return next(filter(None, row.cells), "")


def _not_data(rows: list[Row], taken: _Taken, *, can_stand_alone: bool) -> dict[int, str]:
    """Why each row that is not data is not, by its number."""
    names = [column.index for one, column in taken.items() if not (one.is_time or one.is_prose)]
    has_times = any(one.is_time for one in taken)
    labels = [_label(row) for row in rows]
    # Names repeat, so each is tested once.
    words = set(labels).union(*({row.cells[at] for row in rows} for at in names))
    sums = {w for w in words if len(w) < _LONGEST_LABEL and _NAMED_TOTAL.fullmatch(w)}
    footers = {word for word in set(labels) if _FOOTER.match(word)}
    rules = {word for word in set(labels) if _RULE.fullmatch(word) or word.lower() in NOTHING}
    lone = {row.number for row in rows if row.cells.count("") == len(row.cells) - 1}
    in_use = {row.cells[0] for row in rows if row.number not in lone}
    indexes = [column.index for column in taken.values()]
    # Where names are required, a row with a time and no name at all is a total with no label.
    needs_name = any(one.required for one in taken)
    times = [column.index for one, column in taken.items() if one.is_time]
    trailing = _trailing(rows, lone)
    reasons = {}
    for row, label in zip(rows, labels, strict=True):
        cells = row.cells
        is_bare = needs_name and any(cells[x] for x in times) and not any(cells[x] for x in names)
        if label in rules and _RULE.fullmatch("".join(cells)):
            reasons[row.number] = "a ruled line"
        elif is_bare or (sums and _is_total(row, label, names, sums, has_times=has_times)):
            reasons[row.number] = "a total"
        elif label in footers and label in cells[:2] and _is_footer(row, indexes):
            reasons[row.number] = "a subheading or footer"
        elif row.number in lone:
            is_aside = not any(cells[at] for at in indexes)
            is_words = cells[0] and cells[0] not in in_use and not _CODE.fullmatch(label)
            # Where a name alone can be a whole row, words need another sign that they are not one.
            is_sentence = len(label.split()) > 5 and label.endswith(".")
            is_too_little = len(taken) > 1 and not can_stand_alone
            if is_aside or (is_words and (is_too_little or is_sentence or row.number in trailing)):
                reasons[row.number] = "a subheading or footer"
    return reasons


def _trailing(rows: list[Row], lone: set[int]) -> set[int]:
    """The rows of one cell at the end, if a gap parts them from rows that all have more."""
    body = rows[: len(rows) - len(lone)]
    if body and lone.isdisjoint(row.number for row in body):
        return lone if min(lone, default=0) > body[-1].number + 1 else set()
    return set()


def _is_total(row: Row, label: str, names: list[int], sums: set[str], *, has_times: bool) -> bool:
    named = [row.cells[at] for at in names]
    # A word in a column that is not read counts only in a row that lacks one of its names.
    said = sums.intersection(named if named and all(named) else [*named, label])
    if not said or any("@" in cell for cell in named):
        return False
    if any(map(_TOTAL.fullmatch, said)):
        return True
    # “Total Rail” could be a name, so words beside “total” need a row with no other name in it.
    others = [cell for cell in named if cell not in said and cell[:1].isalpha()]
    has_figure = has_times or any(cell[:1].isdigit() for cell in row.cells) or label[-1].isdigit()
    is_named = any(" " in word for word in said)
    return is_named and has_figure and (not others or (has_times and not all(named)))


def _is_footer(row: Row, indexes: list[int]) -> bool:
    """A footer may have been split at its commas, but it does not fill the row as data does."""
    filled = sum(bool(row.cells[at]) for at in indexes)
    is_words = _label(row)[0].isalnum() and (":" in _label(row) or " " in _label(row))
    return filled <= max(1, len(indexes) / 2) or (is_words and len(indexes) < 3)


def _fill_as_above(rows: list[Row], taken: _Taken) -> dict[Column, list[int]]:
    """Fill in the rows' blank cells and ditto marks, and give the rows filled in each column."""
    filled: dict[Column, list[int]] = {}
    anywhere = [column.index for one, column in taken.items() if one.as_above is AsAbove.ANYWHERE]
    given = list(rows)
    for heading, column in taken.items():
        if heading.as_above is AsAbove.NEVER:
            continue
        at, above = column.index, ""
        cells = [row.cells[at] for row in given]
        dittos = {cell for cell in set(cells) if cell.lower() in _DITTO}
        # Where a value is written again in the next row, a blank is an omission.
        fills_blanks = not any(a and a == b and a not in dittos for a, b in pairwise(cells))
        is_leading = heading.as_above is AsAbove.LEADING
        if is_leading and any(other < at for other in anywhere):
            fills_blanks = False
        for down, cell in enumerate(cells if fills_blanks or dittos else ()):
            if cell and cell not in dittos:
                above = cell
            elif above and (cell or (fills_blanks and _may_fill(given[down], at, is_leading))):
                row = rows[down]
                rows[down] = row._replace(cells=(*row.cells[:at], above, *row.cells[at + 1 :]))
                filled.setdefault(column, []).append(row.number)
    return filled


def _may_fill(row: Row, at: int, is_leading: bool) -> bool:
    return not (is_leading and any(row.cells[:at]))
