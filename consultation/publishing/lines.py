"""An edition's differences as the commentary lists them, each with its cause."""

from dataclasses import dataclass, replace

from consultation.cases.models import Case, Result
from consultation.publishing.models import Amendment
from proposals import describing
from rulebook import editions, matching
from rulebook.content import Content, Difference
from rulebook.models import Edition, Placement
from rulebook.network import places
from rulebook.srt import SrtKey
from tprflow import wording


@dataclass(frozen=True)
class Line(Difference):
    noun: str
    old: Content | None
    new: Content | None
    footnotes: list[str]
    reason: str
    remark: str
    proposal: str
    title: str = "New sectional running times"
    confirms_draft: bool = False
    number: int = 0
    source: str = "Proposal"  # what `proposal` is the number of
    srt: SrtKey | None = None
    turn: str = ""  # what has become of the change, if this line does not make it as proposed
    reason_at: int = 0  # the number of an earlier line that gives the same reason

    @property
    def place(self) -> str:
        return " to ".join(self.subject.cells[:2]) if self.srt else self.subject.location

    @property
    def table(self) -> str:
        """The title of its table, unless that only says again what kind of rule it is."""
        title = self.subject.table
        return "" if title.lower().removesuffix("s") == self.noun else title

    @property
    def cells(self) -> list[tuple[str, str, str]]:
        """The heading, old form and new form of each cell. An SRT's first two are its `place`."""
        return list(describing.cells(self.old, self.new))[2 if self.srt else 0 :]

    @property
    def is_brief(self) -> bool:
        """Whether it fits in a sentence. Changed wording reads better with old above new."""
        changed = [(before, after) for _, before, after in self.cells if before != after]
        return all(len(text) <= describing.SHORT for pair in changed for text in pair)


def of(edition: Edition) -> list[Line]:
    """In the order of the book."""
    related = ("change__revision__proposal", "change__base", "outcome__decision", "outcome__appeal")
    amendments = list(edition.amendments.select_related(*related, "carried_from"))
    differing = {one.entry_id for one in editions.differences(edition.based_on, edition)}
    if not differing <= {one.entry_id for one in amendments}:
        raise AssertionError(f"{edition} differs from its base other than by its amendments")
    positions: dict[int | None, int] = {}
    for book in (edition.based_on, edition):
        amended = Placement.objects.filter(edition=book, entry__amendments__edition=edition)
        positions.update(amended.values_list("entry", "position"))
    in_draft = Amendment.objects.filter(edition=edition.based_on, edition__kind=Edition.Kind.DRAFT)
    drafted = set(in_draft.values_list("change__revision__proposal", "change__number"))
    amendments.sort(key=lambda one: positions.get(one.entry_id, 0))
    lines = [
        _line(edition, one, (one.change.revision.proposal_id, one.change.number) in drafted)
        for one in amendments
    ]
    lines += _agreed_for_requests(edition)
    names = places.names_on(line.srt for line in lines if line.srt)
    named = (_named(line, names) for line in lines)
    return sorted(named, key=lambda line: matching.section_order(line.subject.section))


def _named(line: Line, names: dict[str, str]) -> Line:
    if not (key := line.srt):
        return line
    old, new = (row and key.as_named_row(row.seconds, names) for row in (line.old, line.new))
    return replace(line, old=old, new=new)


def _agreed_for_requests(edition: Edition) -> list[Line]:
    cases = Case.objects.filter(srts__edition=edition).distinct().order_by("pk")
    return [
        Line(
            noun="sectional running time",
            old=None,
            new=srt.content,
            footnotes=[],
            reason="A Train Operator Variation Request needed it (National Rules 1.12).",
            remark=f"In force since {wording.day(srt.valid_from)}.",
            proposal=case.number,
            source="Request",
            srt=srt.key,
        )
        for case in cases
        for srt in case.srts.filter(edition=edition).order_by("pk")
    ]


def _line(edition: Edition, amendment: Amendment, was_drafted: bool) -> Line:
    change, outcome = amendment.change, amendment.outcome
    reason, remark = _cause(amendment, was_drafted)
    if edition.kind == Edition.Kind.FINAL and not was_drafted and not amendment.carried_from:
        remark += f" New in version {edition.version}: it was not in the Draft Rules."
    if change.would_be_below_floor(outcome.planning_s if outcome else change.planning_s):
        remark += " It is below the technical value."
    return Line(
        noun="sectional running time" if change.srt else change.subject.kind.label,
        old=amendment.old,
        new=amendment.new,
        footnotes=change.footnotes,
        reason=reason,
        remark=remark.strip(),
        proposal=change.revision.proposal.number,
        title=change.revision.title,
        turn=_turn(amendment, was_drafted),
        confirms_draft=amendment.confirms_draft,
        srt=change.key,
    )


def _turn(amendment: Amendment, was_drafted: bool) -> str:
    outcome = amendment.outcome
    if outcome and outcome.appeal:
        return "made as directed on appeal" if outcome.is_adopted else "reversed on appeal"
    return "taken out" if was_drafted and not (outcome and outcome.is_adopted) else ""


def _cause(amendment: Amendment, was_drafted: bool) -> tuple[str, str]:
    """The reason, and any remark on how the change came to be as it is."""
    change, outcome = amendment.change, amendment.outcome
    proposed = change.reason or change.revision.reason
    carried = f"Carried forward from {amendment.carried_from}." if amendment.carried_from else ""
    if outcome and (appeal := outcome.appeal):
        cited = "" if appeal.confidential else f", panel reference {appeal.reference}"
        done = "Directed" if outcome.is_adopted else "The change is reversed"
        return appeal.determination, f"{done} on appeal{cited}. {carried}"
    if carried:
        return proposed, carried
    if outcome is None:
        return "The change in the Draft Rules has been withdrawn." if was_drafted else proposed, ""
    decided = outcome.reasons or (outcome.decision.reasons if outcome.decision else "")
    if not outcome.is_adopted:
        return f"The change in the Draft Rules is {outcome.get_result_display().lower()}.", decided
    if outcome.result == Result.AMEND:
        return proposed, f"Amended after responses closed. {decided}"
    is_revised = was_drafted and not amendment.confirms_draft
    return proposed, "Revised since the Draft Rules." if is_revised else ""
