"""Comparing the names of places, which every source shortens in its own way. No Django."""

import re
import unicodedata
from difflib import SequenceMatcher

_SHORT_FORMS = {
    "jn": "junction junc jct jcn jnc junctions jns",
    "sdgs": "sidings siding sdg sdngs",
    "sig": "signal",
    "st": "street saint",
    "rd": "road",
    "dn": "down",
    "yd": "yard",
    "stn": "station",
    "north": "nth",
    "south": "sth",
    "central": "ctl",
    "parkway": "pkwy",
    "international": "intl",
}
_SHORTENED = {long: short for short, longs in _SHORT_FORMS.items() for long in longs.split()}
_COMMON = {*_SHORT_FORMS, "east", "west", "up", "and", "the", "loop", "london"}


def fold(name: str) -> str:
    """`whitton jn` for both `Whitton Junction` and `WHITTON JN.`"""
    plain = unicodedata.normalize("NFKD", name.casefold().replace("&", " and "))
    words = re.findall(r"[a-z0-9]+", re.sub(r"['’\u0300-\u036f]", "", plain))
    text = " ".join(_SHORTENED.get(word, word) for word in words)
    return re.sub(r"(?<=\b[a-z]) (?=[a-z]\b)", "", text)  # L.C. is LC


def stems(folded: str) -> list[str]:
    """Return the starts of the distinctive words, to find a name that is misspelt or cut short."""
    words = folded.split()
    return [word[:4] for word in [word for word in words if word not in _COMMON] or words][:6]


def likeness(wanted: str, found: str) -> float:
    """From 0 to 1, for folded names. Only the same name scores 1."""
    ours, theirs = set(wanted.split()), set(found.split())

    def weight(words: set[str]) -> float:
        return sum(0.4 if word in _COMMON else 1 for word in words)

    shared = weight(ours & theirs) / (weight(ours | theirs) or 1)
    return (shared + SequenceMatcher(None, wanted, found).ratio()) / 2
