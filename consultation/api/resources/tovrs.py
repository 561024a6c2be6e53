"""Train Operator Variation Requests: reading, checking and submitting them, and their steps."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Any, Literal, Self

from django.db.models import QuerySet
from ninja import Query, Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.resources.decisions import Answers, Criteria
from consultation.api.resources.drafts import SrtIn
from consultation.api.resources.positions import ResponseOut
from consultation.api.resources.proposals import SrtOut
from consultation.api.values import (
    Day,
    FileIds,
    FileOut,
    Flag,
    Id,
    Ids,
    In,
    Instant,
    Line,
    NamedOut,
    Out,
    RouteSlug,
    Seconds,
    Seen,
    Text,
    TimetableKey,
)
from consultation.cases import visibility
from consultation.cases.models import Case, Filing
from consultation.cases.requests import questions
from consultation.cases.requests.services import take_step
from consultation.cases.services import responses
from consultation.cases.workflow import steps
from consultation.procedures import PROCEDURES
from consultation.procedures.tovr import TOVRS
from consultation.tovr import checks, running_times
from consultation.tovr.services import submit
from consultation.tovr.timing_points import MOST_POINTS
from rulebook.models import Route
from rulebook.srt import SrtKey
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
        is_withheld = not visibility.can_see(user, case)
        shown = dict.fromkeys(private) if is_withheld else private
        return cls.read(case, title=visibility.title(user, case), is_withheld=is_withheld, **shown)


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
    return Case.objects.under(*TOVRS) & visibility.known_cases(user)


@router.get("/tovrs", response=Page.of(TovrOut), summary="List TOVRs")
def list_tovrs(request: Request, asked: Query[TovrFilter]) -> Page:
    """Oldest first. An operator sees its own, and those whose SRTs went to consultation."""
    rows = known_to(request.user).filter(
        **asked.filters(number="number__iexact", route="route__slug")
    )
    if private := asked.filters(organisation="organisation", stage="stage_key"):
        rows = rows.filter(pk__in=_visible_to(request.user), **private)
    rows = rows.select_related("route", "timetable", "organisation", "tovr")
    rows = rows.prefetch_related("tovr__missing")
    return paged(request, asked, rows.order_by("pk"), lambda one: TovrOut.of(one, request.user))


@router.get("/tovrs/{int:id}", response=TovrOut, summary="Read a TOVR")
def read_tovr(request: Request, id: int) -> TovrOut:
    return TovrOut.of(_tovr(request.user, id), request.user)


@router.get("/tovrs/{int:id}/steps", response=Page.of(TovrStepOut), summary="List a TOVR's steps")
def list_tovr_steps(request: Request, id: int, asked: Query[Paging]) -> Page:
    filings = _tovr(request.user, id).filings.prefetch_related("files")
    readable = [one for one in filings if visibility.can_read(request.user.organisation, one)]
    return paged(request, asked, readable, TovrStepOut.of)


class PointIn(In):
    place: Annotated[Line, Field(min_length=1)]
    """Its TIPLOC or its name."""
    movement: Literal["stop", "pass"]
    line: Annotated[str, Field(pattern=r"^[A-Za-z0-9]{0,20}$")] = ""
    """The one that the train leaves on, if it matters."""


class TrainIn(In):
    purpose: Literal["add", "amend", "remove"]
    headcode: Line
    is_permanent: Flag
    is_a4c: Flag = False
    starts_on: Day
    ends_on: Day | None = None
    """Leave it out for a train that runs once, or a permanent one that runs to the end."""
    must_run_on: Day | None = None
    """Only to have the request expedited."""
    timing_load: Line = ""
    is_new_load: Flag = False
    """Needed for a timing load that is not yet known."""
    points: Annotated[list[PointIn], Field(max_length=MOST_POINTS)] = []
    """An error calls the first of these line 1."""

    def answers(self) -> dict[str, Any]:
        """The same details in the form that the page's questions give them."""
        return self.model_dump(include=set(TrainIn.model_fields)) | {
            "service": "permanent" if self.is_permanent else "short_term",
            "points": "\n".join(f"{p.place}, {p.movement}, {p.line}" for p in self.points),
        }


