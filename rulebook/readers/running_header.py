"""Reading the route, year, version and date that are printed at the top of every page."""

import re
from collections.abc import Sequence
from datetime import date

from rulebook.readers.book import Header

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_DATES = [
    re.compile(rf"\b{form}\b", re.I)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?:T[\d:]+Z?)?",
        rf"{_DAY}(?: of)?[ /.-](?P<month>\d\d?|{_MONTH})[.,]?[ /.-](?P<year>\d{{4}})",
        rf"(?P<month>{_MONTH})\.? {_DAY},? (?P<year>\d{{4}})",
        rf"{_DAY}[/-](?P<month>\d\d?|{_MONTH})[/-](?P<year>\d\d)",
    )
]
_TITLE = re.compile(
    r"^Timetable\sPlanning\sRules\n(?:.*\n){0,2}?(.{2,80})\n.{0,12}?(20\d\d) Timetable\n"
    r"(?:.*\n)?Version:? (\d[\w.]*)",
    re.I | re.M,
)
_LABEL = re.compile(r"\b(?:Date|Route):|\bOFFICIAL\b|\bPage:? +\d+ +of +\d+", re.I)


def read_header(lines: Sequence[str]) -> Header:
    """Read a header of three columns: the route, the book's title, and its version and date."""
    boxes = [re.split(r" {2,}", _LABEL.sub("  ", line).strip()) for line in lines]
    # The date can wrap, with words of the title between its halves.
    dated = _find_date(" ".join(box[-1] for box in boxes if box[-1]))
    whole = " ".join(" ".join(box) for box in boxes)
    dated = dated or _find_date(whole)
    version = re.search(r"Version:? +(\d[\w.]*)", whole, re.I)
    return Header(
        route=_route(lines, boxes),
        year=_year(whole, dated["year"] if dated else None),
        version=version[1] if version else None,
        dated=_date(dated) if dated else None,
    )


def read_title(lines: Sequence[str]) -> Header | None:
    """Read the route, year, version and date from a title page, or return None if there is none."""
    text = "\n".join(filter(None, map(str.strip, lines)))
    found = _TITLE.search(text)
    if not found:
        return None
    dated = _find_date(text)
    route = re.sub(r" (?:Area|Route)$", "", found[1], flags=re.I)
    return Header(route, int(found[2]), found[3], _date(dated) if dated else None)


def _route(lines: Sequence[str], boxes: list[list[str]]) -> str | None:
    margin = len(lines[0]) - len(lines[0].lstrip()) + 6
    below = zip(lines[1:], boxes[1:], strict=True)
    names = [box[0] for line, box in below if line[:margin].strip()]
    return " ".join(filter(None, names)) or None


def _year(text: str, year_of_date: str | None) -> int | None:
    if named := re.search(r"(?:Timetable|Rules) (20\d\d)\b(?![-/.]\d\d?[-/.])", text, re.I):
        return int(named[1])
    years = re.findall(r"\b20\d\d\b", text)
    if year_of_date in years:
        years.remove(year_of_date)
    return int(years[0]) if years else None


def _find_date(text: str) -> re.Match[str] | None:
    return next(filter(None, (form.search(text) for form in _DATES)), None)


def _date(found: re.Match[str]) -> date | None:
    day, month, year = found.group("day", "month", "year")
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        return date(int(year) + 2000 * (len(year) == 2), number, int(day))
    except ValueError:
        return None
