"""An edition's differences as the commentary lists them, each with its cause."""

from dataclasses import dataclass, replace

from consultation.cases.models import Case, Result
from consultation.publishing.models import Amendment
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
    rows = [row for line in lines if line.srt for row in (line.old, line.new) if row]
    names = places.names_of(end for row in rows for end in row.cells[:2])
    named = (
        replace(line, old=_named(line.old, names), new=_named(line.new, names))
        if line.srt
        else line
        for line in lines
    )
    return sorted(named, key=lambda line: matching.section_order(line.subject.section))


def _named(row: Content | None, names: dict[str, str]) -> Content | None:
    """An SRT's row starts with two TIPLOCs. Each stays beside its name, as names are shared."""
    if row is None:
        return None
    ends = row.cells[:2]
    both = (code if names[code] == code else f"{names[code]} ({code})" for code in ends)
    location = " to ".join(names[code] for code in ends)
    return replace(row, location=location, cells=(*both, *row.cells[2:]))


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
        title=change.revision.title
        + " (taken out)" * (was_drafted and not (outcome and outcome.is_adopted)),
        confirms_draft=amendment.confirms_draft,
        srt=change.key,
    )


def _cause(amendment: Amendment, was_drafted: bool) -> tuple[str, str]:
    """The reason, and any remark on how the change came to be as it is."""
    change, outcome = amendment.change, amendment.outcome
    proposed = change.reason or change.revision.reason
    if amendment.carried_from:
        return proposed, f"Carried forward from {amendment.carried_from}."
    if outcome is None:
        return "The change in the Draft Rules has been withdrawn." if was_drafted else proposed, ""
    if appeal := outcome.appeal:
        return appeal.determination, f"Directed on appeal, panel reference {appeal.reference}."
    decided = outcome.reasons or (outcome.decision.reasons if outcome.decision else "")
    if not outcome.is_adopted:
        return f"The change in the Draft Rules is {outcome.get_result_display().lower()}.", decided
    if outcome.result == Result.AMEND:
        return proposed, f"Amended after responses closed. {decided}"
    is_revised = was_drafted and not amendment.confirms_draft
    return proposed, "Revised since the Draft Rules." if is_revised else ""
