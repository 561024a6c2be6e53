"""Laying changes against a book: what each would alter, and whether it clashes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from django.db.models import QuerySet

from consultation.cases.models import Case, Outcome
from consultation.publishing.models import Amendment, Carry, Clearance
from proposals import cautions, dependencies
from proposals.models import Change
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, Placement, Route, Timetable
from rulebook.network import register
from tprflow.audit.log import digest
from tprflow.compiled import compiled

BookKey = tuple[Route, Timetable]  # which book
_History = dict[tuple[int, int], list[Amendment]]  # in one book, by a wish's identity


@dataclass(frozen=True)
class PendingChange:
    """That a book should say `new` (None deletes), or if not `adopted`, what it said before."""

    change: Change
    new: Content | None
    adopted: bool = True
    outcome: Outcome | None = None
    carry: Carry | None = None

    @classmethod
    def of(cls, outcome: Outcome) -> "PendingChange":
        return cls(outcome.change, outcome.new, outcome.is_adopted, outcome)

    @property
    def identity(self) -> tuple[int, int]:
        """The same through every revision of its proposal."""
        return (self.change.revision.proposal_id, self.change.number)


@dataclass(frozen=True)
class PlannedAmendment:
    pending: PendingChange
    timetable: Timetable
    entry_id: int | None
    expected: Content | None  # what the rule said when this was written, or was last published
    current: Content | None
    wanted: Content | None
    earlier: list[Amendment]  # of the same change, in this timetable
    is_cleared: bool = False
    lacks: str = ""  # why it cannot be published without a change that is not among these

    @property
    def wish(self) -> PendingChange:
        return self.pending

    @property
    def change(self) -> Change:
        return self.pending.change

    @property
    def case(self) -> Case:
        return self.change.revision.proposal.case

    @property
    def changes_nothing(self) -> bool:
        return cells(self.current) == cells(self.wanted)

    @property
    def is_drafted(self) -> bool:
        return bool(self.earlier) and self.earlier[-1].edition.kind == Edition.Kind.DRAFT

    @property
    def confirms_draft(self) -> bool:
        return self.is_drafted and self.pending.adopted and self.changes_nothing

    @property
    def in_force(self) -> Content | None:
        """What the rule says apart from any draft."""
        return self.earlier[0].old if self.is_drafted else self.current

    @property
    def clashes(self) -> bool:
        return cells(self.current) != cells(self.expected) and not self.is_cleared

    @property
    def is_decided(self) -> bool:
        """A ruling on the cycle's board is not a decision until the Final Rules are issued."""
        return bool(
            self.pending.carry or (self.pending.outcome and self.pending.outcome.decision_id)
        )

    @property
    def why_floor_is_unchecked(self) -> str:
        new = self.pending.new if self.pending.adopted else None
        return cautions.why_floor_is_unchecked(self.change, new)

    @property
    def state(self) -> str:
        return digest(
            [self.pending.identity, self.timetable.pk, cells(self.current), cells(self.wanted)]
        )

    @property
    def giving_way(self) -> str:
        """Names its being set aside for as long as a draft rule says what it says now."""
        return digest(["aside", self.state])


def cells(content: Content | None) -> tuple[str, ...] | None:
    return content.cells if content else None


def plan_for_book(
    route: Route, timetable: Timetable, wishes: Sequence[PendingChange]
) -> list[PlannedAmendment]:
    """The wishes that have any effect, each laid against the book as those before it leave it."""
    plan = plan_for_books({(route, timetable): wishes})[route, timetable]
    book = editions.current(route, timetable) or editions.standing(route, timetable)
    edits = [
        dependencies.Edit(planned.change, planned.entry_id, planned.wanted) for planned in plan
    ]
    lacking = {one.change: one.reason for one in dependencies.unmet(route, book, edits)}
    return [
        replace(planned, lacks=lacking.get(planned.change, ""))
        if planned.pending.adopted
        else planned
        for planned in plan
    ]


