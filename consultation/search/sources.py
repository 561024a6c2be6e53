"""What is indexed: the passages that each rule book, case, appeal and forum gives.

A source is the row that a group of passages comes from. Each passage records who may read it, by
the rules in `consultation.cases.visibility`. The planners' working is left out until it is issued.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from django.urls import reverse

from consultation.cases.models import Appeal, Case, Decision, Response
from consultation.cases.models.case import Statement
from consultation.forums.models import Meeting
from consultation.search.models import Audience, Kind, Passage, Status
from consultation.search.terms import fold
from consultation.tovr.models import MissingSrt
from proposals.models import Change, Proposal, Revision
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, EntryVersion, Placement, Route
from rulebook.network import places
from tprflow.accounts.models import Organisation
from tprflow.audit.log import key_of, subject_of

_RULES_PER_BATCH = 1500  # few enough to write in a fraction of a second
_CHANGES_PER_PASSAGE = 100  # PostgreSQL matches phrases only in a text's first 16,000 words
_PROSE = [name for name in Revision.STATEMENT if name not in ("title", "planned_date", "related")]


def touched_by(key: str) -> list[str]:
    """The sources to read again after an event about this subject."""
    subject = subject_of(key)
    if isinstance(subject, Edition):
        return [key_of(subject.route), key]
    if isinstance(subject, Organisation):  # its passages carry its name
        return list(set(Passage.objects.filter(author=subject).values_list("source", flat=True)))
    return [key] if isinstance(subject, Route | Proposal | Case | Meeting) else []


def refresh(key: str) -> bool:
    """Bring one source's passages up to date. False means that there is more to do."""
    subject = subject_of(key)
    if isinstance(subject, Route):
        return _refresh_rules(subject)
    Passage.objects.filter(source=key).delete()
    fresh = list(_passages_of(subject))
    for passage in fresh:
        passage.source = key
    Passage.objects.bulk_create(fresh)
    return True


def _passages_of(source: object) -> Iterator[Passage]:
    match source:
        case Proposal(discarded=False):
            for revision in source.revisions.prefetch_related("changes", "evidence__file"):
                yield from _revision(source, revision)
            if hasattr(source, "case"):
                yield from _proceedings(source.case)
                if hasattr(source.case, "decision"):  # a request has its decision in a filing
                    yield _decision(source.case, source.case.decision)
        case Case():
            yield from _filings(source) if source.kind.is_request else [_route_cycle(source)]
            yield from _proceedings(source)
        case Edition():
            url = reverse("publishing:changes", args=source.address)
            for appeal in source.appeals.select_related("organisation"):
                yield from _appeal(appeal, source.route, source, url=url)
        case Meeting():
            yield from _forum(source)


def _refresh_rules(route: Route) -> bool:
    """Each version of an entry is one passage. Versions never change, so write only what is new."""
    own = Passage.objects.filter(source=key_of(route))
    indexed, statuses = dict(own.values_list("version", "standing")), _statuses(route)
    stale = [pk for pk in {*indexed, *statuses} if indexed.get(pk) != statuses.get(pk)]
    batch = sorted(stale)[:_RULES_PER_BATCH]
    own.filter(version__in=batch).delete()
    printed = EntryVersion.objects.filter(pk__in=[pk for pk in batch if pk in statuses])
    Passage.objects.bulk_create(
        _rule(route, one, statuses[one.pk]) for one in printed.order_by("pk").defer("words")
    )
    return len(stale) <= _RULES_PER_BATCH


def _statuses(route: Route) -> dict[int, Status]:
    books = editions.for_route(route)
    found: dict[int, Status] = {}
    for status, which in (
        (Status.SUPERSEDED, list(books)),
        (Status.DRAFT, [books.last()]),
        (Status.CURRENT, [books.exclude(kind=Edition.Kind.DRAFT).last()]),
    ):
        placed = Placement.objects.filter(edition__in=which).order_by().distinct()
        found |= dict.fromkeys(placed.values_list("version", flat=True), status)
    return found


def _rule(route: Route, version: EntryVersion, status: Status) -> Passage:
    rule = version.content
    headings = (
        f"{rule.section} {rule.section_title}".strip(),
        f"{rule.line_of_route} {rule.line_name}".strip(),
        rule.table,
    )
    return _passage(
        route,
        rule.place_name,
        [rule.in_one_line],
        name=rule.location or rule.line_of_route,
        labels=[rule.line_of_route, rule.section],
        keywords=[*rule.columns, rule.kind.label],
        caption=", ".join(one for one in headings if one and one != rule.place_name),
        source=key_of(route),
        kind=Kind.RULE,
        version=version,
        standing=status,
        url=reverse("publishing:entry", args=[version.entry_id]),
    )


