"""Responding to a notice or to the Draft Rules, and reading what operators have said."""

from functools import partial
from typing import Annotated, Literal, Self

from django.db.models import Exists, OuterRef, Q, QuerySet
from ninja import Query, Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.values import (
    FileIds,
    FileOut,
    Flag,
    Id,
    In,
    Instant,
    Line,
    NamedOut,
    Out,
    Seconds,
    Text,
)
from consultation.cases import visibility
from consultation.cases.models import Case, Position, Response
from consultation.cases.services import responses
from consultation.cycles import representations
from consultation.procedures.cycle import ROUTE_CYCLE
from consultation.procedures.tovr import TOVRS
from proposals.drafts import MAX_CHANGES
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.errors import Refused
from tprflow.web.request import Request

router = Router()


class ResponseOut(Out):
    """Positions that were sent together."""

    id: int
    organisation: NamedOut
    received_at: Instant
    is_late: bool
    is_confidential: bool
    files: list[FileOut]

    @classmethod
    def of(cls, response: Response, user: User) -> Self:
        files = response.files.all() if visibility.can_read(user.organisation, response) else []
        return cls.read(response, is_confidential=response.confidential, files=files)


class AnswerOut(Out):
    text: str
    issued_at: Instant | None
    """Until it is issued, operators do not see it."""


class PositionOut(Out):
    id: int
    response: ResponseOut
    proposal: int | None
    revision: int | None
    change: int | None
    edition: int | None
    """The Draft Rules, if it answers them."""
    rule: int | None
    """In place of a change, a rule that the Draft Rules left alone."""
    tovr: int | None
    """In place of a change, the TOVR whose SRTs it answers."""
    verdict: str
    """`agree`, `counter`, `object` or `investigate`."""
    is_superseded: bool
    """A late position does not supersede a timely one on the same wording."""
    is_withheld: bool
    """It is another operator's and confidential: the value, reasons, answer and files are out."""
    counter_s: int | None
    reasons: str
    answer: AnswerOut | None

    @classmethod
    def of(cls, position: Position, user: User) -> Self:
        change, response = position.change, position.response
        round = response.consultee.round
        is_readable = visibility.can_read(user.organisation, response)
        answer = getattr(position, "answer", None) if is_readable else None
        return cls.read(
            position,
            is_withheld=not is_readable,
            counter_s=position.counter_s if is_readable else None,
            reasons=position.reasons if is_readable else "",
            answer=answer if answer and visibility.can_read_answer(user, answer) else None,
            response=ResponseOut.of(response, user),
            proposal=change and change.revision.proposal_id,
            revision=change and change.revision.number,
            change=change and change.number,
            edition=round.edition_id,
            tovr=None if round.edition_id or change else round.case_id,
            rule=position.unchanged and position.unchanged.entry_id,
        )


class PositionFilter(Paging):
    proposal: IdFilter | None = None
    edition: IdFilter | None = None
    organisation: IdFilter | None = None
    tovr: IdFilter | None = None
    verdict: Line | None = None
    is_superseded: bool | None = None


def responses_for(user: User) -> QuerySet[Response]:
    return Response.objects.filter(consultee__round__case__in=_cases_for(user))


@router.get("/positions", response=Page.of(PositionOut), summary="List positions")
def list_positions(request: Request, asked: Query[PositionFilter]) -> Page:
    """One operator's answer on one change, oldest first. A later one supersedes it; both stay."""
    filters = asked.filters(
        proposal="change__revision__proposal",
        edition="response__consultee__round__edition",
        tovr="response__consultee__round__case__tovr__case",
        organisation="response__organisation",
        verdict="verdict",
        is_superseded="is_superseded",
    )
    marked = Position.objects.annotate(is_superseded=_is_superseded())
    among = Position.objects.all() if asked.is_superseded is None else marked
    rows = among.filter(_readable(request.user, is_narrowed=bool(filters)), **filters)
    whole = (
        marked.select_related("response__organisation", "response__consultee__round")
        .select_related("answer", "unchanged", "change__revision")
        .prefetch_related("response__files")
    )
    shown = partial(PositionOut.of, user=request.user)
    return paged(request, asked, rows, shown, read_from=whole)


class StanceIn(In):
    verdict: Literal["agree", "counter", "investigate"]
    reasons: Text = ""
    """Needed unless you agree."""
    counter_s: Seconds | None = None
    """The value that you propose instead."""

    def position(self) -> responses.NewPosition:
        return responses.NewPosition(self.verdict, self.reasons, self.counter_s)


class ExceptionIn(StanceIn):
    change: Id


class ResponseIn(StanceIn):
    """One position on every change, and any exceptions to it."""

    revision: Id
    """The revision that you are answering. If a later one has been notified, this is `stale`."""
    exceptions: Annotated[list[ExceptionIn], Field(max_length=MAX_CHANGES)] = []
    is_confidential: Flag | None = None
    """Other operators then see your verdicts only. Leave it out to keep your last choice."""
    files: FileIds = []


class RepresentationIn(In):
    """Name a `proposal` and its `change`, or else a `rule` that the Draft Rules left alone."""

    proposal: Id | None = None
    change: Id | None = None
    rule: Id | None = None
    verdict: Literal["agree", "counter", "object"]
    reasons: Text = ""
    counter_s: Seconds | None = None


