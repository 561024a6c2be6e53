"""Checking a TOVR, and submitting it."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Any, Literal

from ninja import Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.resources import tovrs
from consultation.api.resources.changes import SrtIn
from consultation.api.resources.proposals import SrtOut
from consultation.api.resources.tovrs import TovrOut
from consultation.api.values import Day, FileIds, Flag, Id, In, Line, Out, RouteSlug, Seconds, Text
from consultation.procedures import PROCEDURES
from consultation.tovr import checks, running_times
from consultation.tovr.checks import MOST_POINTS
from consultation.tovr.services import submit
from rulebook.models import Route
from rulebook.srt import SrtKey
from tprflow.web.request import Request

router = Router()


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
        """As the page's form gives them."""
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


@tovrs.router.post("/tovrs", response={201: TovrOut}, summary="Submit a TOVR")
def submit_tovr(request: Request, body: TovrIn) -> TovrOut:
    """For an operator."""
    user, route = request.user, Route.objects.filter(slug=body.route).first()
    if route is None:
        raise invalid("There is no such route.", "route")
    old = [body.follows] if body.follows else []
    follows = next(iter(lookups.each(tovrs.visible_to(user), old, "a TOVR", "follows")), None)
    given = body.answers() | body.model_dump(include={"comments", "basis", "departure"})
    values, names = values_for(body.running_times, checks.check(given).missing)
    given |= values | {"route": route, "files": lookups.files(user, body.files)}
    with renaming(names | {"option": "procedure"}):
        case = submit(user, PROCEDURES[body.procedure], given, follows=follows)
    return TovrOut.of(tovrs.find(user, case.pk), user)


def values_for(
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