def _revision(proposal: Proposal, revision: Revision) -> Iterator[Passage]:
    audience, status = _readers(proposal, revision)
    changes = list(revision.changes.all())
    statement = [getattr(revision, name) for name in _PROSE]
    statement += [f"{one} {one.description}" for one in revision.evidence.all()]
    url = proposal.get_absolute_url()
    if status == Status.DRAFT:
        url = reverse("proposals:draft", args=[proposal.pk])
    elif revision.pk != proposal.shared_id:
        url += f"?revision={revision.number}"
    for start in range(0, len(changes) or 1, _CHANGES_PER_PASSAGE):
        some = changes[start : start + _CHANGES_PER_PASSAGE]
        part = f", from change {some[0].number}" if start else ""
        yield _passage(
            proposal.route,
            f"{proposal}: {revision}",
            [*([] if start else statement), *map(_change, some)],
            name=proposal.number,
            labels=_places(one.subject for one in some),
            keywords=[*revision.related, *(one.old.in_one_line for one in some if one.old)],
            caption=f"Proposed by {proposal.organisation}, revision {revision.number}{part}",
            kind=Kind.PROPOSAL,
            case=getattr(proposal, "case", None),
            author=proposal.organisation,
            audience=audience,
            standing=status,
            at=revision.submitted_at or proposal.created_at,
            url=url,
        )


def _readers(proposal: Proposal, revision: Revision) -> tuple[Audience, Status]:
    """This follows `Proposal.revisions_for`. A revision not yet shared supersedes nothing."""
    if revision.submitted_at is None:
        return Audience.AUTHOR, Status.DRAFT
    is_latest = revision.pk in (proposal.current_id, proposal.shared_id)
    return (
        Audience.EVERYONE if revision.shared_at else Audience.MANAGER,
        Status.CURRENT if is_latest else Status.SUPERSEDED,
    )


def _change(change: Change) -> str:
    return f"{change}. {change.subject.in_one_line} {change.reason} {change.departure}".strip()


def _filings(case: Case) -> Iterator[Passage]:
    """Once operators are consulted on a private request, they may all read its shared filings."""
    kind = Kind.TOVR if hasattr(case, "tovr") else Kind.CASE
    journey = [one.place for one in case.tovr.points] if hasattr(case, "tovr") else []
    keys = [one.key for one in MissingSrt.objects.filter(tovr__case=case)]
    consulted_on = [end for key in keys for end in (key.origin, key.destination)]
    is_consulted = case.rounds.exists()
    filings = case.filings.select_related("organisation").prefetch_related("files")
    for index, filing in enumerate(filings):
        is_first = index == 0
        tiplocs = journey if is_first else consulted_on
        facts = [f"{label}: {text}" for label, text in filing.facts]
        yield _passage(
            case.route,
            f"{case}: {case.name if is_first else filing}",
            [*facts, *(file.name for file in filing.files.all())],
            name=case.number if is_first else "",
            labels=[*tiplocs, *places.names_of(tiplocs).values()],
            caption=case.procedure.family + (f", from {case.organisation}" if is_first else ""),
            kind=kind,
            case=None if is_consulted and not is_first else case,
            url=case.get_absolute_url(),
            **_authorship(filing),
        )


def _route_cycle(case: Case) -> Passage:
    caption = f"{case.procedure.title}, {case.timetable}"
    return _in_case(case, str(case), [], kind=Kind.CASE, caption=caption)


def _proceedings(case: Case) -> Iterator[Passage]:
    """What was said and decided in a case."""
    for round in case.rounds.exclude(comments="", emergency=""):
        yield _in_case(
            case,
            f"Notice of {case}",
            [round.comments, round.emergency],
            kind=Kind.RESPONSE,
            at=round.sent_at,
        )
    responses = Response.objects.filter(consultee__round__case=case).select_related("organisation")
    each = ("positions__answer", "positions__change", "positions__unchanged")
    for response in responses.prefetch_related(*each):
        yield _response(case, response)
    for comment in case.comments.select_related("organisation"):
        title = f"Comment by {comment.organisation} on {case}"
        yield _in_case(case, title, [comment.text], kind=Kind.RESPONSE, **_authorship(comment))
    for appeal in case.appeals.select_related("organisation"):
        yield from _appeal(appeal, case.route, case, case=case, url=case.get_absolute_url())


