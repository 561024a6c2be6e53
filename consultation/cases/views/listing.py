"""The list of proposals."""

from django.db.models import Case as Choice
from django.db.models import F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce, Lower
from django.http.response import HttpResponseBase

from consultation.cases.models import Deadline
from consultation.procedures.change import CHANGE
from consultation.procedures.cycle import CYCLE
from consultation.procedures.table import NEW
from proposals.models import Proposal, Revision
from rulebook.models import Route
from tprflow.accounts.models import Organisation, User
from tprflow.web.listing import Column, Filter, containing, list_page, one_of
from tprflow.web.request import Request

_STAGES = {one.key: one.title for one in (*CHANGE.stages, *CYCLE.stages) if one != NEW}
_PROGRESS = Choice(
    *(When(case__stage_key=key, then=at) for at, key in enumerate(_STAGES)), default=-1
)
_COLUMNS = [
    Column("Number", lambda row: row.number, ["route__series", "serial"]),
    Column("Title", lambda row: row.title, [Lower("title")]),
    Column("Route", lambda row: row.route, [Lower("route__name")]),
    Column("Proposer", lambda row: row.organisation, [Lower("organisation__name")]),
    Column("Stage", lambda row: row.case.stage.title if row.number else "Draft", [_PROGRESS]),
    Column("Stage ends", lambda row: row.due_at, ["due_at"]),
]


def route_filter() -> Filter:
    return one_of("route", "Route", "route__slug", dict(Route.objects.values_list("slug", "name")))


def proposals(request: Request) -> HttpResponseBase:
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
    """The title is that of `Proposal.revision_for`, or else of the draft."""
    submitted: F | Choice = F("current__title")
    if user.is_operator:
        own = When(organisation=user.organisation_id, then=submitted)
        submitted = Choice(own, default=F("shared__title"))
    draft = Revision.objects.filter(proposal=OuterRef("pk"), submitted_at=None).values("title")
    last_due = Deadline.objects.running().filter(case=OuterRef("case")).order_by("-due_at")
    rows = Proposal.objects.visible_to(user).annotate(
        title=Coalesce(submitted, Subquery(draft)), due_at=Subquery(last_due.values("due_at")[:1])
    )
    shown = (
        "number",
        "route__name",
        "organisation__name",
        "case__procedure_key",
        "case__stage_key",
    )
    return rows.select_related("case", "route", "organisation").only(*shown).order_by("-pk")


def _at_stage(key: str) -> Q:
    return Q(case=None) if key == "draft" else Q(case__stage_key=key)
