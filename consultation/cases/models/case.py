"""A case, its deadlines, and what people say on it."""

from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower
from django.utils.module_loading import import_string
from simple_history.models import HistoricalRecords

from consultation.cases.models.cycle import Milestone
from consultation.procedures import PROCEDURES
from consultation.procedures.cycle import CYCLE_PROPOSAL, ROUTE_CYCLE
from consultation.procedures.table import (
    ASSUMED,
    CLOSED,
    NEW,
    WITHDRAWN,
    Limit,
    Party,
    Procedure,
    Silence,
    Stage,
)
from proposals.models import Proposal
from rulebook.models import Route, Timetable
from rulebook.network.models import Srt
from tprflow import arrival, wording
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation, User
from tprflow.files.models import StoredFile

if TYPE_CHECKING:
    from consultation.cases.kinds import CaseKind

FINISHED = models.Q(stage_key__in=[CLOSED.key, WITHDRAWN.key])


class CaseQuerySet(models.QuerySet["Case"]):
    def requests(self) -> "CaseQuerySet":
        return self.exclude(number="")

    def of_proposals(self) -> "CaseQuerySet":
        return self.filter(proposal__isnull=False)

    def route_cycles(self) -> "CaseQuerySet":
        return self.under(ROUTE_CYCLE)

    def cycle_proposals(self) -> "CaseQuerySet":
        return self.under(CYCLE_PROPOSAL)

    def under(self, *procedures: Procedure) -> "CaseQuerySet":
        return self.filter(procedure_key__in=[one.key for one in procedures])


class Case(models.Model):
    """One subject going through one procedure. Every action on it locks this row.

    The subject is a proposal, a route cycle or a request, and `kind` holds the differences.
    """

    proposal = models.OneToOneField(Proposal, models.PROTECT, null=True, related_name="case")
    name = models.CharField(max_length=200, blank=True)
    is_public = models.BooleanField(default=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")  # who began it
    route = models.ForeignKey(Route, models.PROTECT, related_name="cases")
    timetable = models.ForeignKey(Timetable, models.PROTECT, related_name="cases")
    procedure_key = models.CharField(max_length=30)
    stage_key = models.CharField(max_length=30, db_index=True, default=NEW.key)
    serial = models.PositiveIntegerField(default=0)  # counts actions, to catch stale forms
    shortened = models.JSONField(default=dict)  # working days by limit, where not the usual
    dates = models.JSONField(default=dict)  # by limit: its last day, and what fixes that
    # The remaining fields are for requests.
    number = models.CharField(max_length=30, blank=True)
    is_consulted = models.BooleanField(default=False)  # it has a round
    needed_by = models.DateField(null=True)  # when its train runs or its restriction starts
    follows = models.ForeignKey("self", models.PROTECT, null=True, related_name="followers")
    srts = models.ManyToManyField(Srt, related_name="cases")  # those agreed in it

    objects = CaseQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["route", "timetable"],
                condition=models.Q(procedure_key="revision"),
                name="one_revision_a_route_and_timetable",
            ),
            models.UniqueConstraint(
                fields=["number"], condition=~models.Q(number=""), name="one_case_a_number"
            ),
        ]
        indexes = [
            models.Index(fields=["id"], condition=~models.Q(number=""), name="requests"),
            models.Index(
                fields=["id"],
                condition=~models.Q(number="") & ~FINISHED,
                name="open_requests",
            ),
            models.Index(
                Lower("name"), "id", condition=~models.Q(number=""), name="requests_by_name"
            ),
        ]

    def __str__(self) -> str:
        return self.number or self.name or str(self.proposal)

    def get_absolute_url(self) -> str:
        return self.url_for("case")

    def url_for(self, page: str, *parts: object) -> str:
        return self.kind.url_for(page, *parts)

    @property
    def respond_url(self) -> str:
        return self.url_for("respond")

    @cached_property
    def manager(self) -> Organisation:
        return Organisation.infrastructure_manager()

    @property
    def proposed(self) -> Proposal:
        """The proposal, in code that only a proposal's case reaches."""
        assert self.proposal
        return self.proposal

    @property
    def subject(self) -> models.Model:
        """What its events and messages are recorded against."""
        return self.proposal or self

    @property
    def procedure(self) -> Procedure:
        return PROCEDURES[self.procedure_key]

    @property
    def kind(self) -> "CaseKind":
        """The object that holds whatever differs between kinds of case."""
        kind_class: type[CaseKind] = import_string(self.procedure.kind)
        return kind_class(self)

    @property
    def stage(self) -> Stage:
        return self.procedure.stage(self.stage_key)

    def days_for(self, limit: Limit) -> int:
        usual = getattr(settings, limit.days_setting) if limit.days_setting else limit.days
        return int(self.shortened.get(limit.key, usual))

    def fix(self, limit: Limit, day: date, by: str) -> None:
        """Have a limit end on this day, from when it next starts. The caller saves the case."""
        self.dates[limit.key] = [day.isoformat(), by]

    def fixed(self, limit: Limit) -> tuple[date, str] | None:
        day, by = self.dates.get(limit.key, ("", ""))
        return (date.fromisoformat(day), by) if day else None

    def running_deadlines(self) -> list["Deadline"]:
        """Soonest first."""
        return list(self.deadlines.running().select_related("milestone__cycle"))

    def last_running(self) -> "Deadline | None":
        return self.deadlines.running().select_related("milestone__cycle").last()


