"""A location or a line of route, and whether a rule or a running time belongs to it."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Model, Q, QuerySet

from consultation.cases.models import Case, Position
from consultation.forums.models import Item, Meeting
from consultation.procedures.cycle import CYCLE_PROPOSAL, ROUTE_CYCLE
from consultation.publishing.models import Amendment
from consultation.tovr.models import MissingSrt
from proposals.models import Action, Change, Proposal, Revision
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, Entry, EntryVersion, Route
from rulebook.network import matches, names
from rulebook.srt import SrtKey
from tprflow.accounts.models import User
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed, Refused


@dataclass(frozen=True)
class Place:
    """A location on whatever lines it is printed under, or else a whole line."""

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
        """A running time's ends are names or TIPLOCs."""
        tiplocs = matches.confirmed(self.route, self.locations).values()
        return {names.fold(one) for group in (self.locations, *tiplocs) for one in group}

    def holds(self, content: Content) -> bool:
        if not self.location:
            return content.line_of_route == self.line
        if content.location:
            return names.fold(content.location) == names.fold(self.location)
        # Headways and allowances are printed by line, and name their locations in the row.
        return bool(content.line_of_route) and mentions(" ".join(content.cells), self.location)

    def is_an_end_of(self, key: SrtKey) -> bool:
        return any(names.fold(one) in self._timing_points for one in (key.origin, key.destination))

    def is_touched_by(self, change: Change) -> bool:
        if key := change.key:
            return self.is_an_end_of(key)
        return any(self.holds(side) for side in (change.old, change.new) if side)


def find_place(route: Route, *, line: str = "", location: str = "") -> Place:
    """In the books' own spelling. A place that only a proposal names yet is not found."""
    line, location = line.strip(), " ".join(location.split())
    if bool(line) == bool(location):
        raise Refused("Give either a line of route or a location.", field="line")
    column = "location" if location else "line_of_route"
    known = _versions(route).exclude(**{column: ""}).values_list(column, flat=True).distinct()
    wanted = names.fold(location or line.split()[0])
    if not (found := next((one for one in known if names.fold(one) == wanted), None)):
        noun = "location" if location else "line of route"
        raise Refused(
            f"The {route} books have no {noun} “{location or line}”.",
            field="location" if location else "line",
        )
    return Place(route, location=found) if location else Place(route, line=found)


def mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(names.fold(name))}(?!\w)", names.fold(text)))


def _versions(route: Route) -> QuerySet[EntryVersion]:
    return EntryVersion.objects.filter(entry__route=route)


# Which cases, changes and forums bear on a subject. Only what the viewer may see gets in.


@dataclass(frozen=True)
class Scope:
    """`whole` are the cases that count in full. Of others, only `changes` and `unchanged` do."""

    viewer: User
    route: Route
    changes: list[Change]
    unchanged: list[Position]  # on rules that Draft Rules left alone
    whole: Collection[Case] = ()
    names: Collection[str] = ()  # a forum's item with one of these in its title is about it

    @cached_property
    def proposals(self) -> list[Proposal]:
        return list(dict.fromkeys(change.revision.proposal for change in self.changes))

    @cached_property
    def cases(self) -> list[Case]:
        """With the revisions of the route that the proposals went through."""
        objected = [one.response.consultee.round.case_id for one in self.unchanged]
        named = [*objected, *(case.pk for case in self.whole)]
        return _cases(self.viewer, self.route, self.proposals, named)

    @cached_property
    def amendments(self) -> list[Amendment]:
        return _amendments(self.changes)

    @cached_property
    def editions(self) -> list[Edition]:
        revised = [case.timetable_id for case in self.cases if case.procedure == ROUTE_CYCLE]
        amended = {one.edition_id for one in self.amendments}
        issued = (Edition.Kind.DRAFT, Edition.Kind.FINAL)
        return [
            one
            for one in editions.every(self.route)
            if one.pk in amended or (one.timetable_id in revised and one.kind in issued)
        ]

    @cached_property
    def items(self) -> list[Item]:
        held = Item.objects.filter(meeting__route=self.route)
        general = [
            pk
            for pk, title in held.filter(proposal=None).values_list("pk", "title")
            if any(mentions(title, name) for name in self.names)
        ]
        return list(held.filter(Q(proposal__in=self.proposals) | Q(pk__in=general)))

    @cached_property
    def meetings(self) -> list[Meeting]:
        found = Meeting.objects.filter(pk__in={item.meeting_id for item in self.items})
        with_each = ("invitations__organisation", "actions__owner")
        return list(found.select_related("minutes__file").prefetch_related(*with_each))

    @property
    def subjects(self) -> list[Model]:
        """What its events and messages are filed under."""
        return [*(case.subject for case in self.cases), *self.editions, *self.meetings]


