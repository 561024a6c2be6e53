"""The commentary: the letter that goes with an edition and lists each change with its cause."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum

from django.template.loader import render_to_string

from consultation.cases.models import Case, Decision, Result
from consultation.procedures.change import CHANGE
from consultation.publishing.amendments import identity
from consultation.publishing.models import Amendment, Letterhead, Publication
from proposals import descriptions
from rulebook import editions, merge, sections
from rulebook.content import Content, Difference
from rulebook.models import Edition, Placement
from rulebook.network import places
from rulebook.srt import SrtKey
from tprflow import clock, wording
from tprflow.audit.log import digest
from tprflow.audit.models import Event
from tprflow.documents.services import rendered_pdf
from tprflow.files import pdf, store


@dataclass(frozen=True)
class ListedChange(Difference):
    """One numbered change in a commentary."""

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
    fate: str = ""  # what has become of the change, if this edition does not make it as proposed
    reason_at: int = 0  # the number of an earlier change that gives the same reason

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
        return list(descriptions.cells(self.old, self.new))[2 if self.srt else 0 :]

    @property
    def is_brief(self) -> bool:
        """Whether it fits in a sentence. Changed wording reads better with old above new."""
        changed = [(before, after) for _, before, after in self.cells if before != after]
        return all(len(text) <= descriptions.SHORT for pair in changed for text in pair)


class Length(StrEnum):
    SHORT = "short"
    LONG = "long"
    SUMMARY = "summary"  # for changes that read better in the annotated book, such as train lists


@dataclass(frozen=True)
class Section:
    heading: str
    changes: list[ListedChange]
    is_unchanged: bool = False  # nothing in it, or in a section under it, has changed
    confirmed: int = 0  # how many changes in it stand as they did in the Draft Rules


@dataclass(frozen=True)
class AppealTerm:
    proposal: str
    decided_at: datetime
    closes_at: datetime
    has_closed: bool
    open_appeals: int


@dataclass(frozen=True)
class Letter:
    """A commentary's contents. They are plain values, so a preview outlives its rollback."""

    head: Letterhead
    dated: date
    length: Length
    kind: str
    route: str
    year: int
    version: str
    title: str
    compared_with: str
    in_force_on: date | None
    closes_at: datetime | None
    sections: list[Section]
    confirmed: list[ListedChange]  # in the Draft Rules, and unchanged since
    appeal_terms: list[AppealTerm]
    imports: list[str]

    @property
    def changes(self) -> list[ListedChange]:
        return [listed for section in self.sections for listed in section.changes]

    @property
    def summary(self) -> list[tuple[str, str, str, int]]:
        """Each cause's title and number, what became of its changes, and how many they are."""
        counts = Counter((listed.title, listed.proposal, listed.fate) for listed in self.changes)
        return [(*cause, count) for cause, count in counts.items()]

    @property
    def fingerprint(self) -> str:
        return digest(as_html(self))


def letter(
    edition: Edition, *, length: Length = Length.SHORT, closes_at: datetime | None = None
) -> Letter:
    """Compose an edition's commentary.

    `closes_at` ends the time to respond to Draft Rules, or to appeal. A baseline is not built on
    another edition, so its commentary names its imports instead of changes.
    """
    base, imports = edition.based_on, list(edition.imports.all())
    numbered = _numbered(_changes_in(edition) if base else [])
    decisions = Decision.objects.filter(
        case__procedure_key=CHANGE.key,
        outcomes__amendments__edition=edition,
        outcomes__amendments__carried_from=None,
        outcomes__appeal=None,
    )
    compared_with = base.version if base else ""
    if base and base.timetable.year != edition.timetable.year:
        compared_with += f" of the {base.timetable.year} rules"
    return Letter(
        head=Letterhead.in_use(),
        dated=imports[-1].imported_at if imports else edition.published_on or clock.today(),
        length=length,
        kind=edition.kind,
        route=edition.route.name,
        year=edition.timetable.year,
        version=edition.version,
        title=edition.title,
        compared_with=compared_with,
        in_force_on=edition.in_force_on,
        closes_at=closes_at,
        sections=_sections(edition, numbered, length),
        confirmed=[one for one in numbered if one.confirms_draft],
        appeal_terms=[
            _term(one) for one in decisions.distinct().order_by("case__proposal__serial")
        ],
        imports=[source.file.name for source in imports],
    )


def as_html(letter: Letter, *, seal: Event | None = None, is_preview: bool = False) -> str:
    context = {"letter": letter, "seal": seal, "is_preview": is_preview}
    return render_to_string("consultation/publishing/commentary.html", context)


def commentary_name(edition: Edition) -> str:
    return "{}-{}-v{}-commentary.pdf".format(*edition.address)