class RepresentationsIn(In):
    positions: Annotated[list[RepresentationIn], Field(max_length=MAX_CHANGES)] = []
    agree_to_the_rest: Flag = False
    is_confidential: Flag | None = None
    """Other operators then see your verdicts only. Leave it out to keep your last choice.
    Sent as true by itself, it makes all that you have said on these Draft Rules confidential."""
    files: FileIds = []


@router.post("/proposals/{int:id}/respond", response=ResponseOut, summary="Respond to a proposal")
def respond_to_proposal(request: Request, id: int, body: ResponseIn) -> ResponseOut:
    """For an operator that was notified. A late response is recorded, and marked late."""
    user, case = request.user, lookups.case(request.user, id)
    revision = case.proposed.revisions_for(user).filter(number=body.revision).first()
    if revision is None:
        raise invalid(f"{case} has no revision {body.revision}.", "revision")
    exceptions = lookups.keyed(body.exceptions, "change", "exceptions")
    given = responses.NewResponse(
        body.position(),
        {number: one.position() for number, one in exceptions.items()},
        body.is_confidential,
        lookups.files(user, body.files),
    )
    # Only the revision can be out of date: a program supersedes its own response on purpose.
    seen = f"{revision.pk}:{responses.state_of(case, user.organisation).partition(':')[2]}"
    with renaming(_position_fields("exceptions", dict(enumerate(exceptions)))):
        return ResponseOut.of(responses.respond(user, case, given, seen=seen), user)


@router.post("/editions/{int:id}/respond", response=ResponseOut, summary="Respond to Draft Rules")
def respond_to_edition(request: Request, id: int, body: RepresentationsIn) -> ResponseOut:
    """For an operator. It can be sent in parts: what you leave out stays as you last said."""
    user, edition = request.user, lookups.edition(id)
    route_cycle = Case.objects.filter(rounds__edition=edition).first()
    if route_cycle is None:
        raise Refused(f"{edition} was not issued here as Draft Rules.")
    drafted: dict[tuple, int] = {
        (one.change.revision.proposal_id, one.change.number, None): one.change_id
        for one in representations.open_changes(route_cycle)
    }
    changes, entries, places = {}, {}, {}
    for at, one in enumerate(body.positions):
        position = responses.NewPosition(one.verdict, one.reasons, one.counter_s)
        if change_id := drafted.get((one.proposal or 0, one.change or 0, one.rule)):
            changes[change_id], places[at] = position, change_id
        elif one.rule and not (one.proposal or one.change):
            with renaming({"": "rule"}, within=f"positions.{at}"):
                representations.unchanged_entry(route_cycle, one.rule)
                entries[one.rule] = responses.check_position(None, position, "")
        else:
            raise invalid("Name a change in these Draft Rules, or a rule.", f"positions.{at}")
        if len(changes) + len(entries) <= at:
            raise invalid("This is in the list twice.", f"positions.{at}")
    given = representations.NewRepresentations(changes, entries, body.agree_to_the_rest)
    files = lookups.files(user, body.files)
    source = responses.Provenance(clock.now(), "", body.is_confidential, files)
    with renaming(_position_fields("positions", places)):
        return ResponseOut.of(representations.respond(user, route_cycle, given, source), user)


def _cases_for(user: User) -> QuerySet[Case]:
    """Whoever knows of one of these cases may see the positions in it."""
    with_positions = Case.objects.of_proposals() | Case.objects.under(ROUTE_CYCLE, *TOVRS)
    return visibility.known_cases(user) & with_positions


def _readable(user: User, *, is_narrowed: bool) -> Q:
    """Few responses are hidden, so for an unfiltered list it is quicker to exclude those."""
    if is_narrowed:
        return Q(response__in=responses_for(user))
    others = Case.objects.filter(~Exists(_cases_for(user).filter(pk=OuterRef("pk"))))
    hidden = Response.objects.filter(consultee__round__case__in=others)
    return Q(~Exists(hidden.filter(pk=OuterRef("response"))))


def _is_superseded() -> Q:
    received_at = OuterRef("response__received_at")
    later = Position.objects.filter(
        Q(response__received_at__gt=received_at)
        | Q(response__received_at=received_at, response__gt=OuterRef("response")),
        response__organisation=OuterRef("response__organisation"),
    )
    # This is `Position.supersedes` in SQL. A position with no change is compared within its round.
    timely = Q(response__is_late=False)
    as_late = Q(response__is_late=OuterRef("response__is_late"))
    revised = Q(change__isnull=False) & ~Q(change=OuterRef("change"))
    later = later.filter(timely | as_late | revised)
    on_the_change = later.filter(
        change__revision__proposal=OuterRef("change__revision__proposal"),
        change__number=OuterRef("change__number"),
    )
    on_the_rule = later.filter(
        unchanged=OuterRef("unchanged"), response__consultee=OuterRef("response__consultee")
    )
    on_the_whole = later.filter(response__consultee=OuterRef("response__consultee"))
    is_whole = Q(change=None, unchanged=None)
    return Q(Exists(on_the_change)) | Q(Exists(on_the_rule)) | is_whole & Q(Exists(on_the_whole))


def _position_fields(field: str, keys: dict[int, int]) -> dict[str, str]:
    parts = ("verdict", "reasons", "counter_s")
    return {f"{part}_{key}": f"{field}.{at}.{part}" for at, key in keys.items() for part in parts}
