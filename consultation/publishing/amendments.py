"""Working out what pending changes would do to a book, and whether any of them clashes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from consultation.cases.dates import timetables
from consultation.cases.models import Case, Outcome
from consultation.publishing.models import Amendment, Carry, Clearance
from proposals import cautions, dependencies
from proposals.models import Change
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, Placement, Route, Timetable
from rulebook.network import register
from tprflow.audit.log import digest

BookKey = tuple[Route, Timetable]
_Rules = dict[object, Content | None]  # what a book says, by entry id or SRT key


@dataclass(frozen=True)
class PendingChange:
    """A change that is waiting to be published.

    If it is `adopted`, the rule is to say `new`, and None deletes the rule. Otherwise the rule goes
    back to what it said before the change was first published.
    """

    change: Change
    new: Content | None
    adopted: bool = True
    outcome: Outcome | None = None
    carry: Carry | None = None

    @classmethod
    def from_outcome(cls, outcome: Outcome) -> "PendingChange":
        return cls(outcome.change, outcome.new, outcome.is_adopted, outcome)


@dataclass(frozen=True)
class PlannedAmendment:
    """What one pending change would do to one book. A list of them is an edition's plan."""

    pending: PendingChange
    timetable: Timetable
    entry_id: int | None
    expected: Content | None  # what the rule said when this was written, or was last published
    current: Content | None
    wanted: Content | None
    earlier: list[Amendment]  # of the same change, in this timetable
    is_cleared: bool = False  # someone has chosen to publish it despite a clash
    lacks: str = ""  # why it cannot be published without a change that is not in the plan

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
    def before_draft(self) -> Content | None:
        """What the rule says if the Draft Rules' version of this change is ignored."""
        return self.earlier[0].old if self.is_drafted else self.current

    @property
    def clashes(self) -> bool:
        return cells(self.current) != cells(self.expected) and not self.is_cleared

    @property
    def has_effect(self) -> bool:
        if not self.pending.adopted:
            return bool(self.earlier) and not self.changes_nothing
        if self.changes_nothing:
            return not self.pending.carry and (self.clashes or self.confirms_draft)
        return True

    @property
    def is_decided(self) -> bool:
        """A ruling on the cycle's board is not a decision until the Final Rules are issued."""
        outcome = self.pending.outcome
        return bool(self.pending.carry or (outcome and outcome.decision_id))

    @property
    def has_missed_timetable(self) -> bool:
        return timetables.span_of(self.timetable.order).has_ended

    @property
    def why_floor_is_unchecked(self) -> str:
        new = self.pending.new if self.pending.adopted else None
        return cautions.why_floor_is_unchecked(self.change, new)

    @property
    def state(self) -> str:
        """A digest of the clash as it stands. A `Clearance` stores it to let the change through."""
        texts = (cells(self.current), cells(self.wanted))
        return digest([identity(self.change), self.timetable.pk, *texts])

    @property
    def giving_way(self) -> str:
        """The digest that a `Clearance` stores to hold the change back while the clash lasts."""
        return digest(["aside", self.state])


def identity(change: Change) -> tuple[int, int]:
    """Identify a change through every revision of its proposal."""
    return (change.revision.proposal_id, change.number)


def cells(content: Content | None) -> tuple[str, ...] | None:
    return content.cells if content else None


def plan_for_book(
    route: Route, timetable: Timetable, changes: Sequence[PendingChange]
) -> list[PlannedAmendment]:
    """Plan one book's amendments, and note any that depends on a change that is left out."""
    plan = plan_for_books({(route, timetable): changes})[route, timetable]
    book = editions.latest(route, timetable) or editions.base_for(route, timetable)
    edits = [dependencies.Edit(one.change, one.entry_id, one.wanted) for one in plan]
    lacking = {one.change: one.reason for one in dependencies.unmet(route, book, edits)}
    return [
        replace(one, lacks=lacking.get(one.change, "")) if one.pending.adopted else one
        for one in plan
    ]


