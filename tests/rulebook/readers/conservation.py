"""A check that reading loses no word, written apart from the reader's own page handling."""

import re
from collections import Counter
from itertools import groupby

FURNITURE = re.compile(
    r"^ *NETWORK RAIL +Timetable(?:.*\n){1,6}?.*Page: +\d+ of \d+ *$"
    r"|^ *OFFICIAL *$|^ *Electronic copy - uncontrolled when printed\.? *$",
    re.MULTILINE,
)
PAGE_BREAK = "\0"
TOP_OF_PAGE = 8


def words(text):
    return re.findall(r"\w+", text)


def printed_back(entries):
    """The words of the entries, with each heading once for each run of entries under it."""
    found = Counter(word for entry in entries for word in words(" ".join(entry.cells)))
    levels = [
        lambda entry: (entry.section, entry.section_title),
        lambda entry: (entry.line_of_route, entry.line_name),
        lambda entry: (entry.location,),
        lambda entry: (entry.table,),
        lambda entry: entry.columns,
    ]
    for depth, level in enumerate(levels, 1):
        runs = groupby(entries, key=lambda entry, d=depth: [each(entry) for each in levels[:d]])
        for _, run in runs:
            found.update(words(" ".join(level(next(run)))))
    return found


def lost_from_page(text, entries):
    return Counter(words(FURNITURE.sub("", text))) - printed_back(entries)


def lost_from_book(text, entries):
    """Words that the entries lack, less those of headings repeated at the top of a page."""
    opening = re.compile(r"^ *1\.? +Introduction and General Notes *$", re.MULTILINE)
    start = opening.search(text, max(text.find("NETWORK RAIL"), 0))
    pages = FURNITURE.sub(PAGE_BREAK, text[start.start() if start else 0 :]).split(PAGE_BREAK)
    headings = {
        word
        for entry in entries
        for word in words(
            " ".join([entry.line_of_route, entry.line_name, entry.location, entry.table])
            + " ".join(["", *entry.columns])
            + " STANDARD VALUES MINIMUM"
        )
    }
    wanted = Counter(words(" ".join(pages)))
    for page in pages:
        top = [line for line in page.splitlines() if line.strip()][:TOP_OF_PAGE]
        wanted -= Counter(w for line in top if set(words(line)) <= headings for w in words(line))
    return wanted - printed_back(entries)
