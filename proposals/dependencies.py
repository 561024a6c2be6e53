"""Changes that cannot go into a book without another change.

A rule cannot name a timing point that is still only proposed, and a restrictive-aspect rule cannot
be the only one at its place (1.2.10).
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Q

from proposals import cautions, locations
from proposals.models import Change
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Edition, Route
from rulebook.network.names import fold

_GEOGRAPHY = "2.1"  # the section that lists the timing points
_DECLARATION = re.compile(
    r"(?:^|\. )([^.]{1,300}?) (?:is|are|becomes?) (?:an? |new |mandatory |conditional )*"
    r"timing points?"
)


@dataclass(frozen=True)
class Edit:
    """What a change would do to a book. `entry_id` is None for a new entry or a running time."""

    change: Change
    entry_id: int | None
    new: Content | None


@dataclass(frozen=True)
class Unmet:
    """A change that lacks something. Any one of the changes in `needs` would supply it."""

    change: Change
    reason: str
    needs: Sequence[Change] = ()


def unmet(route: Route, book: Edition | None, edits: Sequence[Edit]) -> list[Unmet]:
    """Find the edits that would lack something if all of them were made to this book."""
    return [*_timing_points(route, book, edits), *_lone_restrictive_rules(book, edits)]


def _timing_points(route: Route, book: Edition | None, edits: Sequence[Edit]) -> Iterator[Unmet]:
    naming = [(edit, name) for edit in edits for name in _newly_named(edit)]
    if not naming:
        return
    proposed = _proposed_points(route)
    added = {point for edit in edits for point in _points_listed(edit.new)}
    for edit, name in naming:
        point = fold(name)
        if point in proposed and point not in added and not _is_in_book(name, edit, book, edits):
            last = proposed[point][-1]
            reason = (
                f"it names {name}, which is not a timing point without change {last.number} of "
                f"{last.revision.proposal}"
            )
            yield Unmet(edit.change, reason, proposed[point])


def _newly_named(edit: Edit) -> list[str]:
    change = edit.change
    if edit.new is None or not edit.new.kind.is_row:
        return []
    if key := change.key:
        return [] if change.old else [key.origin, key.destination]
    before = {fold(name) for name in locations.names_in(change.old)} if change.old else set()
    return [name for name in locations.names_in(edit.new) if fold(name) not in before]


def _proposed_points(route: Route) -> dict[str, list[Change]]:
    """The submitted changes that add each timing point, oldest first."""
    submitted = Change.objects.filter(
        Q(content__section__startswith=_GEOGRAPHY) | Q(content__kind=Kind.TEXT.value),
        revision__proposal__route=route,
        revision__submitted_at__isnull=False,
    )
    found = defaultdict(list)
    for change in submitted.select_related("revision__proposal").order_by("pk"):
        for point in _points_listed(change.new) - _points_listed(change.old):
            found[point].append(change)
    return found


def _points_listed(content: Content | None) -> set[str]:
    """Find the timing points that a row of section 2.1, or a paragraph, declares."""
    if content and content.kind is Kind.ROW and f"{content.section}.".startswith(f"{_GEOGRAPHY}."):
        return {fold(re.sub(r"\([^)]*\)", "", content.cells[0]))}
    if content and content.kind is Kind.TEXT:
        lists = _DECLARATION.findall(content.cells[0])
        return {fold(name) for listed in lists for name in re.split(", | and ", listed)}
    return set()


def _is_in_book(name: str, edit: Edit, book: Edition | None, edits: Sequence[Edit]) -> bool:
    """Whether the book lists the point or, as it may be partial, names it in a similar rule."""
    touched = {one.entry_id for one in edits}
    mentions = editions.versions_in(book).filter(words__contains=editions.fold(name).split()[0])
    kept = [one.content for one in mentions if one.entry_id not in touched]
    alike = (one for one in kept if one.kind in (Kind.HEADWAY, edit.change.subject.kind))
    named = {fold(other) for one in alike for other in locations.names_in(one)}
    return fold(name) in named.union(*map(_points_listed, kept))


def _lone_restrictive_rules(book: Edition | None, edits: Sequence[Edit]) -> Iterator[Unmet]:
    touched = {edit.entry_id for edit in edits}
    for edit in edits:
        rule = edit.new
        if not (rule and cautions.is_restrictive(rule)):
            continue
        here = [one.content for one in editions.around(book, rule) if one.entry_id not in touched]
        here += [one.new for one in edits if one.new and one.new.place == rule.place]
        if all(cautions.is_restrictive(one) for one in here if one.kind is rule.kind):
            reason = (
                f"it is a restrictive-aspect {rule.kind.label}, and there would be none at "
                f"{rule.place_name} for the least restrictive aspect (1.2.10)"
            )
            yield Unmet(edit.change, reason)