def commentary_pdf(edition: Edition) -> bytes:
    """Return the stored PDF. A baseline can still change, so its commentary is made each time."""
    if publication := Publication.objects.filter(edition=edition).first():
        return store.read(rendered_pdf(publication.commentary_id))
    return pdf.render(as_html(letter(edition)))


def _changes_in(edition: Edition) -> list[ListedChange]:
    """List what an edition changed, in the order of the book."""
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
    changes = [_listed(edition, one, identity(one.change) in drafted) for one in amendments]
    changes += _agreed_for_requests(edition)
    names = places.names_on(listed.srt for listed in changes if listed.srt)
    named = (_named(listed, names) for listed in changes)
    return sorted(named, key=lambda listed: merge.section_order(listed.subject.section))


def _named(listed: ListedChange, names: dict[str, str]) -> ListedChange:
    """Give a running time the names of its places, instead of their codes."""
    if not (key := listed.srt):
        return listed
    old, new = (row and key.as_named_row(row.seconds, names) for row in (listed.old, listed.new))
    return replace(listed, old=old, new=new)


def _agreed_for_requests(edition: Edition) -> list[ListedChange]:
    cases = Case.objects.filter(srts__edition=edition).distinct().order_by("pk")
    return [
        ListedChange(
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


def _listed(edition: Edition, amendment: Amendment, was_drafted: bool) -> ListedChange:
    change, outcome = amendment.change, amendment.outcome
    reason, remark = _cause(amendment, was_drafted)
    if edition.kind == Edition.Kind.FINAL and not was_drafted and not amendment.carried_from:
        remark += f" New in version {edition.version}: it was not in the Draft Rules."
    if change.would_be_below_floor(outcome.planning_s if outcome else change.planning_s):
        remark += " It is below the technical value."
    return ListedChange(
        noun="sectional running time" if change.srt else change.subject.kind.label,
        old=amendment.old,
        new=amendment.new,
        footnotes=change.footnotes,
        reason=reason,
        remark=remark.strip(),
        proposal=change.revision.proposal.number,
        title=change.revision.title,
        fate=_fate(amendment, was_drafted),
        confirms_draft=amendment.confirms_draft,
        srt=change.key,
    )


def _fate(amendment: Amendment, was_drafted: bool) -> str:
    outcome = amendment.outcome
    if outcome and outcome.appeal:
        return "made as directed on appeal" if outcome.is_adopted else "reversed on appeal"
    return "taken out" if was_drafted and not (outcome and outcome.is_adopted) else ""


def _cause(amendment: Amendment, was_drafted: bool) -> tuple[str, str]:
    """Return the reason for an amendment, and any remark on how it came to be as it is."""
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


def _numbered(found: list[ListedChange]) -> list[ListedChange]:
    """Number the changes, giving each proposal's reason and each place's footnote only once."""
    numbered, reasons = [], dict[tuple[str, str], int]()
    quoted: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for number, listed in enumerate(sorted(found, key=lambda one: one.confirms_draft), start=1):
        notes = [note for note in listed.footnotes if note not in quoted[listed.subject.place]]
        quoted[listed.subject.place].update(notes)
        given_at = reasons.setdefault((listed.proposal, listed.reason), number)
        reason_at = given_at if given_at < number else 0
        numbered.append(replace(listed, number=number, footnotes=notes, reason_at=reason_at))
    return numbered


def _sections(edition: Edition, changes: list[ListedChange], length: Length) -> list[Section]:
    """The short form has only the sections that changed.

    The long form has every section in turn, except those under one that is wholly unchanged.
    """
    titles = (
        {one.number: one.title for one in sections.sections(edition)}
        if length is Length.LONG
        else {}
    )
    changed = defaultdict(list)
    for listed in changes:
        if not listed.confirms_draft:
            changed[listed.subject.section].append(listed)
            titles.setdefault(listed.subject.section, listed.subject.section_title)
    unchanged = {one for one in titles if not any(_is_in(other, one) for other in changed)}
    # The book's sections on running times hold no values, so "No change" in one would mislead.
    closed = unchanged | {listed.subject.section for listed in changes if listed.srt}
    return [
        Section(
            f"{number} {titles[number]}".strip(),
            changed.get(number, []),
            is_unchanged=number in unchanged,
            confirmed=sum(
                one.confirms_draft and _is_in(one.subject.section, number) for one in changes
            ),
        )
        for number in sorted(titles, key=merge.section_order)
        if number not in unchanged or not any(_is_in(number, one) for one in closed - {number})
    ]


def _is_in(section: str, other: str) -> bool:
    return f"{section}.".startswith(f"{other}.")


def _term(decision: Decision) -> AppealTerm:
    assert decision.appeal_deadline
    closes_at = decision.appeal_deadline.due_at
    open_appeals = decision.appeals.filter(ruling="").count()
    has_closed = closes_at <= clock.now()
    return AppealTerm(str(decision.case), decision.decided_at, closes_at, has_closed, open_appeals)
