"""What a dossier covers: the cases, changes and forums that bear on a case, a place or a rule.

A scope holds only what its viewer may see, so whatever is built from it can be shown to them.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Model, Q, QuerySet

from consultation.cases import visibility
from consultation.cases.models import Case, Position
from consultation.forums.models import Item, Meeting
from consultation.publishing.models import Amendment
from consultation.tovr.models import MissingSrt
from proposals.models import Action, Change, Proposal, Revision
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, Entry, EntryVersion, Route
from rulebook.network import matches, names
from rulebook.srt import SrtKey
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed, Refused


@dataclass(frozen=True)
class Place:
    """A whole line of route, or one location on all the lines that it is printed under."""

    route: Route
    line: str = ""
    location: str = ""

    def __str__(self) -> str:
        return self.location or f"{self.line} {self.line_name}".strip()

    @cached_property
    def line_name(self) -> str:
        named = _versions(self.route).filter(line_of_route=self.line).exclude(line_name="")
        return named.values_list("line_name", flat=True).last() or ""

    @cached_property
    def locations(self) -> list[str]:
        if self.location:
            return [self.location]
        on_line = _versions(self.route).filter(line_of_route=self.line).exclude(location="")
        return list(on_line.values_list("location", flat=True).distinct())

    @cached_property
    def _timing_points(self) -> set[str]:
        """Its locations' names and TIPLOCs, since a running time may use either."""
        tiplocs = matches.confirmed(self.route, self.locations).values()
        return {names.fold(one) for group in (self.locations, *tiplocs) for one in group}

    def holds(self, content: Content) -> bool:
        if not self.location:
            return content.line_of_route == self.line
        if content.location:
            return names.fold(content.location) == names.fold(self.location)
        # Headways and allowances are printed by line, and name their locations in the row.
        return bool(content.line_of_route) and _mentions(" ".join(content.cells), self.location)

    def is_an_end_of(self, key: SrtKey) -> bool:
        return any(names.fold(one) in self._timing_points for one in (key.origin, key.destination))

    def is_touched_by(self, change: Change) -> bool:
        if key := change.key:
            return self.is_an_end_of(key)
        return any(self.holds(side) for side in (change.old, change.new) if side)


def find_place(route: Route, *, line: str = "", location: str = "") -> Place:
    """Find a place in the route's books, as they spell it. Proposals are not searched."""
    line, location = line.strip(), " ".join(location.split())
    if bool(line) == bool(location):
        raise Refused("Give either a line of route or a location.", field="line")
    column, field, noun = ("line_of_route", "line", "line of route")
    if location:
        column = field = noun = "location"
    wanted = names.fold(location or line.split()[0])
    for name in _versions(route).values_list(column, flat=True).distinct():
        if name and names.fold(name) == wanted:
            return Place(route, **{field: name})
    raise Refused(f"The {route} books have no {noun} “{location or line}”.", field=field)


@dataclass(frozen=True)
class Scope:
    viewer: User
    route: Route
    changes: list[Change]
    unchanged: list[Position]  # positions on rules that Draft Rules left alone
    whole_cases: Collection[Case] = ()  # the cases of which everything is included
    place_names: Collection[str] = ()  # a forum item is included if its title has one of these

    @cached_property
    def proposals(self) -> set[int]:
        return {change.revision.proposal_id for change in self.changes}

    @cached_property
    def cases(self) -> list[Case]:
        """Every case that is touched on, and the route cycles that its proposals went through."""
        objected_in = [one.response.consultee.round.case_id for one in self.unchanged]
        members = Case.objects.cycle_proposals().filter(proposal__in=self.proposals)
        cycles = self.route.cases.route_cycles().filter(timetable__in=members.values("timetable"))
        cycle_ids = cycles.values_list("pk", flat=True)
        found = visibility.cases(self.viewer).filter(
            Q(pk__in=[*objected_in, *(case.pk for case in self.whole_cases), *cycle_ids])
            | Q(proposal__in=self.proposals)
        )
        found = found.select_related("proposal", "organisation", "timetable", "route")
        return list(found.order_by("timetable__year", "timetable__period", "pk"))

    @cached_property
    def amendments(self) -> list[Amendment]:
        found = Amendment.objects.filter(change__in=self.changes)
        return list(found.select_related("edition__route", "edition__timetable", "outcome"))

    @cached_property
    def editions(self) -> list[Edition]:
        issued = {one.pk for case in self.cases for one in case.kind.editions()}
        amended = {one.edition_id for one in self.amendments}
        return list(editions.for_route(self.route).filter(pk__in=issued | amended))

    @cached_property
    def items(self) -> list[Item]:
        held = Item.objects.filter(meeting__route=self.route)
        general = [
            pk
            for pk, title in held.filter(proposal=None).values_list("pk", "title")
            if any(_mentions(title, name) for name in self.place_names)
        ]
        return list(held.filter(Q(proposal__in=self.proposals) | Q(pk__in=general)))

    @cached_property
    def meetings(self) -> list[Meeting]:
        found = Meeting.objects.filter(pk__in={item.meeting_id for item in self.items})
        with_each = ("invitations__organisation", "actions__owner")
        return list(found.select_related("minutes__file").prefetch_related(*with_each))

    @property
    def subjects(self) -> list[Model]:
        """The rows that its events and messages are filed under."""
        return [*(case.subject for case in self.cases), *self.editions, *self.meetings]


