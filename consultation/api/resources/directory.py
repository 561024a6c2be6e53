"""The caller, the organisations and the routes, whose ids and slugs other requests take."""

from ninja import Query, Router

from consultation.api.pagination import Page, Paging, paged
from consultation.api.values import NamedOut, Out
from rulebook.models import Route
from tprflow.accounts.models import Organisation
from tprflow.web.request import Request

router = Router()


class PersonOut(Out):
    name: str
    role: str
    """`planner`, `operator` or `admin`."""
    organisation: NamedOut


class OrganisationOut(NamedOut):
    kind: str
    """`infrastructure`, `passenger` or `freight`."""
    code: str
    is_active: bool


class RouteOut(Out):
    slug: str
    name: str
    operators: list[NamedOut]


@router.get("/me", response=PersonOut, summary="See whose token this is")
def read_me(request: Request) -> PersonOut:
    return PersonOut.read(request.user)


@router.get("/organisations", response=Page.of(OrganisationOut), summary="List organisations")
def list_organisations(request: Request, asked: Query[Paging]) -> Page:
    return paged(request, asked, Organisation.objects.order_by("pk"), OrganisationOut.read)


@router.get("/routes", response=Page.of(RouteOut), summary="List routes")
def list_routes(request: Request, asked: Query[Paging]) -> Page:
    rows = Route.objects.prefetch_related("operators").order_by("pk")
    return paged(
        request, asked, rows, lambda one: RouteOut.read(one, operators=one.operators.all())
    )