class RunningTimeIn(In):
    srt: SrtIn
    """One that the train lacks, exactly as the check or the TOVR gives it."""
    technical_s: Seconds | None = None
    planning_s: Seconds | None = None
    """Leave it out to have the rounding's value. In a decision it is the amended value."""


RunningTimes = Annotated[list[RunningTimeIn], Field(max_length=MOST_POINTS)]


class TovrIn(TrainIn):
    """`running_times`, `basis`, `departure` and `files` are for `tovr-1` and `tovr-3b`."""

    route: RouteSlug
    procedure: Literal["tovr", "tovr-1", "tovr-2", "tovr-3a", "tovr-3b"]
    """One of the options that the check gives."""
    comments: Text = ""
    running_times: RunningTimes = []
    basis: Text = ""
    """Source data and assumptions. The operators consulted see this, and the files."""
    departure: Text = ""
    """The reason for any planning value that the rounding does not give."""
    files: FileIds = []
    follows: Id | None = None
    """The TOVR that this resubmits."""


class OptionOut(Out):
    procedure: str
    title: str
    earliest: date
    """The first day on which it could be answered. `latest` is if every limit is used in full."""
    latest: date
    bar: str
    """Why it is not open to this train, if it is not."""
    warning: str


class CheckOut(Out):
    missing: list[SrtOut]
    options: list[OptionOut]


@router.post("/tovrs/check", response=CheckOut, summary="Check a TOVR before sending it")
def check_tovr(request: Request, body: TrainIn) -> CheckOut:
    """Nothing is saved, so a read-only token can do this."""
    findings = checks.check(body.answers())
    options = [
        OptionOut.read(
            one.finish,
            procedure=one.procedure.key,
            title=one.procedure.title,
            bar=str(one.bar or ""),
            warning=one.warning,
        )
        for one in findings.options
    ]
    return CheckOut.read(findings, options=options)


@router.post("/tovrs", response={201: TovrOut}, summary="Submit a TOVR")
def submit_tovr(request: Request, body: TovrIn) -> TovrOut:
    """For an operator."""
    user, route = request.user, Route.objects.filter(slug=body.route).first()
    if route is None:
        raise invalid("There is no such route.", "route")
    old = [body.follows] if body.follows else []
    follows = next(iter(lookups.each(_visible_to(user), old, "a TOVR", "follows")), None)
    given = body.answers() | body.model_dump(include={"comments", "basis", "departure"})
    values, names = _running_time_answers(body.running_times, checks.check(given).missing)
    given |= values | {"route": route, "files": lookups.files(user, body.files)}
    with renaming(names | {"option": "procedure"}):
        case = submit(user, PROCEDURES[body.procedure], given, follows=follows)
    return TovrOut.of(_tovr(user, case.pk), user)


class TovrStepIn(In):
    """Each action takes only the fields that name it."""

    action: Literal[
        "propose",
        "ask",
        "calculate",
        "pass",
        "fail",
        "pause",
        "decide",
        "inform",
        "bplan",
        "answer",
        "update",
        "withdraw",
    ]
    """`propose`, `ask` and `withdraw` are the operator's. The rest are a planner's."""
    running_times: RunningTimes = []
    """`propose`, `calculate`, `decide`."""
    basis: Text = ""
    """`propose`, `calculate`."""
    departure: Text = ""
    """`propose`, `calculate`."""
    operators: Ids = []
    """`pass`, `calculate`: those to consult."""
    result: Literal["accept", "amend", "reject"] | None = None
    """`decide`, `answer`."""
    conflict: Literal["train", "rules"] | None = None
    """`answer`: needed to modify or reject a TOVR whose stage is `deemed`."""
    reasons: Text = ""
    """`fail`, `pause`, `decide`, `answer`, `withdraw`."""
    criteria: Criteria = []
    """`decide`."""
    weighing: Text = ""
    """`decide`."""
    answers: Answers = []
    """`decide`: one for each operator that did not agree."""
    comments: Text = ""
    """`ask`, `pass`, `inform`."""
    reference: Line = ""
    """`bplan`."""
    changes: Text = ""
    """`update`: what changed in the schedule."""
    files: FileIds = []
    """`propose`, `calculate`, `fail`, `answer`."""
    seen_serial: Seen = None


