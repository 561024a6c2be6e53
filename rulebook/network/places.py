"""Finding places by name or TIPLOC, in Bplan and then in CIF."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q

from rulebook.network import names
from rulebook.network.models import CifPlace, Link, Place, Srt
from rulebook.srt import SrtKey
from tprflow import wording
from tprflow.errors import Refused

_LEAST_LIKENESS = 0.3


@dataclass(frozen=True)
class Candidate:
    """`score` is 1 for the same name, and less the more it differs."""

    tiploc: str
    name: str
    score: float

    def __str__(self) -> str:
        return f"{self.name} [{self.tiploc}]"


def candidates(name: str, limit: int = 8) -> list[Candidate]:
    """The places that a rule book's location may be, likeliest first."""
    folded = names.fold(name)
    if not folded:
        return []
    near = Q(tiploc=name.strip().upper())
    for stem in names.stems(folded):
        near |= Q(words__startswith=stem) | Q(words__contains=f" {stem}")
    return [one for one in _ranked(name, near) if one.score >= _LEAST_LIKENESS][:limit]


def suggestions(typed: str, limit: int = 12) -> list[Candidate]:
    """Return the places whose name or TIPLOC begins with what has been typed so far."""
    words = names.fold(typed).split()[:8]
    if len("".join(words)) < 2:
        return []
    begun = Q(*(Q(words__startswith=word) | Q(words__contains=f" {word}") for word in words))
    found = _ranked(typed, begun | Q(tiploc__startswith=typed.strip().upper()))
    return found[:limit] or candidates(typed, limit)


def names_of(tiplocs: Iterable[str]) -> dict[str, str]:
    """Map each TIPLOC to its place's name, or to itself if no name is known."""
    wanted = set(tiplocs)
    found = {code: code for code in wanted}
    for in_bplan in (False, True):  # Bplan's name replaces CIF's
        found.update(reversed(named(wanted, in_bplan)))
    return found


def names_on(keys: Iterable[SrtKey]) -> dict[str, str]:
    """The names of the places at both ends of these running times."""
    return names_of(end for key in keys for end in (key.origin, key.destination))


def named(tiplocs: set[str], in_bplan: bool) -> list[tuple[str, str]]:
    """List each TIPLOC with its name in Bplan, or with its name in CIF."""
    listed = Place.current() if in_bplan else CifPlace.current()
    return list(listed.filter(tiploc__in=tiplocs).values_list("tiploc", "name"))


def resolve(text: str) -> str:
    """The TIPLOC for a name, a TIPLOC or `Name [TIPLOC]`. With no Bplan, any text will do."""
    found = resolve_all([text])[text]
    if isinstance(found, Refused):
        raise found
    return found


def resolve_all(texts: Iterable[str]) -> dict[str, str | Refused]:
    """Resolve many texts at once, giving each its TIPLOC or the reason that it has none."""
    bare = {text: unlabelled(text) for text in texts}
    known = _matching(
        Q(tiploc__in={one.upper() for one in bare.values()})
        | Q(words__in={names.fold(one) for one in bare.values()} - {""})
    )
    return {text: _choose(one, known) for text, one in bare.items()}


def is_listed(tiploc: str) -> bool:
    return bool(_matching(Q(tiploc=tiploc)))


def unknown(text: str) -> Refused:
    near = candidates(text, 5)
    advice = f" The nearest: {wording.listing(near)}." if near else ""
    return Refused(f"No place called “{text}” is known.{advice}")


def unlabelled(text: str) -> str:
    """`MRCH` from `March [MRCH]`, as a suggestion is written. Other text is only tidied."""
    found = re.search(r"\[([^\[\]]+)\]\s*$", text)
    return " ".join((found[1] if found else text).split())


def _choose(text: str, known: dict[str, tuple[str, str]]) -> str | Refused:
    code, folded = text.upper(), names.fold(text)
    named = sorted(tiploc for tiploc, (_, words) in known.items() if words == folded)
    # One place's name can be another's TIPLOC. Capitals mean the TIPLOC.
    if code in known and (text == code or not named or code in named):
        return code
    if len(named) == 1:
        return named[0]
    if named:
        options = wording.listing(f"{known[one][0]} [{one}]" for one in named)
        return Refused(f"“{text}” is the name of {options}. Enter the TIPLOC of one.")
    if not Place.current().exists() or _is_used(code):
        return code
    return unknown(text)


def _is_used(code: str) -> bool:
    """Links and SRTs can name a place that no loaded location record does."""
    either = Q(origin=code) | Q(destination=code)
    return Link.current().filter(either).exists() or Srt.current().filter(either).exists()


def _ranked(text: str, which: Q) -> list[Candidate]:
    folded, code = names.fold(text), text.strip().upper()
    found = [
        Candidate(tiploc, name, max(names.likeness(folded, words), 0.99 * (tiploc == code)))
        for tiploc, (name, words) in _matching(which).items()
    ]
    return sorted(found, key=lambda one: (-one.score, one.tiploc))


def _matching(which: Q) -> dict[str, tuple[str, str]]:
    """Each TIPLOC's name and folded name. Bplan's is shown if both sources match."""
    found: dict[str, tuple[str, str]] = {}
    for rows in (Place.current(), CifPlace.current()):
        for tiploc, name, words in rows.filter(which).values_list("tiploc", "name", "words"):
            found.setdefault(tiploc, (name, words))
    return found