def of_case(viewer: User, case: Case) -> Scope:
    """A case and any that it was carried from or to. A route cycle brings all its proposals."""
    require_visible(viewer, case)
    route = case.route
    linked = _chain(route.proposals.all(), case.proposal_id) if case.proposal_id else set()
    changes = _changes(viewer, route).filter(
        Q(revision__proposal__in=linked) | Q(revision__proposal__case__in=case.kind.members())
    )
    unchanged = _on_unchanged(viewer, route).filter(response__consultee__round__case=case)
    rules = [change.subject for change in changes if not change.srt]
    place_names = {name for one in rules for name in (one.line_of_route, one.location) if name}
    whole = visibility.cases(viewer).filter(pk__in=_chain(route.cases.all(), case.pk))
    return Scope(viewer, route, list(changes), list(unchanged), list(whole), place_names)


def of_place(viewer: User, place: Place) -> Scope:
    changes = list(filter(place.is_touched_by, _changes(viewer, place.route).iterator()))
    positions = _on_unchanged(viewer, place.route)
    unchanged = [one for one in positions if one.unchanged and place.holds(one.unchanged.content)]
    place_names = [name for name in (place.line, *place.locations) if name]
    requests = visibility.cases(viewer).filter(route=place.route)
    missing = MissingSrt.objects.filter(tovr__case__in=requests).select_related("tovr__case")
    tovrs = {one.tovr.case for one in missing if place.is_an_end_of(one.key)}
    return Scope(viewer, place.route, changes, unchanged, tovrs, place_names)


def of_entry(viewer: User, entry: Entry) -> Scope:
    """A change that adds a rule names no entry, so it is found through the entry's amendments."""
    wanted = Q(base__entry=entry)
    additions = Change.objects.filter(amendments__entry=entry, action=Action.ADD)
    for proposal_id, number in set(additions.values_list("revision__proposal", "number")):
        linked = _chain(entry.route.proposals.all(), proposal_id)
        wanted |= Q(revision__proposal__in=linked, number=number, action=Action.ADD)
    changes = _changes(viewer, entry.route).filter(wanted)
    unchanged = _on_unchanged(viewer, entry.route).filter(unchanged__entry=entry)
    return Scope(viewer, entry.route, list(changes), list(unchanged))


def require_visible(viewer: User, case: Case) -> None:
    if not visibility.can_see(viewer, case):
        raise NotAllowed("That case is not open to you.")


def _changes(viewer: User, route: Route) -> QuerySet[Change]:
    """The changes in every submitted revision that the viewer may read."""
    submitted = Revision.objects.filter(proposal__route=route).exclude(submitted_at=None)
    if viewer.is_operator:
        submitted = submitted.filter(
            Q(shared_at__isnull=False) | Q(proposal__organisation=viewer.organisation_id)
        )
    found = Change.objects.filter(revision__in=submitted)
    related = found.select_related("revision__proposal__organisation")
    return related.order_by("revision__proposal__serial", "revision__number", "number")


def _on_unchanged(viewer: User, route: Route) -> QuerySet[Position]:
    cases = visibility.cases(viewer).filter(route=route)
    found = Position.objects.filter(response__consultee__round__case__in=cases)
    return found.exclude(unchanged=None).select_related("unchanged", "response__consultee__round")


def _chain(among: QuerySet[Proposal] | QuerySet[Case], first: int) -> set[int]:
    """The ids of a proposal or case and of all those before and after it, through `follows`."""
    links = [(pk, earlier) for pk, earlier in among.values_list("pk", "follows") if earlier]
    found: set[int] = set()
    for pairs in (links, [(earlier, later) for later, earlier in links]):
        reached = {first}
        while more := {to for start, to in pairs if start in reached} - reached:
            reached |= more
        found |= reached
    return found


def _mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(names.fold(name))}(?!\w)", names.fold(text)))


def _versions(route: Route) -> QuerySet[EntryVersion]:
    return EntryVersion.objects.filter(entry__route=route)
