"""What has been decided and is not yet in a book."""

from dataclasses import dataclass, replace

from django.db.models import Exists, OuterRef, Q, QuerySet

from consultation.cases.follow_up import NOT_CARRIED
from consultation.cases.models import Case, Outcome, Result
from consultation.publishing.models import Amendment, Clearance
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, Route, Timetable
from rulebook.network import register
from tprflow.audit.log import digest


@dataclass(frozen=True)
class Item:
    outcome: Outcome
    entry_id: int | None
    expected: Content | None  # what the rule said when this was written, or was last published
    current: Content | None
    published: Amendment | None  # an earlier outcome of the same change, since overturned
    is_cleared: bool = False

    @property
    def case(self) -> Case:
        return self.outcome.decision.case

    @property
    def target(self) -> object:
        return self.outcome.change.key or self.entry_id

    @property
    def wanted(self) -> Content | None:
        """The decided wording, at the place where the entry now stands."""
        new = self.outcome.new
        if new and self.current and len(new.cells) == len(self.current.cells):
            return replace(self.current, cells=new.cells, seconds=new.seconds)
        return new

    @property
    def changes_nothing(self) -> bool:
        return _cells(self.current) == _cells(self.wanted)

    @property
    def clashes(self) -> bool:
        return _cells(self.current) != _cells(self.expected) and not self.is_cleared

    @property
    def state(self) -> str:
        return digest([self.outcome.pk, _cells(self.current)])


def outcomes() -> QuerySet[Outcome]:
    was_published = Exists(Amendment.objects.filter(outcome__change=OuterRef("change")))
    alters_a_book = Q(result__in=[Result.ACCEPT, Result.AMEND]) | was_published
    return Outcome.objects.filter(alters_a_book, NOT_CARRIED, superseded=False, is_settled=False)


def books() -> list[tuple[Route, Timetable, Edition | None, list[Item]]]:
    """Each route and timetable that has something waiting, with the edition that it would amend."""
    cases = Case.objects.filter(decision__outcomes__in=outcomes())
    pairs = {
        (case.route, case.proposal.timetable)
        for case in cases.select_related("route", "proposal__timetable")
    }
    found = [
        (route, timetable, editions.current(route, timetable), items(route, timetable))
        for route, timetable in sorted(pairs, key=lambda pair: (pair[0].name, pair[1].order))
    ]
    return [book for book in found if book[3]]


def items(route: Route, timetable: Timetable) -> list[Item]:
    rows = list(
        outcomes()
        .filter(decision__case__route=route, decision__case__proposal__timetable=timetable)
        .select_related("change__base", "change__revision", "decision__case__proposal", "appeal")
        .order_by("decision__case__proposal__serial", "change__number")
    )
    changes = [outcome.change for outcome in rows]
    earlier = Amendment.objects.filter(outcome__change__in=changes).select_related("outcome")
    published = {amendment.outcome.change_id: amendment for amendment in earlier}
    entry_ids = {c.pk: c.base.entry_id for c in changes if c.base}
    entry_ids |= {pk: one.entry_id for pk, one in published.items() if one.entry_id}
    book = editions.versions_in(editions.standing(route, timetable))
    contents = {one.entry_id: one.content for one in book.filter(entry__in=entry_ids.values())}
    srts = register.latest(change.key for change in changes if change.key)
    cleared = set(Clearance.objects.filter(outcome__in=rows).values_list("over", flat=True))
    found = []
    for outcome in rows:
        change, last = outcome.change, published.get(outcome.change_id)
        entry_id, expected = entry_ids.get(change.pk), last.new if last else change.old
        if change.key:
            current = srts[change.key].content if change.key in srts else expected
        else:
            current = contents.get(entry_id or 0)
        item = Item(outcome, entry_id, expected, current, last)
        if item.clashes or not item.changes_nothing:
            found.append(replace(item, is_cleared=item.state in cleared))
    return found


def _cells(content: Content | None) -> tuple[str, ...] | None:
    return content.cells if content else None
