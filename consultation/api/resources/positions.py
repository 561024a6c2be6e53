"""What operators have said, as one person may see it."""

from functools import partial
from typing import Self

from django.db.models import Exists, OuterRef, Q, QuerySet
from ninja import Query, Router

from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.values import FileOut, Instant, Line, NamedOut, Out
from consultation.cases.models import Case, Position, Response
from consultation.cycles.contents import Representation, shown_to
from consultation.procedures.cycle import ROUTE_CYCLE
from consultation.procedures.tovr import TOVRS
from tprflow.accounts.models import User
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
        files = response.files.all() if response.is_readable_by(user.organisation) else []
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
        return cls.read(
            shown_to(user, Representation(position, getattr(position, "answer", None))),
            id=position.pk,
            response=ResponseOut.of(response, user),
            proposal=change and change.revision.proposal_id,
            revision=change and change.revision.number,
            change=change and change.number,
            edition=round.edition_id,
            tovr=None if round.edition_id or change else round.case_id,
            rule=position.unchanged and position.unchanged.entry_id,
            is_superseded=vars(position)["is_superseded"],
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


def _cases_for(user: User) -> QuerySet[Case]:
    on_rules = Q(proposal__isnull=False) | Q(procedure_key=ROUTE_CYCLE.key)
    # Whoever knows of a proposal's or a revision's case sees all of it.
    on_srts = Q(procedure_key__in=[one.key for one in TOVRS])
    return Case.objects.known_to(user).filter(on_rules | on_srts)


@router.get("/positions", response=Page.of(PositionOut), summary="List positions")
def list_positions(request: Request, asked: Query[PositionFilter]) -> Page:
    """One operator's answer on one change, oldest first. A later one supersedes it; both stay."""
    lookups = asked.lookups(
        proposal="change__revision__proposal",
        edition="response__consultee__round__edition",
        tovr="response__consultee__round__case__tovr__case",
        organisation="response__organisation",
        verdict="verdict",
        is_superseded="is_superseded",
    )
    marked = Position.objects.annotate(is_superseded=_is_superseded())
    among = Position.objects.all() if asked.is_superseded is None else marked
    rows = among.filter(_readable(request.user, is_narrowed=bool(lookups)), **lookups)
    whole = (
        marked.select_related("response__organisation", "response__consultee__round")
        .select_related("answer", "unchanged", "change__revision")
        .prefetch_related("response__files")
    )
    shown = partial(PositionOut.of, user=request.user)
    return paged(request, asked, rows, shown, read_from=whole)


def _readable(user: User, *, is_narrowed: bool) -> Q:
    """Over the whole list, ruling out the few is quicker than finding the many."""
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
    # As `Position.supersedes`. A position with no change is compared within its own round.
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
