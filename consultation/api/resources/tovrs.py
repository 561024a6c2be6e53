"""Reading Train Operator Variation Requests, as much of each as one person may see."""

from datetime import date
from typing import Self

from django.db.models import QuerySet
from ninja import Query, Router

from consultation.api import finding
from consultation.api.paging import IdFilter, Page, Paging, paged
from consultation.api.resources.proposals import SrtOut
from consultation.api.values import FileOut, Instant, Line, NamedOut, Out, RouteSlug, TimetableKey
from consultation.cases.models import Case, Filing
from consultation.procedures.tovr import TOVRS
from tprflow.accounts.models import User
from tprflow.web.request import Request

router = Router()


class PointOut(Out):
    place: str
    movement: str
    line: str


class RunningTimeOut(Out):
    srt: SrtOut
    technical_s: int | None
    planning_s: int | None
    agreed_s: int | None


class TrainOut(Out):
    headcode: str
    is_permanent: bool
    is_a4c: bool
    starts_on: date
    ends_on: date
    must_run_on: date | None
    timing_load: str
    points: list[PointOut]
    running_times: list[RunningTimeOut]
    """Those that it lacked."""


class TovrOut(Out):
    id: int
    """Its deadlines and events have the subject `case:` and this id."""
    number: str
    title: str
    route: RouteSlug
    timetable: TimetableKey
    organisation: NamedOut
    procedure: str
    """Its option: `tovr` if no SRT was missing, or `tovr-1`, `tovr-2`, `tovr-3a` or `tovr-3b`."""
    stage: str
    serial: int
    train: TrainOut | None
    """Null for another operator, which sees only the consultation on its SRTs."""

    @classmethod
    def of(cls, case: Case, user: User) -> Self:
        train = None
        if case.shows_all_to(user):
            train = TrainOut.read(case.tovr, running_times=case.tovr.missing.all())
        title, stage = case.title_for(user), case.stage_key
        return cls.read(case, title=title, procedure=case.procedure_key, stage=stage, train=train)


class FactOut(Out):
    label: str
    text: str


class TovrStepOut(Out):
    id: int
    action: str
    title: str
    entered_at: Instant
    result: str | None
    """`accept`, `amend` or `reject`, for a decision or an answer."""
    facts: list[FactOut]
    """What was recorded, in words for a person."""
    files: list[FileOut]

    @classmethod
    def of(cls, filing: Filing) -> Self:
        facts = [FactOut(label=label, text=text) for label, text in filing.facts]
        result = filing.answers.get("result")
        return cls.read(filing, result=result, facts=facts, files=filing.files.all())


class TovrFilter(Paging):
    number: Line | None = None
    route: RouteSlug | None = None
    organisation: IdFilter | None = None
    stage: Line | None = None


def known_to(user: User) -> QuerySet[Case]:
    return Case.objects.known_to(user).filter(procedure_key__in=[one.key for one in TOVRS])


def find(user: User, pk: int) -> Case:
    return finding.addressed(known_to(user), "TOVR", pk=pk)


@router.get("/tovrs", response=Page.of(TovrOut), summary="List TOVRs")
def list_tovrs(request: Request, asked: Query[TovrFilter]) -> Page:
    """Oldest first. An operator sees its own, and those whose SRTs went to consultation."""
    lookups = asked.lookups(
        number="number__iexact", route="route__slug", organisation="organisation", stage="stage_key"
    )
    rows = (
        known_to(request.user)
        .filter(**lookups)
        .select_related("route", "timetable", "organisation", "tovr")
        .prefetch_related("tovr__missing")
    )
    return paged(request, asked, rows.order_by("pk"), lambda one: TovrOut.of(one, request.user))


@router.get("/tovrs/{int:id}", response=TovrOut, summary="Read a TOVR")
def read_tovr(request: Request, id: int) -> TovrOut:
    return TovrOut.of(find(request.user, id), request.user)


@router.get("/tovrs/{int:id}/steps", response=Page.of(TovrStepOut), summary="List a TOVR's steps")
def list_tovr_steps(request: Request, id: int, asked: Query[Paging]) -> Page:
    filings = find(request.user, id).filings.prefetch_related("files")
    readable = [one for one in filings if one.is_readable_by(request.user.organisation)]
    return paged(request, asked, readable, TovrStepOut.of)