def plan_for_books(
    waiting: Mapping[BookKey, Sequence[PendingChange]],
) -> dict[BookKey, list[PlannedAmendment]]:
    """Plan several books in a fixed number of queries. Dependencies are not checked."""
    changes = [pending.change for own in waiting.values() for pending in own]
    published = _published(changes)
    latest = editions.latest_for(waiting)
    entry_ids = {
        _entry_id(pending, published[book, identity(pending.change)])
        for book, own in waiting.items()
        for pending in own
    }
    books = [one for one in latest.values() if one]
    placements = Placement.objects.filter(edition__in=books, entry__in=entry_ids)
    entries: dict[int | None, _Rules] = defaultdict(dict)
    for one in placements.select_related("version"):
        entries[one.edition_id][one.entry_id] = one.version.content
    registered = register.latest(change.key for change in changes if change.key)
    srts: _Rules = {key: one.content for key, one in registered.items()}
    clearances = set(Clearance.objects.values_list("over", flat=True))
    plans = {}
    for book, edition in latest.items():
        histories = [(one, published[book, identity(one.change)]) for one in waiting[book]]
        rules = entries[edition.pk if edition else None] | srts
        plans[book] = _plan(book[1], histories, rules, clearances)
    return plans


def _published(changes: Sequence[Change]) -> dict[tuple[BookKey, object], list[Amendment]]:
    """Find where these changes have been published already, by book and `identity`."""
    amendments = Amendment.objects.filter(
        change__revision__proposal__in={change.revision.proposal_id for change in changes}
    ).select_related("change__revision", "edition__route", "edition__timetable")
    found: dict[tuple[BookKey, object], list[Amendment]] = defaultdict(list)
    for one in amendments:
        found[(one.edition.route, one.edition.timetable), identity(one.change)].append(one)
    return found


def _plan(
    timetable: Timetable,
    histories: list[tuple[PendingChange, list[Amendment]]],
    rules: _Rules,
    clearances: set[str],
) -> list[PlannedAmendment]:
    """Apply the changes to `rules` in turn, so that two changes to one rule clash."""
    plan = []
    # Changes that the book already holds are put right first, so that the rest meet the true rule.
    for pending, earlier in sorted(histories, key=lambda pair: (not pair[1], not pair[0].carry)):
        planned = _compare(pending, timetable, earlier, rules)
        if planned.has_effect and not (planned.clashes and planned.giving_way in clearances):
            plan.append(
                replace(planned, is_cleared=planned.clashes and planned.state in clearances)
            )
            if target := pending.change.key or planned.entry_id:
                rules[target] = planned.wanted
    return plan


def _entry_id(pending: PendingChange, earlier: list[Amendment]) -> int | None:
    if pending.carry:
        return pending.carry.source.entry_id
    if earlier:
        return earlier[-1].entry_id
    return pending.change.base.entry_id if pending.change.base else None


def _compare(
    pending: PendingChange, timetable: Timetable, earlier: list[Amendment], rules: _Rules
) -> PlannedAmendment:
    entry_id, srt_key = _entry_id(pending, earlier), pending.change.key
    expected = earlier[-1].new if earlier else pending.change.old
    if pending.carry:
        expected = Content.from_dict(pending.carry.expected) if pending.carry.expected else None
    current = rules.get(srt_key, expected) if srt_key else rules.get(entry_id)
    wanted = pending.new if pending.adopted else earlier[0].old if earlier else current
    if wanted and current and len(wanted.cells) == len(current.cells):
        wanted = replace(current, cells=wanted.cells, seconds=wanted.seconds)  # keep its headings
    planned = PlannedAmendment(pending, timetable, entry_id, expected, current, wanted, earlier)
    if srt_key and planned.is_drafted and cells(current) == cells(earlier[0].old):
        return replace(planned, current=expected)  # a draft's SRTs are not in the register
    return planned
