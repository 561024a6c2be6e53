from datetime import date

from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from consultation.cases.models.cycle import Milestone
from consultation.procedures import PROCEDURES
from consultation.procedures.table import NEW, Limit, Procedure, Silence, Stage
from proposals.models import Proposal
from rulebook.models import Route, Timetable
from tprflow import wording
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation, User
from tprflow.files.models import StoredFile


class CaseQuerySet(models.QuerySet["Case"]):
    def visible_to(self, user: User) -> "CaseQuerySet":
        others = models.Q(proposal=None)
        if user.is_operator:
            others &= models.Q(is_public=True) | models.Q(organisation=user.organisation_id)
        return self.filter(others | models.Q(proposal__in=Proposal.objects.visible_to(user)))


class Case(models.Model):
    """One subject going through one procedure. Every action on it locks this row.

    A proposal's case takes its name and its audience from the proposal. Any other carries its own.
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
    shortened = models.JSONField(default=dict)  # working days by limit, in an emergency (3.4.3)

    objects = CaseQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["route", "timetable"],
                condition=models.Q(procedure_key="revision"),
                name="one_revision_a_route_and_timetable",
            )
        ]

    def __str__(self) -> str:
        return self.name or str(self.proposal)

    def get_absolute_url(self) -> str:
        return reverse(self.procedure.page, args=[self.proposal_id or self.pk])

    @property
    def respond_url(self) -> str:
        return reverse(self.procedure.respond_page, args=[self.proposal_id or self.pk])

    @property
    def proposed(self) -> Proposal:
        """The proposal, in code that only a proposal's case reaches."""
        assert self.proposal
        return self.proposal

    @property
    def subject(self) -> models.Model:
        """What its events are filed under."""
        return self.proposal or self

    @property
    def procedure(self) -> Procedure:
        return PROCEDURES[self.procedure_key]

    @property
    def stage(self) -> Stage:
        return self.procedure.stage(self.stage_key)

    def days_for(self, limit: Limit) -> int:
        return int(self.shortened.get(limit.key, limit.days))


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
            models.Index(fields=["due_at"], condition=models.Q(ended_at=None), name="running")
        ]

    def __str__(self) -> str:
        return wording.when(self.due_at)

    @property
    def limit(self) -> Limit:
        return self.case.procedure.limit(self.limit_key)

    @property
    def source(self) -> str:
        return (
            f"Condition {self.clause}" if self.clause.startswith("D") else f"clause {self.clause}"
        )

    @property
    def silence(self) -> str:
        """What it costs an operator not to respond."""
        if self.limit.silence is Silence.DEEMED:
            return "A silent operator is deemed to agree, and loses its right of appeal."
        return "Silence is not taken as agreement."

    @property
    def count(self) -> str:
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

    def is_readable_by(self, organisation: Organisation) -> bool:
        own = organisation.pk == self.organisation_id
        return own or not self.confidential or not organisation.is_operator


class Comment(Statement):
    case = models.ForeignKey(Case, models.PROTECT, related_name="comments")
    text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment on {self.case}"
