"""What is indexed of a proposal or a request: what was proposed, said and decided."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from django.urls import reverse

from consultation.cases.models import Appeal, Case, Decision, Filing, Position, Response
from consultation.cases.models.case import Statement
from consultation.search.models import Audience, Kind, Passage, Standing
from consultation.search.sources import text
from consultation.tovr.models import MissingSrt
from proposals.models import Change, Proposal, Revision
from rulebook.models import Edition, Route
from rulebook.network import places

# What was said and decided in a case. The planners' working is left out until it is issued.


def passages(case: Case) -> Iterator[Passage]:
    """For a route's twice-yearly revision."""
    caption = f"{case.procedure.title}, {case.timetable}"
    yield _in(case, str(case), [], kind=Kind.CASE, caption=caption, audience=Audience.EVERYONE)
    yield from proceedings(case)


def proceedings(case: Case) -> Iterator[Passage]:
    for round in case.rounds.exclude(comments="", emergency=""):
        yield _in(
            case,
            f"Notice of {case}",
            [round.comments, round.emergency],
            kind=Kind.RESPONSE,
            audience=Audience.EVERYONE,
            at=round.sent_at,
        )
    responses = Response.objects.filter(consultee__round__case=case).select_related("organisation")
    each = ("positions__answer", "positions__change", "positions__unchanged")
    for response in responses.prefetch_related(*each):
        yield _response(case, response)
    for comment in case.comments.select_related("organisation"):
        title = f"Comment by {comment.organisation} on {case}"
        yield _in(case, title, [comment.text], kind=Kind.RESPONSE, **said(comment))
    if hasattr(case, "decision") and not case.number:  # a request's is one of its filings
        yield _decision(case, case.decision)
    for appeal in case.appeals.select_related("organisation"):
        yield from _appeal(appeal, case.route, case, case=case, url=case.get_absolute_url())


def appeals_against(edition: Edition) -> Iterator[Passage]:
    for appeal in edition.appeals.select_related("organisation"):
        url = reverse("publishing:changes", args=edition.address)
        yield from _appeal(appeal, edition.route, edition, url=url)


def _in(case: Case, title: str, lines: Iterable[str], **fields: Any) -> Passage:
    url = case.get_absolute_url()
    return text.passage(case.route, title, lines, case=case, url=url, **fields)


def said(statement: Statement) -> dict[str, Any]:
    """As `Statement.is_readable_by`."""
    audience = Audience.MANAGER if statement.confidential else Audience.EVERYONE
    return {"author": statement.organisation, "audience": audience, "at": statement.entered_at}


def _response(case: Case, response: Response) -> Passage:
    positions = list(response.positions.all())
    subjects = [one.change.subject for one in positions if one.change]
    subjects += [one.unchanged.content for one in positions if one.unchanged]
    return text.passage(
        case.route,
        f"{response} to {case}",
        [line for one in positions for line in _position(one)],
        unseen=text.places(subjects),
        kind=Kind.RESPONSE,
        case=None if case.number else case,  # even a private request's consultation is open
        url=case.get_absolute_url(),
        **said(response),
    )


def _position(position: Position) -> Iterator[str]:
    yield f"{position}. {position.reasons}".strip()
    if hasattr(position, "answer") and position.answer.issued_at:
        yield f"Answer: {position.answer.text}"


def _decision(case: Case, decision: Decision) -> Passage:
    lines = [decision.reasons, decision.weighing]
    if hasattr(decision, "investigation"):
        lines += [decision.investigation.scope, decision.investigation.findings]
    changes = Change.objects.filter(outcomes__decision=decision)
    return _in(
        case,
        str(decision),
        lines,
        unseen=text.places(one.subject for one in changes),
        kind=Kind.DECISION,
        audience=Audience.EVERYONE,
        at=decision.decided_at,
    )


def _appeal(appeal: Appeal, route: Route, about: object, **where: Any) -> Iterator[Passage]:
    """Its grounds and its reference can be confidential. Its outcome cannot."""
    passage = partial(text.passage, route, f"{appeal} on {about}", kind=Kind.DECISION, **where)
    yield passage(
        lines=[appeal.grounds], labels=[appeal.reference], caption="Grounds", **said(appeal)
    )
    if appeal.ruling:
        yield passage(
            lines=[appeal.determination],
            name=appeal.public_reference,
            caption=f"{appeal.get_ruling_display()} {appeal.public_reference}".strip(),
            author=appeal.organisation,
            audience=Audience.EVERYONE,
            at=appeal.determined_at,
        )