def plan_for_books(
    wanted: Mapping[BookKey, Sequence[PendingChange]],
) -> dict[BookKey, list[PlannedAmendment]]:
    """The same for several books, in a few queries. It does not work out what each item lacks."""
    wishes = [wish for own in wanted.values() for wish in own]
    histories, latest = _histories(wanted), editions.latest_for(wanted)
    entry_ids = {
        _entry_id(wish, histories[key].get(wish.identity, []))
        for key, own in wanted.items()
        for wish in own
    }
    placed = _placed([one for one in latest.values() if one], entry_ids - {None})
    books: dict[int | None, dict[object, Content | None]] = defaultdict(dict)
    for one in placed:
        books[one.edition_id][one.entry_id] = one.version.content
    srts = register.latest(wish.change.key for wish in wishes if wish.change.key)
    laid = {}
    for key, edition in latest.items():
        book = books[edition.pk if edition else None] | {
            key: one.content for key, one in srts.items()
        }
        laid[key] = _lay(key[1], wanted[key], histories[key], book)
    return laid


@compiled
def _placed(books: list[Edition], entry_ids: set[int | None]) -> QuerySet[Placement]:
    placed = Placement.objects.filter(edition__in=books, entry__in=entry_ids)
    return placed.select_related("version").order_by()


@compiled
def _amendments(proposal_ids: set[int]) -> QuerySet[Amendment]:
    amendments = Amendment.objects.filter(change__revision__proposal__in=proposal_ids)
    return amendments.select_related("change__revision", "edition__route", "edition__timetable")


def _lay(
    timetable: Timetable,
    wishes: Sequence[PendingChange],
    history: _History,
    book: dict[object, Content | None],
) -> list[PlannedAmendment]:
    # What this book already holds is put right first, so that the rest meet the true rule.
    ordered = sorted(wishes, key=lambda wish: (wish.identity not in history, wish.carry is None))
    entry_ids = [_entry_id(wish, history.get(wish.identity, [])) for wish in ordered]
    settled = cache(lambda: set(Clearance.objects.values_list("over", flat=True)))
    found = []
    for wish, entry_id in zip(ordered, entry_ids, strict=True):
        planned = _item(wish, timetable, entry_id, history.get(wish.identity, []), book)
        if planned.clashes and planned.giving_way in settled():
            continue
        if _has_effect(planned):
            found.append(
                replace(planned, is_cleared=planned.clashes and planned.state in settled())
            )
            if target := wish.change.key or entry_id:
                book[target] = planned.wanted
    return found


def _histories(wanted: Mapping[BookKey, Sequence[PendingChange]]) -> dict[BookKey, _History]:
    proposals = {wish.identity[0] for own in wanted.values() for wish in own}
    found: dict[BookKey, _History] = defaultdict(dict)
    for one in _amendments(proposals):
        history = found[one.edition.route, one.edition.timetable]
        history.setdefault((one.change.revision.proposal_id, one.change.number), []).append(one)
    return found


def _entry_id(wish: PendingChange, earlier: list[Amendment]) -> int | None:
    if wish.carry:
        return wish.carry.source.entry_id
    if earlier:
        return earlier[-1].entry_id
    return wish.change.base.entry_id if wish.change.base else None


def _item(
    wish: PendingChange,
    timetable: Timetable,
    entry_id: int | None,
    earlier: list[Amendment],
    book: dict[object, Content | None],
) -> PlannedAmendment:
    expected = earlier[-1].new if earlier else wish.change.old
    if wish.carry:
        expected = Content.from_dict(wish.carry.expected) if wish.carry.expected else None
    current = book.get(wish.change.key, expected) if wish.change.key else book.get(entry_id)
    wanted = wish.new if wish.adopted else earlier[0].old if earlier else current
    if wanted and current and len(wanted.cells) == len(current.cells):
        wanted = replace(current, cells=wanted.cells, seconds=wanted.seconds)  # where it now stands
    planned = PlannedAmendment(wish, timetable, entry_id, expected, current, wanted, earlier)
    if wish.change.key and planned.is_drafted and cells(current) == cells(earlier[0].old):
        return replace(planned, current=expected)  # a draft's SRTs are not in the register
    return planned


def _has_effect(planned: PlannedAmendment) -> bool:
    if not planned.pending.adopted and not planned.earlier:
        return False
    if planned.changes_nothing and (planned.pending.carry or not planned.pending.adopted):
        return False
    return planned.clashes or planned.confirms_draft or not planned.changes_nothing
