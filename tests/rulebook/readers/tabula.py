"""Agreement with the tables that Tabula takes from the same PDFs, by their ruled lines."""

import csv
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from rulebook.content import Kind

HEADS = {
    Kind.JUNCTION_MARGIN: r"firstmove\w*\|secondmove",
    Kind.ADJUSTMENT: r".*\|reason.*\|(value|allowance)$",
    Kind.HEADWAY: r"timingpoints?(included)?\|down\|up\|notes",
    Kind.PLATFORM_LENGTH: r"station\|platform",
    Kind.DWELL: r"dwelltimes?$",
}
ANOTHER_BLOCK = (
    r"connection|platformre|dwell|junctionmargin|(at|de)tachment|(min.*)?(turn|run|revers)"
)
TITLE_WORDS = (
    r"margin|allowance|restriction|working|note|limit|dwell|adjust|movement|permitted|platforms?\d"
    r"|value|turnround|rule|advertised|matrix|detach|conflicts|please|^see|^refer|^\W"
)
MINUTES = r"(?:ab\+)?\{?(\d{0,2}?)(1⁄2)?\}?[*#$%&^]*"


class Ruled(NamedTuple):
    kind: Kind
    cells: tuple[str, ...]
    value: str
    location: str


def squash(text):
    return re.sub(r"\s+", "", unicodedata.normalize("NFKC", text)).lower()


def filled(cells):
    return tuple(squash(cell) for cell in cells if cell.strip())


def ruled_rows(path):
    """The rows of each kind that hold one plain figure, with the location named above them."""
    with path.open(newline="", encoding="utf-8") as file:
        rows = [filled(row) for row in csv.reader(file, delimiter="\t")]
    listed = listed_places(rows)
    kind, location, route, found = None, "", "", []
    for cells, below in zip(rows, [*rows[1:], ()], strict=True):
        line = "|".join(cells)
        if head := next((each for each, words in HEADS.items() if re.match(words, line)), None):
            kind = head
        elif len(cells) == 1 and re.match(r"[a-z]{2}\d{3}", line):
            kind, location, route = None, location * (line[:6] == route), line[:6]
        elif len(cells) == 1 and kind is not Kind.PLATFORM_LENGTH:
            kind = None
            is_boxed = not below and len(line) < 60 and not line.endswith((".", ":"))
            if (
                re.sub(r"\(.*\)$", "", line) in listed
                or line in listed
                or (is_boxed and not re.search(TITLE_WORDS, line))
            ):
                location = line
        elif cells and kind and (value := plain_value(kind, cells)):
            found.append(Ruled(kind, cells, value, location))
        elif cells and kind is not Kind.PLATFORM_LENGTH and is_another_block(kind, cells):
            kind = None
    return found


def listed_places(rows):
    names, listing = set(), False
    for cells in filter(None, rows):
        if cells[0] in ("timingpoint", "station") or re.match(r"[a-z]{2}\d{3}", cells[0]):
            listing = cells[0] == "station" or "code" in cells
        elif listing and len(cells) > 1:
            names.add(cells[0])
    return names


def is_another_block(kind, cells):
    has_no_figure = not any(re.search(r"\d", cell) for cell in cells[1:])
    return re.match(ANOTHER_BLOCK, cells[0]) or (kind is Kind.DWELL and has_no_figure)


def plain_value(kind, cells):
    if kind is Kind.PLATFORM_LENGTH:
        return next((cell for cell in cells[1:] if re.fullmatch(r"[\d.]{2,}", cell)), None)
    if re.match(ANOTHER_BLOCK, cells[0]) or (kind is Kind.DWELL and len(cells) != 2):
        return None
    value = "".join(cells[1:2]) if kind is Kind.HEADWAY else cells[-1]
    return value if len(cells) > 1 and seconds(value) is not None else None


def seconds(value):
    found = re.fullmatch(MINUTES, value)
    if not found or not (found[1] or found[2]):
        return None
    minutes = int(found[1] or 0)
    # Tabula runs the lines of a cell together, so 3 over 4 comes out as 34.
    return minutes * 60 + 30 * bool(found[2]) if minutes < 10 or minutes % 5 == 0 else None


def agreement(entries, ruled):
    """For each kind, and for locations: how many of Tabula's rows agree, and out of how many."""
    read = Counter((same_kind(entry), filled(entry.cells), entry.seconds) for entry in entries)
    scores = {}
    for kind in HEADS:
        wanted = Counter(
            (kind, row.cells, None if kind is Kind.PLATFORM_LENGTH else seconds(row.value))
            for row in ruled
            if row.kind is kind
        )
        scores[kind.value] = ((wanted & read).total(), wanted.total())
    placed = Counter((filled(entry.cells), squash(entry.location)) for entry in entries)
    known = {cells for cells, _ in placed}
    local = (Kind.JUNCTION_MARGIN, Kind.ADJUSTMENT, Kind.DWELL)
    wanted = Counter(
        (row.cells, row.location) for row in ruled if row.kind in local and row.cells in known
    )
    wanted = Counter({key: count for key, count in wanted.items() if key[1]})
    scores["location"] = ((wanted & placed).total(), wanted.total())
    return scores


def same_kind(entry):
    """A table of first and second movements can be titled as a platform reoccupation."""
    is_margin = entry.kind is Kind.PLATFORM_REOCCUPATION and len(entry.columns) > 2
    return Kind.JUNCTION_MARGIN if is_margin else entry.kind