# A proposal: each revision for those who may read it, then what was said in its case.


_CHANGES_A_PASSAGE = 100  # PostgreSQL matches phrases only in a text's first 16,000 words
_PROSE = [name for name in Revision.STATEMENT if name not in ("title", "planned_date", "related")]


def proposal_passages(proposal: Proposal) -> Iterator[Passage]:
    if proposal.discarded:
        return
    for revision in proposal.revisions.prefetch_related("changes", "evidence__file"):
        yield from _revision(proposal, revision)
    if hasattr(proposal, "case"):
        yield from proceedings(proposal.case)


def _revision(proposal: Proposal, revision: Revision) -> Iterator[Passage]:
    audience, standing = _readers(proposal, revision)
    changes = list(revision.changes.all())
    statement = [getattr(revision, name) for name in _PROSE]
    statement += [f"{one} {one.description}" for one in revision.evidence.all()]
    url = proposal.get_absolute_url()
    if standing == Standing.DRAFT:
        url = reverse("proposals:draft", args=[proposal.pk])
    elif revision.pk != proposal.shared_id:
        url += f"?revision={revision.number}"
    for start in range(0, len(changes) or 1, _CHANGES_A_PASSAGE):
        some = changes[start : start + _CHANGES_A_PASSAGE]
        part = f", from change {some[0].number}" if start else ""
        yield text.passage(
            proposal.route,
            f"{proposal}: {revision}",
            [*([] if start else statement), *map(_change, some)],
            name=proposal.number,
            labels=text.places(one.subject for one in some),
            unseen=[*revision.related, *(one.old.in_one_line for one in some if one.old)],
            caption=f"Proposed by {proposal.organisation}, revision {revision.number}{part}",
            kind=Kind.PROPOSAL,
            case=getattr(proposal, "case", None),
            author=proposal.organisation,
            audience=audience,
            standing=standing,
            at=revision.submitted_at or proposal.created_at,
            url=url,
        )


def _readers(proposal: Proposal, revision: Revision) -> tuple[Audience, Standing]:
    """As `Proposal.revisions_for`. A revision is not called superseded by one that is hidden."""
    if revision.submitted_at is None:
        return Audience.AUTHOR, Standing.DRAFT
    is_latest = revision.pk in (proposal.current_id, proposal.shared_id)
    return (
        Audience.EVERYONE if revision.shared_at else Audience.MANAGER,
        Standing.CURRENT if is_latest else Standing.SUPERSEDED,
    )


def _change(change: Change) -> str:
    return f"{change}. {change.subject.in_one_line} {change.reason} {change.departure}".strip()


# A TOVR or another request: each filing for those who may read it, then what was said.


def request_passages(case: Case) -> Iterator[Passage]:
    """Of a private case that has been consulted on, everyone may read the shared filings."""
    kind = Kind.TOVR if hasattr(case, "tovr") else Kind.CASE
    journey = [one.place for one in case.tovr.points] if hasattr(case, "tovr") else []
    keys = [one.key for one in MissingSrt.objects.filter(tovr__case=case)]
    consulted_on = [end for key in keys for end in (key.origin, key.destination)]
    is_known = case.rounds.exists()
    filings = case.filings.select_related("organisation").prefetch_related("files")
    for at, filing in enumerate(filings):
        is_first = at == 0
        tiplocs = journey if is_first else consulted_on
        yield text.passage(
            case.route,
            f"{case}: {case.name if is_first else filing}",
            _lines(filing),
            name=case.number if is_first else "",
            labels=[*tiplocs, *places.names_of(tiplocs).values()],
            caption=f"{case.procedure.family}, from {case.organisation}"
            if is_first
            else case.procedure.family,
            kind=kind,
            case=None if is_known and not is_first else case,
            url=case.get_absolute_url(),
            **said(filing),
        )
    yield from proceedings(case)


def _lines(filing: Filing) -> list[str]:
    facts = [f"{label}: {text}" for label, text in filing.facts]
    return [*facts, *(file.name for file in filing.files.all())]
