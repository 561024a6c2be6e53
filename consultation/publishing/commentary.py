"""The cover note, derived from the difference between two editions."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum
from itertools import groupby

from django.template.loader import render_to_string

from consultation.cases.models import Decision
from consultation.procedures.change import CHANGE
from consultation.publishing import lines
from consultation.publishing.lines import Line
from consultation.publishing.models import Letterhead
from rulebook import browsing, matching
from rulebook.models import Edition
from tprflow import clock
from tprflow.audit.log import digest
from tprflow.audit.models import Event


class Form(StrEnum):
    SHORT = "short"
    LONG = "long"
    SUMMARY = "summary"  # for changes that read better in the annotated book, such as train lists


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
    form: Form
    kind: str
    route: str
    year: int
    version: str
    title: str
    compared_with: str
    in_force_on: date | None
    closes_at: datetime | None
    sections: list[Section]
    confirmed: list[Line]  # in the Draft Rules, and unchanged since
    appeal_terms: list[AppealTerm]
    imports: list[str]

    @property
    def lines(self) -> list[Line]:
        return [line for section in self.sections for line in section.lines]

    @property
    def summary(self) -> list[tuple[str, str]]:
        """Each cause's title and number, once."""
        return list(dict.fromkeys((line.title, line.proposal) for line in self.lines))

    @property
    def fingerprint(self) -> str:
        return digest(as_html(self))


def letter(
    edition: Edition, *, form: Form = Form.SHORT, closes_at: datetime | None = None
) -> Letter:
    """`closes_at` ends the time to respond to Draft Rules, or to appeal against the edition.

    A baseline has no edition under it, so its note names its imports instead of changes.
    """
    base, imports = edition.based_on, list(edition.imports.all())
    found = sorted(lines.of(edition) if base else [], key=lambda line: line.confirms_draft)
    numbered, first = [], dict[tuple[str, str], int]()
    for number, line in enumerate(found, start=1):
        given_at = first.setdefault((line.proposal, line.reason), number)
        reason = line.reason if given_at == number else f"As for change {given_at}."
        numbered.append(replace(line, number=number, reason=reason))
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
        form=form,
        kind=edition.kind,
        route=edition.route.name,
        year=edition.timetable.year,
        version=edition.version,
        title=edition.title,
        compared_with=compared_with,
        in_force_on=edition.in_force_on,
        closes_at=closes_at,
        sections=_sections(edition, [one for one in numbered if not one.confirms_draft], form),
        confirmed=[one for one in numbered if one.confirms_draft],
        appeal_terms=[
            _term(one) for one in decisions.distinct().order_by("case__proposal__serial")
        ],
        imports=[source.file.name for source in imports],
    )


def as_html(letter: Letter, *, seal: Event | None = None, is_preview: bool = False) -> str:
    context = {"letter": letter, "seal": seal, "is_preview": is_preview}
    return render_to_string("consultation/publishing/commentary.html", context)


def _sections(edition: Edition, listed: list[Line], form: Form) -> list[Section]:
    """The short form has only sections that changed; the long form has every one in turn."""
    titles = (
        {one.number: one.title for one in browsing.sections(edition)} if form is Form.LONG else {}
    )
    changed = {}
    for number, group in groupby(listed, key=lambda line: line.subject.section):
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