class TovrResponseIn(In):
    verdict: Literal["agree", "counter"]
    reasons: Text = ""
    """Needed unless you agree. Say what you propose instead."""
    is_confidential: Flag | None = None
    """Other operators then see your verdicts only. Leave it out to keep your last choice."""
    files: FileIds = []


@router.post("/tovrs/{int:id}/steps", response={201: TovrOut}, summary="Take a TOVR's step")
def take_tovr_step(request: Request, id: int, body: TovrStepIn) -> TovrOut:
    user = request.user
    case = lookups.addressed(_visible_to(user), "TOVR", pk=id)
    steps.require(user, case, body.action)
    missing = [one.key for one in case.tovr.missing.all()]
    values, names = _running_time_answers(body.running_times, missing)
    answers = lookups.keyed(body.answers, "organisation", "answers")
    asked = [one.key for one in questions.to_take(user, case, body.action)]
    names |= {key: "answers" for key in asked if key.startswith("answer_")}
    taken = {"action", "seen_serial", *(names.get(key, key).partition(".")[0] for key in asked)}
    if extra := [name for name, value in body if value and name not in taken]:
        raise invalid(f"“{body.action}” does not take this here.", extra[0])
    given = dict(body) | values | {f"answer_{pk}": one.text for pk, one in answers.items()}
    given |= {"files": lookups.files(user, body.files), "criteria": sorted(set(body.criteria))}
    with renaming(names):
        take_step(user, case, body.action, given, seen=lookups.seen(body.seen_serial))
    return TovrOut.of(_tovr(user, id), user)


@router.post("/tovrs/{int:id}/respond", response=ResponseOut, summary="Respond on a TOVR's SRTs")
def respond_to_tovr(request: Request, id: int, body: TovrResponseIn) -> ResponseOut:
    """For an operator that is consulted."""
    user, position = request.user, responses.NewPosition(body.verdict, body.reasons)
    given = responses.NewResponse(
        position, {}, body.is_confidential, lookups.files(user, body.files)
    )
    return ResponseOut.of(responses.respond(user, _tovr(user, id), given), user)


def _visible_to(user: User) -> QuerySet[Case]:
    """The TOVRs that they see in full. On any other, even a refusal could give something away."""
    return known_to(user).filter(pk__in=visibility.cases(user))


def _tovr(user: User, pk: int) -> Case:
    return lookups.addressed(known_to(user), "TOVR", pk=pk)


def _running_time_answers(
    asked: Sequence[RunningTimeIn], missing: Sequence[SrtKey]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The values under the service's names for them, and those names as fields of the request."""
    parts = {"technical": "technical_s", "planning": "planning_s", "amended": "planning_s"}
    names = {running_times.field(part, key): "running_times" for key in missing for part in parts}
    values, waiting = {}, set(missing)
    for at, one in enumerate(asked):
        if (key := SrtKey(**one.srt.model_dump())) not in waiting:
            message = "The train does not lack this SRT, or it is in the list twice."
            raise invalid(message, f"running_times.{at}.srt")
        waiting.remove(key)
        for part, name in parts.items():
            values[running_times.field(part, key)] = getattr(one, name)
            names[running_times.field(part, key)] = f"running_times.{at}.{name}"
    return values, names
