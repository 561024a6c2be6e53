"""The list of proposals."""

from django.db.models import Case as Choice
from django.db.models import (
    Exists,
    F,
    FilteredRelation,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Lower
from django.db.models.lookups import GreaterThan, LessThan
from django.http.response import HttpResponseBase

from consultation.cases.models import Deadline
from consultation.procedures.change import CHANGE
from consultation.procedures.cycle import CYCLE_PROPOSAL
from consultation.procedures.table import CLOSED, NEW, WITHDRAWN
from proposals.models import Proposal
from rulebook.models import Route
from tprflow.accounts.models import Organisation, User
from tprflow.web.lists import Column, Filter, containing, list_page, one_of
from tprflow.web.pagination import BlanksLast, Part
from tprflow.web.request import Request

_ENDS = (CLOSED, WITHDRAWN)
_UNDER_WAY = [one for one in (*CHANGE.stages, *CYCLE_PROPOSAL.stages) if one not in (NEW, *_ENDS)]
_STAGES = {one.key: one.title for one in (*_UNDER_WAY, *_ENDS)}


def _by_proposer() -> list[Part]:
    """The infrastructure manager makes most of them."""
    manager, name = Organisation.infrastructure_manager(), Lower("organisation__name")
    named = Lower(Value(manager.name))
    return [
        Part(Q(LessThan(name, named)), [name]),
        Part(Q(organisation=manager)),
        Part(Q(GreaterThan(name, named)), [name]),
    ]


def _by_stage() -> list[Part]:
    return [Part(_at_stage(key)) for key in ("draft", *_STAGES)]


def _by_end_of_stage() -> list[Part]:
    """Each with the last of its running deadlines, so that their index gives the order."""
    running = Deadline.objects.running()
    due, pk = OuterRef("timed__due_at"), OuterRef("timed__pk")
    later = running.filter(Q(due_at__gt=due) | Q(due_at=due, pk__gt=pk), case=OuterRef("case"))
    return [
        Part(Q(~Exists(later), timed__due_at__isnull=False), ["timed__due_at"]),
        Part(Q(~Exists(running.filter(case=OuterRef("case")))), is_blank=True),
    ]


_COLUMNS = [
    Column("Number", lambda row: row.number, ["route__series", BlanksLast("serial")]),
    Column("Title", lambda row: row.title, [Lower("title")]),
    Column("Route", lambda row: row.route, [Lower("route__name")]),
    Column("Proposer", lambda row: row.organisation, _by_proposer),
    Column("Stage", lambda row: row.case.stage.title if row.number else "Draft", _by_stage),
    Column("Stage ends", lambda row: row.due_at, _by_end_of_stage),
]


def route_filter() -> Filter:
    return one_of("route", "Route", "route__slug", dict(Route.objects.values_list("slug", "name")))


def proposal_list(request: Request) -> HttpResponseBase:
    proposers = dict(Organisation.objects.values_list("pk", "name"))
    filters = [
        containing("Number or title", "number", "title"),
        route_filter(),
        one_of("proposer", "Proposer", "organisation", proposers),
        Filter("stage", "Stage", _at_stage, {"draft": "Draft"} | _STAGES),
    ]
    return list_page(
        request,
        "consultation/cases/list.html",
        _rows(request.user),
        heading="Proposals",
        columns=_COLUMNS,
        filters=filters,
    )


def _rows(user: User) -> QuerySet[Proposal]:
    last_due = Deadline.objects.running().filter(case=OuterRef("case")).order_by("-due_at")
    rows = Proposal.objects.visible_to(user).annotate(
        title=_title(user), due_at=Subquery(last_due.values("due_at")[:1])
    )
    rows = rows.alias(
        timed=FilteredRelation("case__deadlines", condition=Q(case__deadlines__ended_at=None))
    )
    shown = (
        "number",
        "route__name",
        "organisation__name",
        "case__procedure_key",
        "case__stage_key",
    )
    return rows.select_related("case", "route", "organisation").only(*shown).order_by("-pk")


def _title(user: User) -> F | Choice:
    """The title that this person may see. A plain column is preferred, because it is indexed."""
    if not user.is_operator:
        return F("current_title")
    own = Proposal.objects.filter(organisation=user.organisation_id)
    if not own.exclude(current_title=F("shared_title")).exists():
        return F("shared_title")
    return Choice(
        When(organisation=user.organisation_id, then="current_title"), default="shared_title"
    )


def _at_stage(key: str) -> Q:
    return Q(number="") if key == "draft" else Q(case__stage_key=key)
