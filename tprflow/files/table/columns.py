"""Deciding which column holds what, from its heading or from what the person says."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

from tprflow import wording
from tprflow.files.table.body import tidy_rows
from tprflow.files.table.shape import BadSheet, CellFault, Column, Heading, Table, letters_of

# Gives the letter of the likeliest column for each heading's key.
Suggest = Callable[[Table], Mapping[str, str]]

_SHORTEST_MISSPELT = 7
_LIKENESS = 0.88


def match_columns(table: Table, headings: Sequence[Heading]) -> dict[str, str]:
    """The letter of the likeliest column for each heading that has one."""
    found = {key: columns[0][1] for key, columns in _candidates(table, headings).items()}
    known = {column for one in headings for column in table.find(one)}
    for heading in headings:
        if heading.key not in found:
            is_needed = heading.required and heading.unless not in found
            spare = [one for one in table.columns if one not in known and one not in found.values()]
            alike = [one for one in spare if _resembles(one, heading, is_needed=is_needed)]
            if len(alike) == 1:
                found[heading.key] = alike[0]
    return {one.key: found[one.key].letter for one in headings if one.key in found}


def take_columns(
    table: Table,
    headings: Sequence[Heading],
    letters: Mapping[str, str] | None = None,
    *,
    units: Mapping[str, str] | None = None,
    suggest: Suggest | None = None,
) -> Table:
    """The table with a column taken for each heading, and only its rows of data.

    `letters` and `units`, by heading key, are the person's own choice. Without `letters` the
    columns are matched by their headings, or by `suggest`. Raises `BadSheet` if a required column
    is missing, or if two fit one heading equally well and the person has not chosen.
    """
    if table.taken and letters in (None, table.letters):
        return table
    is_guess = letters is None
    if letters is None:
        letters = suggest(table) if suggest else match_columns(table, headings)
    by_letter = {column.letter: column for column in table.columns}
    taken = {key: by_letter[letter] for key, letter in letters.items() if letter in by_letter}
    faults = list(_missing(table, headings, taken))
    if is_guess:
        faults += _doubled(table, headings, taken)
    if faults:
        raise BadSheet(faults)
    notes = [*table.notes, *_notes(table, headings, taken)]
    for key in (units or {}).keys() & taken.keys():
        taken[key] = replace(taken[key], unit=(units or {})[key])
    return tidy_rows(replace(table, taken=taken, notes=tuple(notes)), headings)


def _candidates(table: Table, headings: Sequence[Heading]) -> dict[str, list[tuple[int, Column]]]:
    """Each heading's columns with their ranks, best first. A column has only its best heading."""
    found: dict[str, list[tuple[int, Column]]] = {}
    for column in table.columns:
        ranks = ((one.rank(column.heading), at) for at, one in enumerate(headings))
        if best := min(((rank, at) for rank, at in ranks if rank is not None), default=None):
            found.setdefault(headings[best[1]].key, []).append((best[0], column))
    for columns in found.values():
        if len(columns) > 1:
            columns.sort(key=lambda one: (one[0], not _is_filled(table, one[1]), one[1].is_hidden))
    return found


def _resembles(column: Column, heading: Heading, *, is_needed: bool) -> bool:
    """Whether it is a misspelling of the heading or, for one that is needed, has its name in it."""
    plain = letters_of(re.sub(r"\(.*", "", column.heading[:100]))
    names = [name for name in heading.spellings if name[:1] == plain[:1]]
    if len(plain) >= _SHORTEST_MISSPELT and get_close_matches(plain, names, cutoff=_LIKENESS):
        return True
    words = set(re.findall(r"[^\W_]+", column.heading[:100].casefold()))
    return is_needed and words.issuperset(re.findall(r"\w+", heading.name.casefold()))


def _is_filled(table: Table, column: Column) -> bool:
    return any(row.cells[column.index] for row in table.rows)


def _missing(
    table: Table, headings: Sequence[Heading], taken: Mapping[str, Column]
) -> Iterator[CellFault]:
    for one in headings:
        if one.required and one.key not in taken and one.unless not in taken:
            lack = "is chosen for" if table.find(one) else "is headed"
            message = f"No column {lack} “{one.name}”. Say which column holds it, or add one."
            yield CellFault(table.header_row, "", one.name, message)


def _doubled(
    table: Table, headings: Sequence[Heading], taken: Mapping[str, Column]
) -> Iterator[CellFault]:
    for key, ((best, first), *others) in _candidates(table, headings).items():
        for rank, other in others if key in taken else ():
            is_rival = rank == best and other.is_hidden == first.is_hidden
            pairs = ((row.cells[first.index], row.cells[other.index]) for row in table.rows)
            if is_rival and any(cell not in ("", used) for used, cell in pairs):
                message = f"This means the same as column {first.letter}. Say which to use."
                yield CellFault(table.header_row, other.letter, other.heading, message)


def _notes(table: Table, headings: Sequence[Heading], taken: Mapping[str, Column]) -> Iterator[str]:
    for one in headings:
        if column := taken.get(one.key):
            is_named = letters_of(one.name) in letters_of(column.heading)
            if not is_named or one.rank(column.heading) is None:
                yield f"Column {column} is taken for “{one.name}”."
            if column.is_hidden:
                yield f"Column {column} is read, though it is hidden."
    unused = [one for one in table.columns if one not in taken.values() and _is_filled(table, one)]
    if unused:
        yield f"Not used: column{'s' * (len(unused) > 1)} {wording.listing(unused)}."
