"""Checking that an SRT's spare time is used to cover short dwells only once (1.8.12).

A dwell claims that time by the paragraph that records the dependency in the book (1.8.13).
"""

import re
from collections.abc import Iterator

from django.db.models import F, Q

from proposals.models import Change, Proposal
from rulebook import editions
from rulebook.content import Kind

# Submitted changes that no longer await publication. Whoever runs the procedures adds to it.
closed: list[Q] = []

_PHRASE = "of spare running time in "


def clashes(proposal: Proposal, changes: list[Change]) -> Iterator[tuple[Change, str]]:
    """Each change that claims a link which something else has claimed, with why."""
    if not (claiming := [change for change in changes if _links(change)]):
        return
    elsewhere = [*_in_the_book(proposal, changes), *_in_other_proposals(proposal)]
    for change in claiming:
        for link in _links(change):
            if holder := next((who for who, text in elsewhere if _names(text, link)), None):
                advice = "Each SRT can be used once only (1.8.12)."
                yield change, f"{link} is already an offset in {holder}. {advice}"
        elsewhere.append((f"change {change.number}", _claim(change)))


def disturbed(proposal: Proposal, changes: list[Change]) -> Iterator[tuple[Change, str]]:
    """Each change to an SRT that a published dwell relies on."""
    claims = _in_the_book(proposal, changes) if any(change.srt for change in changes) else []
    for change in changes:
        for holder, text in claims:
            if (key := change.key) and _names(text, key.link):
                yield change, f"a dwell in {holder} relies on this running time (1.8.13)."


def _links(change: Change) -> list[str]:
    """Return the links that a change claims, from its calculation or else from its wording."""
    text = _claim(change)
    calculated = (change.calculation or {}).get("offset_srts", [])
    return [link for link in calculated if _names(text, link)] or _listed(text)


def _claim(change: Change) -> str:
    if change.srt or not (new := change.new) or new.kind is not Kind.TEXT:
        return ""
    return _listing_in(new.cells[0])


def _listing_in(paragraph: str) -> str:
    return " ".join(paragraph.split()).partition(_PHRASE)[2].partition(". That time")[0]


def _listed(text: str) -> list[str]:
    return [link for link in re.split(", | and ", text) if link]


def _names(text: str, link: str) -> bool:
    return bool(re.search(rf"(^|, | and ){re.escape(_fold(link))}(, | and |\.?$)", _fold(text)))


def _fold(text: str) -> str:
    """`Ely - March` and `ELY to March` are one link."""
    return re.sub(r" ?[-–—>]+ ?", " to ", editions.fold(text))


def _in_the_book(proposal: Proposal, changes: list[Change]) -> list[tuple[str, str]]:
    replaced = [change.base.entry_id for change in changes if change.base]
    books = {
        editions.base_for(proposal.route, proposal.timetable),
        editions.for_route(proposal.route).last(),
    }
    return [
        (f"{book}, at {version.content.place_name}", _listing_in(version.cells[0]))
        for book in books
        for version in editions.versions_in(book)
        .filter(kind=Kind.TEXT, words__contains=_PHRASE)
        .exclude(entry__in=replaced)
    ]


def _in_other_proposals(proposal: Proposal) -> Iterator[tuple[str, str]]:
    submitted = Change.objects.filter(
        revision=F("revision__proposal__current"),
        revision__proposal__route=proposal.route_id,
        content__kind=Kind.TEXT.value,
    ).exclude(revision__proposal=proposal)
    for condition in closed:
        submitted = submitted.exclude(pk__in=Change.objects.filter(condition))
    for change in submitted.select_related("revision__proposal"):
        other = change.revision.proposal
        is_open = change.revision.shared_at or other.shows_all_to(proposal.author)
        yield str(other) if is_open else "another submitted proposal", _claim(change)
