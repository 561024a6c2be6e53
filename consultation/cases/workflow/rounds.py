"""Reading a case's rounds, and all that has passed in one."""

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from consultation.cases.models import Case, Consultee, Position, Response, Round
from tprflow.compiled import compiled
from tprflow.related import attach, link


def live(case: Case) -> Round | None:
    """The round for the latest revision. There is none while a revision awaits its notice."""
    if case.proposal is None:
        return last(case)
    return of_revision(case, case.proposal.current_id)


def last(case: Case) -> Round | None:
    return _of(case, _last_round.first(case))


def of_revision(case: Case, revision_id: int | None) -> Round | None:
    return _of(case, _round_of.first(case, revision_id))


def _of(case: Case, round: Round | None) -> Round | None:
    if round:
        round.case = case
    return round


@compiled
def _last_round(case: Case) -> QuerySet[Round]:
    return Round.objects.filter(case=case).select_related("revision").reverse()[:1]


@compiled
def _round_of(case: Case, revision_id: int | None) -> QuerySet[Round]:
    return Round.objects.filter(case=case, revision=revision_id).select_related("sent_by")


def consultees(round: Round | None, *, with_positions: bool = True) -> list[Consultee]:
    """Each with its deadline, notices and responses. Those have positions or a `position_count`."""
    if round is None:
        return []
    found, responses = _consultees(round), _responses(round, not with_positions)
    for one in found:
        one.round, one.deadline.case = round, round.case
    link(responses, "consultee", found)
    attach(found, "notices", ((one.consultee_id, one.message) for one in _notices(found)))
    attach(found, "responses", ((one.consultee_id, one) for one in responses))
    attach(responses, "files", ((one.response_id, one.storedfile) for one in _files(responses)))
    if with_positions:
        attach(responses, "positions", ((one.response_id, one) for one in _positions(responses)))
    return found


@compiled
def _consultees(round: Round) -> QuerySet[Consultee]:
    rows = Consultee.objects.filter(round=round)
    return rows.select_related("organisation", "deadline__milestone__cycle")


@compiled
def _responses(round: Round, with_counts: bool) -> QuerySet[Response]:
    found = Response.objects.filter(consultee__round=round).select_related("entered_by")
    own = Position.objects.filter(response=OuterRef("pk")).order_by().values("response")
    counted = Coalesce(Subquery(own.annotate(number=Count("pk")).values("number")), 0)
    return found.annotate(position_count=counted) if with_counts else found


@compiled
def _notices(consultees: list[Consultee]) -> QuerySet:
    links = Consultee.notices.through.objects.filter(consultee__in=consultees)
    return links.select_related("message__job").defer("message__body").order_by("-message")


@compiled
def _files(responses: list[Response]) -> QuerySet:
    links = Response.files.through.objects.filter(response__in=responses)
    return links.select_related("storedfile").order_by("storedfile")


@compiled
def _positions(responses: list[Response]) -> QuerySet[Position]:
    return Position.objects.filter(response__in=responses)
