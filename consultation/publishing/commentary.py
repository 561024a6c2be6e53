"""The cover note, derived from the difference between two editions."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum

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
    lines: list[Line]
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
    def summary(self) -> list[tuple[str, str, str, int]]:
        """Each cause's title and number, what became of its changes, and how many they are."""
        counts = Counter((line.title, line.proposal, line.turn) for line in self.lines)
        return [(*cause, count) for cause, count in counts.items()]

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
    numbered = _numbered(lines.of(edition) if base else [])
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
        sections=_sections(edition, numbered, form),
        confirmed=[one for one in numbered if one.confirms_draft],
        appeal_terms=[
            _term(one) for one in decisions.distinct().order_by("case__proposal__serial")
        ],
        imports=[source.file.name for source in imports],
    )


def as_html(letter: Letter, *, seal: Event | None = None, is_preview: bool = False) -> str:
    context = {"letter": letter, "seal": seal, "is_preview": is_preview}
    return render_to_string("consultation/publishing/commentary.html", context)


def _numbered(found: list[Line]) -> list[Line]:
    """A reason is given once for its proposal, and a footnote once for its place."""
    numbered, reasons = [], dict[tuple[str, str], int]()
    quoted: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for number, line in enumerate(sorted(found, key=lambda one: one.confirms_draft), start=1):
        notes = [note for note in line.footnotes if note not in quoted[line.subject.place]]
        quoted[line.subject.place].update(notes)
        given_at = reasons.setdefault((line.proposal, line.reason), number)
        reason_at = given_at if given_at < number else 0
        numbered.append(replace(line, number=number, footnotes=notes, reason_at=reason_at))
    return numbered


def _sections(edition: Edition, listed: list[Line], form: Form) -> list[Section]:
    """The short form has only the sections that changed.

    The long form has every section in turn, except those under one that is wholly unchanged.
    """
    titles = (
        {one.number: one.title for one in browsing.sections(edition)} if form is Form.LONG else {}
    )
    changed = defaultdict(list)
    for line in listed:
        if not line.confirms_draft:
            changed[line.subject.section].append(line)
            titles.setdefault(line.subject.section, line.subject.section_title)
    unchanged = {one for one in titles if not any(_is_in(other, one) for other in changed)}
    # The book's sections on running times hold no values, so "No change" in one would mislead.
    closed = unchanged | {line.subject.section for line in listed if line.srt}
    return [
        Section(
            f"{number} {titles[number]}".strip(),
            changed.get(number, []),
            is_unchanged=number in unchanged,
            confirmed=sum(
                one.confirms_draft and _is_in(one.subject.section, number) for one in listed
            ),
        )
        for number in sorted(titles, key=matching.section_order)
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
