"""What was said and decided in a case. The planners' working is left out until it is issued."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from django.urls import reverse

from consultation.cases.models import Appeal, Case, Decision, Position, Response
from consultation.cases.models.case import Statement
from consultation.search.models import Audience, Kind, Passage
from consultation.search.sources import wording
from proposals.models import Change
from rulebook.models import Edition, Route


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
    return wording.passage(case.route, title, lines, case=case, url=url, **fields)


def said(statement: Statement) -> dict[str, Any]:
    """As `Statement.is_readable_by`."""
    audience = Audience.MANAGER if statement.confidential else Audience.EVERYONE
    return {"author": statement.organisation, "audience": audience, "at": statement.entered_at}


def _response(case: Case, response: Response) -> Passage:
    positions = list(response.positions.all())
    subjects = [one.change.subject for one in positions if one.change]
    subjects += [one.unchanged.content for one in positions if one.unchanged]
    return wording.passage(
        case.route,
        f"{response} to {case}",
        [line for one in positions for line in _position(one)],
        unseen=wording.places(subjects),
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
        unseen=wording.places(one.subject for one in changes),
        kind=Kind.DECISION,
        audience=Audience.EVERYONE,
        at=decision.decided_at,
    )


def _appeal(appeal: Appeal, route: Route, about: object, **where: Any) -> Iterator[Passage]:
    """Its grounds and its reference can be confidential. Its outcome cannot."""
    passage = partial(wording.passage, route, f"{appeal} on {about}", kind=Kind.DECISION, **where)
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
