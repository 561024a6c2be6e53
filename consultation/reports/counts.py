"""The report's figures. Each table takes the same few queries, however many cases it covers."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.conf import settings
from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from consultation.cases import visibility
from consultation.cases.models import Case, Consultee, Deadline, Response
from consultation.procedures import PROCEDURES
from consultation.procedures.table import CLOSED, WITHDRAWN, Limit, Party, Procedure, Silence
from proposals.models import Revision
from rulebook.models import Route
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.errors import NotAllowed


@dataclass(frozen=True)
class Coverage:
    """The route and the period that a report covers. Both dates are included."""

    viewer: User
    route: Route | None = None
    start: date | None = None
    end: date | None = None

    def cases(self) -> QuerySet[Case]:
        found = visibility.cases(self.viewer)
        return found.filter(route=self.route) if self.route else found

    def case_filter(self, case: str) -> Q:
        """The rows whose case, at this path, is covered."""
        if self.viewer.is_operator or self.route:
            return Q((f"{case}__in", self.cases()))
        return Q()

    def dated(self, field: str) -> dict[str, Any]:
        limits = {f"{field}__date__gte": self.start, f"{field}__date__lte": self.end}
        return {lookup: day for lookup, day in limits.items() if day}


def require_manager(user: User) -> None:
    if user.is_operator:
        raise NotAllowed("Only a planner or an admin can read the report.")


@dataclass(frozen=True)
class DeadlineCounts:
    """How often the infrastructure manager met one of its time limits."""

    family: str
    series: str
    name: str
    met: int
    late: int
    overdue: int

    @property
    def label(self) -> str:
        return self.name if self.series in self.name else f"{self.name}, {self.series}"

    @property
    def rate(self) -> int | None:
        return _percent(self.met, self.met + self.late + self.overdue)


@dataclass(frozen=True)
class ResponseCounts:
    """How one operator responded to its notices."""

    name: str
    asked: int = 0
    answered: int = 0
    deemed: int = 0
    silent: int = 0
    late: int = 0  # these are also counted as deemed or silent
    deemable: int = 0  # the notices under which silence would be agreement

    @property
    def response_rate(self) -> int | None:
        return _percent(self.answered, self.asked)

    @property
    def deeming_rate(self) -> int | None:
        return _percent(self.deemed, self.deemable)


def _percent(part: int, whole: int) -> int | None:
    """Round to a whole number, but give 100 only for all and 0 only for none."""
    if not whole:
        return None
    return min(max(round(100 * part / whole), int(part > 0)), 100 - (part < whole))


def stage_counts(coverage: Coverage) -> dict[str, dict[str, int]]:
    """Where the cases that began in the period stand now: by family of procedures, then stage."""
    submitted = Revision.objects.filter(proposal=OuterRef("proposal"), number=1)
    limited = Deadline.objects.filter(case=OuterRef("pk")).order_by("set_at")
    began = Coalesce(
        Subquery(submitted.values("submitted_at")[:1]), Subquery(limited.values("set_at")[:1])
    )
    cases = coverage.cases().alias(began=began).filter(**coverage.dated("began"))
    rows = cases.values_list("procedure_key", "stage_key").annotate(cases=Count("pk"))
    counts = {(procedure, stage): number for procedure, stage, number in rows}
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for procedure in PROCEDURES.values():
        for stage in procedure.stages:
            if number := counts.get((procedure.key, stage.key)):
                found[procedure.family][stage.title] += number
    ended = (CLOSED.title, WITHDRAWN.title)
    return {
        family: dict(sorted(at_each.items(), key=lambda pair: pair[0] in ended))
        for family, at_each in found.items()
    }


def deadline_counts(coverage: Coverage) -> list[DeadlineCounts]:
    """A limit that is not yet due, or that ceased to matter before it was, is not counted."""
    deadlines = Deadline.objects.filter(
        coverage.case_filter("case"), organisation=None, **coverage.dated("due_at")
    )
    rows = (
        deadlines.order_by()
        .values_list("case__procedure_key", "limit_key")
        .annotate(
            met=Count("pk", filter=Q(met_at__lt=F("due_at"))),
            late=Count("pk", filter=Q(ended_at__gte=F("due_at"))),
            overdue=Count("pk", filter=Q(ended_at=None, due_at__lte=clock.now())),
        )
    )
    counts = {(procedure, limit): figures for procedure, limit, *figures in rows}
    alike = defaultdict(list)  # the options for a TOVR share limits
    for procedure in PROCEDURES.values():
        for limit in _own_limits(procedure):
            if any(figures := counts.get((procedure.key, limit.key), [])):
                name = f"{limit.passed} ({limit.clause})"
                alike[procedure.family, procedure.series, name].append(figures)
    return [DeadlineCounts(*key, *map(sum, zip(*rows, strict=True))) for key, rows in alike.items()]


def response_counts(coverage: Coverage) -> list[ResponseCounts]:
    """Only periods that have ended count, and only where the notice reached the operator."""
    kinds = Consultee.Standing
    silent = [kinds.SILENT, kinds.FORFEITED]
    closed = _closed(coverage).filter(standing__in=[kinds.ANSWERED, kinds.DEEMED, *silent])
    late = Response.objects.filter(is_late=True).values("consultee")
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for organisation, standing, number in _tally(closed, "standing"):
        counts[organisation].update({"asked": number, "deemable": number})
        counts[organisation]["silent" if standing in silent else standing] += number
    for organisation, number in _tally(closed.exclude(standing=kinds.ANSWERED).filter(pk__in=late)):
        counts[organisation]["late"] = number
    # An operator that was deemed to agree counts as deemable, even if the settings have changed.
    for organisation, number in _tally(closed.exclude(standing=kinds.DEEMED).filter(_undeemable())):
        counts[organisation]["deemable"] -= number
    return [
        ResponseCounts(one.name, **counts[one.pk])
        for one in Organisation.objects.filter(pk__in=counts)
    ]


def _closed(coverage: Coverage) -> QuerySet[Consultee]:
    if covered := coverage.case_filter("deadline__case") & Q(**coverage.dated("deadline__due_at")):
        return Consultee.objects.filter(covered, deadline__ended_at__isnull=False)
    return Consultee.objects.exclude(deadline__in=Deadline.objects.running())  # faster than a join


def _tally(consultees: QuerySet[Consultee], *by: str) -> QuerySet:
    return consultees.order_by().values_list("organisation", *by).annotate(Count("pk"))


def _undeemable() -> Q:
    """The consultees under a limit that does not make silence agreement."""
    each = (
        Q(round__case__procedure_key=procedure.key, deadline__limit_key=limit.key)
        for procedure in PROCEDURES.values()
        for limit in {stage.limit for stage in procedure.stages}
        if limit and limit.silence.is_per_operator and not _deems(limit)
    )
    return Q(*each, _connector=Q.OR)


def _deems(limit: Limit) -> bool:
    return limit.silence is Silence.DEEMED or bool(getattr(settings, limit.deems_setting, False))


def _own_limits(procedure: Procedure) -> list[Limit]:
    own = (one.limit for one in procedure.stages if one.waits_for in (Party.PLANNER, Party.ADMIN))
    return [limit for limit in dict.fromkeys(own) if limit and limit.silence is Silence.OVERDUE]
