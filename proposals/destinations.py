"""The books, timetables and drafts that a person's changes can go to."""

from collections.abc import Iterable, Sequence

from django.db.models import Q, QuerySet

from proposals import outlooks
from proposals.current_rules import CurrentRules
from proposals.models import Change, Proposal, Revision
from proposals.outlooks import Outlook
from rulebook import editions
from rulebook.models import Edition, Entry, EntryVersion, Timetable
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.errors import Refused


def books_for(actor: User) -> list[Edition]:
    """The newest rules of each route that this person can propose a change to.

    What Draft Rules say is only proposed, so they do not count.
    """
    found = Edition.objects.select_related("route", "timetable").exclude(kind=Edition.Kind.DRAFT)
    found = found if actor.is_operator else found.filter(route__planners=actor)
    return sorted({one.route_id: one for one in found}.values(), key=lambda one: one.route.name)


def book_holding(entry: Entry) -> Edition:
    """Find the newest edition that has this entry, preferring any other to Draft Rules."""
    holding = editions.for_route(entry.route).filter(placements__entry=entry)
    if book := holding.exclude(kind=Edition.Kind.DRAFT).last() or holding.last():
        return book
    raise Refused("This rule is no longer in any rule book.")


def written_against(book: Edition, version: EntryVersion) -> tuple[Edition, EntryVersion]:
    """Return the edition and version that a change to this rule should start from.

    They are the ones given, unless the book is Draft Rules or its timetable has ended.
    """
    if book.kind == Edition.Kind.DRAFT:
        instead = editions.base_for(book.route, book.timetable)
    elif outlooks.for_timetable(book.timetable).has_ended:
        instead = book_holding(version.entry)
    else:
        return book, version
    found = editions.versions_in(instead).filter(entry=version.entry_id).first()
    if not (instead and found):
        raise Refused("This rule is only proposed. To change it, respond to the Draft Rules.")
    return instead, found


def timetable_for(book: Edition, changes: Sequence[Change]) -> Timetable:
    """Choose the timetable for a new proposal, which is normally the book's own.

    If that has ended, it is the next with a book or a cycle in which these rules are unchanged.
    Failing that it is the running timetable, which still uses the old book.
    """
    own = outlooks.for_timetable(book.timetable)
    if not own.has_ended:
        return book.timetable
    for outlook in unended(Timetable.objects.all()):
        if outlook.has_book_or_cycle(book.route):
            current_rules = CurrentRules(editions.base_for(book.route, outlook.timetable), changes)
            if not any(map(current_rules.has_moved, changes)):
                return outlook.timetable
    year, period = own.running
    return Timetable.objects.get_or_create(year=year, period=period)[0]


def outlooks_for(proposal: Proposal) -> list[Outlook]:
    """List the timetables to offer: the proposal's own, and those that have not ended."""
    others = unended(timetables_for(proposal).exclude(pk=proposal.timetable_id))
    return sorted(
        [outlooks.for_timetable(proposal.timetable), *others], key=lambda one: one.first_day
    )


def timetables_for(proposal: Proposal) -> QuerySet[Timetable]:
    """Return the first timetable in which its route has an edition, and all later ones."""
    printed = (one.timetable.order for one in editions.for_route(proposal.route))
    year, period = min([proposal.timetable.order, *printed])
    return Timetable.objects.filter(Q(year__gt=year) | Q(year=year, period__gte=period))


def drafts_for(actor: User) -> QuerySet[Revision]:
    """The drafts that this person can edit, newest first."""
    own = Revision.objects.filter(
        submitted_at=None, proposal__organisation=actor.organisation_id, proposal__discarded=False
    )
    own = own if actor.is_operator else own.filter(proposal__route__planners=actor)
    return own.order_by("-pk")


def unended(timetables: Iterable[Timetable]) -> list[Outlook]:
    recent = (one for one in timetables if one.year >= clock.today().year)  # older ones have ended
    return [outlook for outlook in map(outlooks.for_timetable, recent) if not outlook.has_ended]