class DeadlineQuerySet(models.QuerySet["Deadline"]):
    def running(self) -> "DeadlineQuerySet":
        return self.filter(ended_at=None)

    def unmet(self) -> "DeadlineQuerySet":
        return self.filter(ended_at=None, met_at=None)


class Deadline(Tracked):
    """Computed once. The count is kept, so that it reads the same after the calendar is edited."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="deadlines")
    limit_key = models.CharField(max_length=30)
    # Set where each organisation has its own.
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    due_at = models.DateTimeField()
    clause = models.CharField(max_length=40)
    milestone = models.ForeignKey(Milestone, models.PROTECT, null=True, related_name="deadlines")
    counted_from = models.DateField()
    days = models.PositiveSmallIntegerField()
    skipped = models.JSONField(default=dict)
    fixed_by = models.CharField(max_length=120, blank=True)  # if a date sets it, not a count
    days_left = models.PositiveSmallIntegerField(null=True)  # if it ended by being paused
    reason = models.TextField(blank=True)  # why it is not the usual period
    set_at = models.DateTimeField()
    reminded_at = models.DateTimeField(null=True)
    met_at = models.DateTimeField(null=True)
    expired = models.BooleanField(default=False)  # its passing has taken effect
    ended_at = models.DateTimeField(null=True)  # an overdue one runs on until the step is taken
    history = HistoricalRecords()

    objects = DeadlineQuerySet.as_manager()

    class Meta:
        ordering = ["due_at", "pk"]
        indexes = [
            models.Index(
                fields=["due_at", "id"], condition=models.Q(ended_at=None), name="running_in_order"
            ),
            models.Index(
                fields=["case", "due_at"], condition=models.Q(ended_at=None), name="running_by_case"
            ),
            models.Index(
                fields=["organisation"], condition=models.Q(ended_at=None), name="running_by_whom"
            ),
            models.Index(fields=["due_at", "id"], name="deadlines_in_order"),
        ]

    def __str__(self) -> str:
        return wording.when(self.due_at)

    @property
    def limit(self) -> Limit:
        return self.case.procedure.limit(self.limit_key)

    @property
    def takes_effect_at(self) -> datetime:
        """A deadline for operators waits out the grace, as their answers may still be queued."""
        stages = (one for one in self.case.procedure.stages if one.limit == self.limit)
        is_for_operators = any(one.waits_for is Party.OPERATOR for one in stages)
        return self.due_at + arrival.grace() if is_for_operators else self.due_at

    @property
    def source(self) -> str:
        if self.clause == ASSUMED:
            return "an assumed period"
        return (
            f"Condition {self.clause}" if self.clause.startswith("D") else f"clause {self.clause}"
        )

    @property
    def effect(self) -> Silence:
        limit = self.limit
        if limit.deems_setting and getattr(settings, limit.deems_setting):
            return Silence.DEEMED if limit.silence.is_per_operator else Silence.ACCEPTED
        return limit.silence

    @property
    def silence(self) -> str:
        """What it costs an operator not to respond."""
        if self.effect is Silence.DEEMED:
            return "A silent operator is deemed to agree, and loses its right of appeal."
        if self.effect is Silence.FORFEITS:
            return "If nothing comes, its train slots may be varied with no right of appeal."
        return "Silence is not taken as agreement."

    @property
    def count(self) -> str:
        if self.fixed_by:
            return self.fixed_by
        if self.milestone:
            change = wording.day(self.milestone.cycle.change_date)
            return f"{self.milestone.key} for the timetable that starts on {change}"
        holidays = [
            f"{name} ({wording.day(date.fromisoformat(d))})"
            for d, name in sorted(self.skipped.items())
        ]
        left_out = f", not counting {wording.listing(holidays)}" if holidays else ""
        days = wording.count(self.days, "working day")
        return f"{days} after {wording.day(self.counted_from)}{left_out}"


class SpecialDay(Tracked):
    """A weekday that is not worked, or a holiday or weekend day that is."""

    day = models.DateField(unique=True)
    name = models.CharField(max_length=120)
    is_working = models.BooleanField()
    history = HistoricalRecords()

    class Meta:
        ordering = ["day"]

    def __str__(self) -> str:
        return f"{self.name} ({wording.day(self.day)})"


class Statement(models.Model):
    """Something an organisation said. If confidential, other operators may not read it."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField()
    confidential = models.BooleanField(default=False)
    files = models.ManyToManyField(StoredFile, related_name="+")

    class Meta:
        abstract = True


class Comment(Statement):
    case = models.ForeignKey(Case, models.PROTECT, related_name="comments")
    text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment on {self.case}"