@compiled
def _cases(
    viewer: User, route: Route, proposals: list[Proposal], named: list[int]
) -> QuerySet[Case]:
    cycles = Case.objects.filter(proposal__in=proposals, procedure_key=CYCLE_PROPOSAL.key).values(
        "timetable"
    )
    found = Case.objects.visible_to(viewer).filter(
        Q(pk__in=named)
        | Q(proposal__in=proposals)
        | Q(procedure_key=ROUTE_CYCLE.key, route=route, timetable__in=cycles)
    )
    related = found.select_related("proposal", "organisation", "timetable", "route")
    return related.order_by("timetable__year", "timetable__period", "pk")


@compiled
def _amendments(changes: list[Change]) -> QuerySet[Amendment]:
    found = Amendment.objects.filter(change__in=changes)
    return found.select_related("edition__route", "edition__timetable", "outcome")


def require_open(viewer: User, case: Case) -> None:
    if not case.is_visible_to(viewer):
        raise NotAllowed("That case is not open to you.")


def of_case(viewer: User, case: Case) -> Scope:
    """With any that it was carried from or to. A revision comes with all of its proposals."""
    require_open(viewer, case)
    if case.procedure == ROUTE_CYCLE:
        members = Proposal.objects.filter(
            route=case.route, timetable=case.timetable, case__procedure_key=CYCLE_PROPOSAL.key
        )
        wanted = set(members.values_list("pk", flat=True))
    else:
        wanted = _chain(case.route.proposals.all(), case.proposal_id) if case.proposal_id else set()
    changes = list(_changes(viewer, case.route).filter(revision__proposal__in=wanted))
    unchanged = _on_unchanged(viewer, case.route).filter(response__consultee__round__case=case)
    printed = [change.subject for change in changes if not change.srt]
    names = {name for one in printed for name in (one.line_of_route, one.location) if name}
    whole = Case.objects.visible_to(viewer).filter(pk__in=_chain(case.route.cases.all(), case.pk))
    return Scope(viewer, case.route, changes, list(unchanged), list(whole), names)


def of_place(viewer: User, place: Place) -> Scope:
    changes = list(filter(place.is_touched_by, _changes(viewer, place.route).iterator()))
    unchanged = [
        one
        for one in _on_unchanged(viewer, place.route)
        if one.unchanged and place.holds(one.unchanged.content)
    ]
    names = [name for name in (place.line, *place.locations) if name]
    requests = Case.objects.visible_to(viewer).filter(route=place.route)
    lacked = MissingSrt.objects.filter(tovr__case__in=requests).select_related("tovr__case")
    tovrs = {one.tovr.case for one in lacked if place.is_an_end_of(one.key)}
    return Scope(viewer, place.route, changes, unchanged, tovrs, names)


def of_entry(viewer: User, entry: Entry) -> Scope:
    """A proposal to add a rule names no entry, so it is found from the edition that took it in."""
    changes = _changes_to(viewer, entry)
    for proposal_id, number in set(_additions(entry)):
        chain = _chain(entry.route.proposals.all(), proposal_id)
        changes += _changes(viewer, entry.route).filter(
            revision__proposal__in=chain, number=number, action=Action.ADD
        )
    changes = sorted(set(changes), key=_as_listed)
    return Scope(viewer, entry.route, changes, _positions_on(viewer, entry))


def _as_listed(change: Change) -> tuple[int | None, int, int]:
    return (change.revision.proposal.serial, change.revision.number, change.number)


@compiled
def _changes_to(viewer: User, entry: Entry) -> QuerySet[Change]:
    return _changes(viewer, entry.route).filter(base__entry=entry)


@compiled
def _additions(entry: Entry) -> QuerySet[Change, tuple[int, int]]:
    added = Change.objects.filter(amendments__entry=entry, action=Action.ADD)
    return added.values_list("revision__proposal", "number")


@compiled
def _positions_on(viewer: User, entry: Entry) -> QuerySet[Position]:
    return _on_unchanged(viewer, entry.route).filter(unchanged__entry=entry)


def _changes(viewer: User, route: Route) -> QuerySet[Change]:
    """Those of every submitted revision that the viewer may read. A draft is not on the record."""
    submitted = Revision.objects.filter(proposal__route=route).exclude(submitted_at=None)
    if viewer.is_operator:
        submitted = submitted.filter(
            Q(shared_at__isnull=False) | Q(proposal__organisation=viewer.organisation_id)
        )
    found = Change.objects.filter(revision__in=submitted)
    related = found.select_related("revision__proposal__organisation")
    return related.order_by("revision__proposal__serial", "revision__number", "number")


def _on_unchanged(viewer: User, route: Route) -> QuerySet[Position]:
    cases = Case.objects.visible_to(viewer).filter(route=route)
    found = Position.objects.filter(response__consultee__round__case__in=cases)
    return found.exclude(unchanged=None).select_related("unchanged", "response__consultee__round")


def _chain(among: QuerySet[Proposal] | QuerySet[Case], first: int) -> set[int]:
    """The ids of one, of those that it follows, and of those that follow it."""
    links = [(pk, earlier) for pk, earlier in among.values_list("pk", "follows") if earlier]
    found: set[int] = set()
    for pairs in (links, [(earlier, later) for later, earlier in links]):
        reached = {first}
        while more := {to for start, to in pairs if start in reached} - reached:
            reached |= more
        found |= reached
    return found