def _in_case(case: Case, title: str, lines: Iterable[str], **fields: Any) -> Passage:
    url = case.get_absolute_url()
    return _passage(case.route, title, lines, case=case, url=url, **fields)


def _authorship(statement: Statement) -> dict[str, Any]:
    """Who wrote a statement and, like `visibility.can_read`, who may read it."""
    audience = Audience.MANAGER if statement.confidential else Audience.EVERYONE
    return {"author": statement.organisation, "audience": audience, "at": statement.entered_at}


def _response(case: Case, response: Response) -> Passage:
    positions, lines = list(response.positions.all()), []
    for position in positions:
        lines.append(f"{position}. {position.reasons}".strip())
        if hasattr(position, "answer") and position.answer.issued_at:
            lines.append(f"Answer: {position.answer.text}")
    subjects = [one.change.subject for one in positions if one.change]
    subjects += [one.unchanged.content for one in positions if one.unchanged]
    return _passage(
        case.route,
        f"{response} to {case}",
        lines,
        keywords=_places(subjects),
        kind=Kind.RESPONSE,
        case=None if case.kind.is_request else case,  # a private request's round is still open
        url=case.get_absolute_url(),
        **_authorship(response),
    )


def _decision(case: Case, decision: Decision) -> Passage:
    lines = [decision.reasons, decision.weighing]
    if hasattr(decision, "investigation"):
        lines += [decision.investigation.scope, decision.investigation.findings]
    changes = Change.objects.filter(outcomes__decision=decision)
    return _in_case(
        case,
        str(decision),
        lines,
        keywords=_places(one.subject for one in changes),
        kind=Kind.DECISION,
        at=decision.decided_at,
    )


def _appeal(appeal: Appeal, route: Route, about: object, **where: Any) -> Iterator[Passage]:
    """The grounds can be confidential but the ruling cannot, so they are separate passages."""
    passage = partial(_passage, route, f"{appeal} on {about}", kind=Kind.DECISION, **where)
    yield passage(
        lines=[appeal.grounds], labels=[appeal.reference], caption="Grounds", **_authorship(appeal)
    )
    if appeal.ruling:
        yield passage(
            lines=[appeal.determination],
            name=appeal.public_reference,
            caption=f"{appeal.get_ruling_display()} {appeal.public_reference}".strip(),
            author=appeal.organisation,
            at=appeal.determined_at,
        )


def _forum(meeting: Meeting) -> Iterator[Passage]:
    passage = partial(
        _passage,
        meeting.route,
        kind=Kind.MINUTES,
        at=meeting.starts_at,
        url=meeting.get_absolute_url(),
    )
    items = list(meeting.items.select_related("proposal__shared"))
    agenda = [meeting.cancelled_because, *(item.title for item in items), meeting.venue]
    yield passage(str(meeting), agenda, caption="Agenda")
    readers: dict[str, Any] = {}
    if not meeting.minutes_id:  # minutes stay with the planners until they are issued
        readers = {"audience": Audience.MANAGER, "standing": Status.DRAFT}
    for item in items:
        if item.minutes:
            shared = item.proposal and item.proposal.shared
            where = _places(one.subject for one in shared.changes.all()) if shared else []
            caption = f"Minutes of {meeting}"
            lines = [item.minutes, item.get_outcome_display()]
            yield passage(item.title, lines, keywords=where, caption=caption, **readers)
    if actions := [f"{one} {one.outcome}".strip() for one in meeting.actions.all()]:
        yield passage(str(meeting), actions, caption="Actions", **readers)


def _passage(
    route: Route,
    title: str,
    lines: Iterable[str],
    *,
    name: str = "",
    labels: Iterable[str] = (),
    keywords: Iterable[str] = (),
    caption: str = "",
    audience: Audience = Audience.EVERYONE,
    **fields: Any,
) -> Passage:
    """`name` is the passage's own number or place. `keywords` find it, but are not shown."""
    text = "\n".join(dict.fromkeys(filter(None, lines)))
    return Passage(
        route=route,
        title=title,
        caption=caption,
        audience=audience,
        text=text,
        name=fold(name),
        labels=fold(*dict.fromkeys([title, name, *labels])),
        words=fold(text, caption, *dict.fromkeys(keywords), route.slug),
        **fields,
    )


def _places(contents: Iterable[Content]) -> list[str]:
    return [label for one in contents for label in (one.location, one.line_of_route)]
