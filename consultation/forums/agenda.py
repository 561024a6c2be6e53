"""What is on a forum's agenda, in what order, and what returns to it from earlier meetings.

The callers lock the route and hold the transaction.
"""

from collections.abc import Mapping, Sequence

from django.db.models import Q, QuerySet

from consultation.forums.models import Item, Meeting
from consultation.procedures.table import CLOSED, WITHDRAWN
from proposals.models import Proposal
from rulebook.models import Route
from tprflow.errors import Refused, Stale


def discussable(route: Route, meeting: Meeting | None = None) -> QuerySet[Proposal]:
    """Open proposals that every participant can read, and any on this agenda already."""
    is_open = ~Q(case__stage_key__in=[CLOSED.key, WITHDRAWN.key])
    listed = Q(
        pk__in=Item.objects.filter(meeting=meeting).exclude(proposal=None).values("proposal")
    )
    shared = Proposal.objects.filter(route=route, shared__isnull=False)
    return shared.filter(is_open | listed).select_related("shared").order_by("serial")


def set_items(meeting: Meeting, proposals: Sequence[Proposal], titles: Sequence[str]) -> None:
    """Items that stay keep their places and new ones go last. A deferred item always stays."""
    if not set(proposals) <= set(discussable(meeting.route, meeting)):
        raise Refused(
            "Only this route's open, notified proposals can be listed.", field="proposals"
        )
    if any(len(title) > 300 for title in titles):
        raise Refused("An item's title has at most 300 characters.", field="other_items")
    before = list(meeting.items.all())
    others = [_item(meeting, None, title) for title in dict.fromkeys(titles)]
    wanted = [*(_item(meeting, one, "") for one in proposals), *others]
    for item in before:
        if item not in wanted and not item.deferred_from_id:
            if item.minutes:
                raise Refused(f"“{item}” has minutes, so it stays on the agenda.")
            item.delete()
    ordered = dict.fromkeys([*(one for one in before if one.pk), *wanted])
    as_typed = iter(others)
    _number([next(as_typed) if item in others else item for item in ordered])


def set_order(meeting: Meeting, places: Mapping[int, int]) -> None:
    """`places` is by item id. If two items want one place, the one that was moved gets it."""
    now = {item: place for place, item in enumerate(meeting.items.all(), start=1)}
    if places.keys() != {item.pk for item in now}:
        raise Stale("The agenda has changed since you opened this page. Check the order again.")
    _number(sorted(now, key=lambda item: (places[item.pk], places[item.pk] - now[item])))


def deferred(route: Route) -> list[Item]:
    """The items that issued minutes deferred, and that no later minutes have dealt with."""
    minuted = Item.objects.filter(meeting__route=route, meeting__minutes__isnull=False)
    latest = {}
    for item in minuted.select_related("meeting", "proposal__case"):
        latest[item.proposal_id or item.title] = item
    waiting = [one for one in latest.values() if one.outcome == Item.Outcome.DEFERRED]
    return [
        one
        for one in waiting
        if not one.proposal
        or (
            one.proposal.case.stage != WITHDRAWN
            and latest.get(_successor(one.proposal).pk, one) == one
        )
    ]


def bring_back(route: Route) -> list[Meeting]:
    """Put each deferred item on the next open meeting's agenda. Return the meetings that gain."""
    meetings = list(route.meetings.filter(minutes=None, cancelled_because=""))
    listed = Item.objects.filter(meeting__in=meetings)
    known = set(listed.values_list("pk", flat=True))
    listed.update(deferred_from=None)
    gained = []
    for old in deferred(route):
        if meeting := next((m for m in meetings if m.starts_at > old.meeting.starts_at), None):
            item = _item(meeting, old.proposal and _successor(old.proposal), old.title)
            item.deferred_from = old.meeting
            item.save()
            if item.pk not in known:
                gained.append(meeting)
    return list(dict.fromkeys(gained))


def _successor(proposal: Proposal) -> Proposal:
    """A proposal that was deferred to a later timetable returns under its new number."""
    follower = Proposal.objects.filter(follows=proposal, shared__isnull=False).first()
    return _successor(follower) if follower else proposal


def _item(meeting: Meeting, proposal: Proposal | None, title: str) -> Item:
    if proposal is None:
        return meeting.items.get_or_create(proposal=None, title=title)[0]
    defaults = {"title": f"{proposal}: {proposal.shared}"}
    return meeting.items.get_or_create(proposal=proposal, defaults=defaults)[0]


def _number(items: Sequence[Item]) -> None:
    for position, item in enumerate(items, start=1):
        item.position = position
    Item.objects.bulk_update(items, ["position"])
