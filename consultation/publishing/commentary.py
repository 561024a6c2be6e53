"""The cover note, derived from the difference between two editions."""

from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby

from django.template.loader import render_to_string

from consultation.cases.models import Decision, Result
from consultation.publishing.models import Amendment, Letterhead
from rulebook import browsing, editions, matching
from rulebook.content import Content
from rulebook.models import Edition
from tprflow import clock
from tprflow.audit.log import digest
from tprflow.audit.models import Event


@dataclass(frozen=True)
class Line:
    number: int
    action: str
    noun: str
    old: Content | None
    new: Content | None
    footnotes: list[str]
    reason: str
    remark: str
    proposal: str

    @property
    def subject(self) -> Content:
        either = self.new or self.old
        assert either
        return either


@dataclass(frozen=True)
class Section:
    heading: str
    lines: list[Line]  # none means "No change"


@dataclass(frozen=True)
class AppealTerm:
    proposal: str
    decided_at: datetime
    closes_at: datetime
    has_closed: bool
    open_appeals: int


@dataclass(frozen=True)
class Letter:
    """Plain values only, so that a preview outlives its rolled-back edition."""

    head: Letterhead
    dated: date
    route: str
    year: int
    version: str
    title: str
    compared_with: str
    in_force_on: date | None
    long_form: bool
    sections: list[Section]
    appeal_terms: list[AppealTerm]
    imports: list[str]

    @property
    def lines(self) -> list[Line]:
        return [line for section in self.sections for line in section.lines]

    @property
    def fingerprint(self) -> str:
        return digest(as_html(self))


def letter(edition: Edition, *, long_form: bool = False) -> Letter:
    """A baseline has no edition under it, so its note names its imports instead of changes."""
    amendments = _in_book_order(edition) if edition.based_on else []
    lines = [_line(number, one) for number, one in enumerate(amendments, start=1)]
    imports = list(edition.imports.all())
    decisions = Decision.objects.filter(outcomes__amendment__edition=edition).distinct()
    return Letter(
        head=Letterhead.in_use(),
        dated=imports[-1].imported_at if imports else edition.published_on or clock.today(),
        route=edition.route.name,
        year=edition.timetable.year,
        version=edition.version,
        title=edition.title,
        compared_with=edition.based_on.version if edition.based_on else "",
        in_force_on=edition.in_force_on,
        long_form=long_form,
        sections=_sections(edition, lines, long_form),
        appeal_terms=[_term(one) for one in decisions.order_by("case__proposal__serial")],
        imports=[source.file.name for source in imports],
    )


def as_html(letter: Letter, *, seal: Event | None = None, is_preview: bool = False) -> str:
    context = {"letter": letter, "seal": seal, "is_preview": is_preview}
    return render_to_string("consultation/publishing/commentary.html", context)


def _in_book_order(edition: Edition) -> list[Amendment]:
    related = ("outcome__change__revision__proposal", "outcome__decision", "outcome__appeal")
    amendments = list(edition.amendments.select_related(*related))
    causes = {one.entry_id: one for one in amendments if one.entry_id}
    differences = editions.differences(edition.based_on, edition)
    if {one.entry_id for one in differences} != causes.keys():
        raise AssertionError(f"{edition} differs from its base other than by its amendments")
    ordered = [one for one in amendments if not one.entry_id]
    ordered += [causes[one.entry_id] for one in differences]
    return sorted(
        ordered, key=lambda one: matching.section_order(one.outcome.change.subject.section)
    )


def _line(number: int, amendment: Amendment) -> Line:
    outcome, old, new = amendment.outcome, amendment.old, amendment.new
    change, reason, remark = outcome.change, "", ""
    if outcome.appeal:
        reason = outcome.appeal.determination
        remark = f"Directed on appeal, panel reference {outcome.appeal.reference}."
    elif outcome.result == Result.AMEND:
        remark = f"Amended after responses closed. {outcome.decision.reasons}"
    if change.would_be_below_floor(outcome.planning_s) and not outcome.appeal:
        remark += " It is below the technical value, with every party's agreement."
    return Line(
        number=number,
        action="amended" if old and new else "added" if new else "deleted",
        noun="sectional running time" if change.srt else change.subject.kind.label,
        old=old,
        new=new,
        footnotes=change.footnotes,
        reason=reason or change.reason or change.revision.reason,
        remark=remark.strip(),
        proposal=change.revision.proposal.number,
    )


def _sections(edition: Edition, lines: list[Line], long_form: bool) -> list[Section]:
    """The short form has only sections that changed; the long form has every one in turn."""
    titles = {one.number: one.title for one in browsing.sections(edition)} if long_form else {}
    changed = {}
    for number, group in groupby(lines, key=lambda line: line.subject.section):
        changed[number] = list(group)
        titles.setdefault(number, changed[number][0].subject.section_title)
    return [
        Section(f"{number} {titles[number]}".strip(), changed.get(number, []))
        for number in sorted(titles, key=matching.section_order)
    ]


def _term(decision: Decision) -> AppealTerm:
    assert decision.appeal_deadline
    closes_at = decision.appeal_deadline.due_at
    open_appeals = decision.appeals.filter(ruling="").count()
    has_closed = closes_at <= clock.now()
    return AppealTerm(str(decision.case), decision.decided_at, closes_at, has_closed, open_appeals)
