"""Reading Train Operator Variation Requests, as much of each as one person may see."""

from datetime import date
from typing import Self

from django.db.models import QuerySet
from ninja import Query, Router

from consultation.api import lookups
from consultation.api.pagination import IdFilter, Page, Paging, paged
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
    is_withheld: bool
    """It is another operator's, and you see only the consultation. The fields below are null."""
    timetable: TimetableKey | None
    organisation: NamedOut | None
    procedure: str | None
    """Its option: `tovr` if no SRT was missing, or `tovr-1`, `tovr-2`, `tovr-3a` or `tovr-3b`."""
    stage: str | None
    serial: int | None
    train: TrainOut | None

    @classmethod
    def of(cls, case: Case, user: User) -> Self:
        private = {
            "timetable": case.timetable,
            "organisation": case.organisation,
            "procedure": case.procedure_key,
            "stage": case.stage_key,
            "serial": case.serial,
            "train": TrainOut.read(case.tovr, running_times=case.tovr.missing.all()),
        }
        is_withheld = not case.shows_all_to(user)
        shown = dict.fromkeys(private) if is_withheld else private
        return cls.read(case, title=case.title_for(user), is_withheld=is_withheld, **shown)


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


def visible_to(user: User) -> QuerySet[Case]:
    """Without those of which only the consultation is seen. Even a refusal can say too much."""
    return known_to(user).filter(pk__in=Case.objects.visible_to(user))


def find(user: User, pk: int) -> Case:
    return lookups.addressed(known_to(user), "TOVR", pk=pk)


@router.get("/tovrs", response=Page.of(TovrOut), summary="List TOVRs")
def list_tovrs(request: Request, asked: Query[TovrFilter]) -> Page:
    """Oldest first. An operator sees its own, and those whose SRTs went to consultation."""
    rows = known_to(request.user).filter(
        **asked.lookups(number="number__iexact", route="route__slug")
    )
    if private := asked.lookups(organisation="organisation", stage="stage_key"):
        rows = rows.filter(pk__in=visible_to(request.user), **private)
    rows = rows.select_related("route", "timetable", "organisation", "tovr")
    rows = rows.prefetch_related("tovr__missing")
    return paged(request, asked, rows.order_by("pk"), lambda one: TovrOut.of(one, request.user))


@router.get("/tovrs/{int:id}", response=TovrOut, summary="Read a TOVR")
def read_tovr(request: Request, id: int) -> TovrOut:
    return TovrOut.of(find(request.user, id), request.user)


@router.get("/tovrs/{int:id}/steps", response=Page.of(TovrStepOut), summary="List a TOVR's steps")
def list_tovr_steps(request: Request, id: int, asked: Query[Paging]) -> Page:
    filings = find(request.user, id).filings.prefetch_related("files")
    readable = [one for one in filings if one.is_readable_by(request.user.organisation)]
    return paged(request, asked, readable, TovrStepOut.of)
