"""A proposal, its revisions, their changes, its evidence and its quality assurance."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from simple_history.models import HistoricalRecords

from proposals.methodology import limits
from rulebook.content import Content, Kind
from rulebook.models import Entry, EntryVersion, Route, Timetable
from rulebook.network.models import Srt
from rulebook.notation import Value
from rulebook.srt import SrtKey
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation, User
from tprflow.errors import Refused
from tprflow.files.models import StoredFile


class Observations(models.Model):
    """A summary of a file of observed times. Choosing other columns makes a new summary."""

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    summary = models.JSONField()  # a `methodology.observed.Summary`
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("proposals:observations", args=[self.pk])


class ProposalQuerySet(models.QuerySet["Proposal"]):
    def visible_to(self, user: User) -> "ProposalQuerySet":
        """Keep the proposals that this person may see.

        A draft is seen only by its own organisation. Planners see a proposal once it is submitted,
        and other operators once they have been notified of it.
        """
        public = models.Q(shared__isnull=False) if user.is_operator else models.Q(serial__gt=0)
        return self.filter(public | models.Q(organisation=user.organisation_id), discarded=False)


class Proposal(models.Model):
    route = models.ForeignKey(Route, models.PROTECT, related_name="proposals")
    timetable = models.ForeignKey(Timetable, models.PROTECT, related_name="proposals")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="proposals")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    serial = models.PositiveIntegerField(null=True)  # in the route's series, given on submission
    number = models.CharField(max_length=20, blank=True, db_index=True)
    # The latest revision submitted, and the latest that participants have been told of.
    current = models.ForeignKey("Revision", models.PROTECT, null=True, related_name="+")
    shared = models.ForeignKey("Revision", models.PROTECT, null=True, related_name="+")
    follows = models.ForeignKey("self", models.PROTECT, null=True, related_name="followers")
    discarded = models.BooleanField(default=False)
    # Copies for the list to sort and search. Until there is such a revision, each has the latest.
    current_title = models.CharField(max_length=200, blank=True)
    shared_title = models.CharField(max_length=200, blank=True)

    objects = ProposalQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["route", "serial"], name="one_proposal_a_serial"),
            models.UniqueConstraint(
                fields=["number"], condition=~models.Q(number=""), name="one_proposal_a_number"
            ),
        ]
        indexes = [
            models.Index(Lower("current_title"), "id", name="by_current_title"),
            models.Index(Lower("shared_title"), "id", name="by_shared_title"),
        ]

    def __str__(self) -> str:
        return self.number or "Draft proposal"

    def get_absolute_url(self) -> str:
        return reverse("cases:case" if self.number else "proposals:draft", args=[self.pk])

    @property
    def draft(self) -> "Revision | None":
        return self.revisions.filter(submitted_at=None).first()

    def copy_titles(self, latest: "Revision") -> None:
        """Refresh the copied titles. Call it when a revision, `current` or `shared` changes."""
        self.current_title = (self.current or latest).title
        self.shared_title = self.shared.title if self.shared else self.current_title
        self.save(update_fields=["current_title", "shared_title"])

    def shows_all_to(self, user: User) -> bool:
        return not user.is_operator or user.organisation_id == self.organisation_id

    def revision_for(self, user: User) -> "Revision | None":
        is_current = self.shows_all_to(user) or self.shared_id == self.current_id
        return self.current if is_current else self.shared

    def revisions_for(self, user: User) -> models.QuerySet["Revision"]:
        if user.organisation_id == self.organisation_id:
            return self.revisions.all()
        if self.shows_all_to(user):
            return self.revisions.exclude(submitted_at=None)
        return self.revisions.exclude(shared_at=None)

    def is_written_by(self, user: User) -> bool:
        """Whether this person may edit, submit or withdraw it."""
        own = user.organisation_id == self.organisation_id
        return own and (user.is_operator or self.route.is_planned_by(user))


class Revision(Tracked):
    """What a proposal says (1.3). It never changes once submitted."""

    DWELL_REVIEW = ("dwell_sources", "berth_offsets", "dwell_plan", "dwell_phasing")
    STATEMENT = (
        *("title", "reason", "planned_date", "infrastructure", "rolling_stock"),
        *("remedies", "impact", "related", "what_changed"),
        *DWELL_REVIEW,
    )

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="revisions")
    number = models.PositiveSmallIntegerField()
    title = models.CharField(max_length=200, blank=True)
    reason = models.TextField(blank=True)
    planned_date = models.DateField(null=True)
    infrastructure = models.TextField("infrastructure data and assumptions", blank=True)
    rolling_stock = models.TextField("rolling stock data and assumptions", blank=True)
    remedies = models.TextField("operational remedies considered", blank=True)
    impact = models.TextField("timetable impact", blank=True)
    related = models.JSONField("linked proposals", default=list)  # their numbers (1.2.5)
    what_changed = models.TextField("what this revision changes", blank=True)
    dwell_sources = models.TextField("agreed sources of dwell data", blank=True)
    berth_offsets = models.TextField("validation of berth offsets", blank=True)
    dwell_plan = models.TextField("plan for the dwell review", blank=True)
    dwell_phasing = models.TextField("phasing of the dwell changes", blank=True)
    submitted_at = models.DateTimeField(null=True)
    shared_at = models.DateTimeField(null=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["proposal", "number"], name="one_revision_a_number"),
            models.UniqueConstraint(
                fields=["proposal"], condition=models.Q(submitted_at=None), name="one_draft"
            ),
        ]

    def __str__(self) -> str:
        return self.title or "Untitled proposal"

    @property
    def dwell_review(self) -> list[str]:
        """The parts of the dwell review that have been filled in."""
        return [text for name in self.DWELL_REVIEW if (text := getattr(self, name))]

    @staticmethod
    def show_related(numbers: list[str]) -> str:
        return ", ".join(numbers)


class Evidence(models.Model):
    """A supporting file. It is seen by whoever can see the revision that brought it."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="evidence")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    description = models.CharField(max_length=300, blank=True)
    observations = models.ForeignKey(Observations, models.PROTECT, null=True, related_name="+")
    added_at = models.DateTimeField()
    # Set for a file that came after the revision was submitted.
    added_later_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.file.name

    def is_open_to(self, user: User) -> bool:
        later = self.revision.proposal.revisions_for(user).filter(number__gte=self.revision.number)
        return later.exists()


class Action(models.TextChoices):
    ADD = "add"
    AMEND = "amend"
    DELETE = "delete"


class ChangeManager(models.Manager["Change"]):
    def get_queryset(self) -> models.QuerySet["Change"]:
        return super().get_queryset().select_related("base")


class Change(Tracked):
    """One addition, amendment or deletion, of an entry or of a sectional running time (SRT)."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="changes")
    number = models.PositiveIntegerField()  # the same in every revision
    action = models.CharField(max_length=6, choices=Action)

    base = models.ForeignKey(EntryVersion, models.PROTECT, null=True, related_name="changes")
    after = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    content = models.JSONField("wording", null=True)
    footnotes = models.JSONField(default=list)  # those that its marks referred to at the time
    column = models.PositiveSmallIntegerField(null=True)  # the cell that holds the planning value

    srt = models.JSONField("running time", null=True)
    # The running time's places, as they were named when it was written. No digest includes this.
    link_name = models.TextField(default="", editable=False)
    base_srt = models.ForeignKey(Srt, models.PROTECT, null=True, related_name="+")

    touches = models.CharField(max_length=300, blank=True, db_index=True)  # `target`, for queries

    # For an SRT that is not in the register, the current value is as the proposer states it.
    current_s = models.IntegerField("current value in seconds", null=True)
    technical_s = models.IntegerField("technical value in seconds", null=True)
    planning_s = models.IntegerField("planning value in seconds", null=True)
    calculation = models.JSONField(null=True)
    calculated_s = models.IntegerField(null=True)  # the planning value that the calculation gave
    departure = models.TextField("reason for departing from the method", blank=True)
    reason = models.TextField(blank=True)
    history = HistoricalRecords()

    objects = ChangeManager()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "number"], name="one_change_a_number")
        ]

    def __str__(self) -> str:
        noun = "running time" if self.srt else self.subject.kind.label
        return f"{self.subject.place_name}: {self.action} {noun}"

    @staticmethod
    def show_content(content: dict[str, Any] | None) -> str:
        return Content.from_dict(content).in_one_line if content else ""

    @staticmethod
    def show_srt(key: dict[str, str] | None) -> str:
        return str(SrtKey(**key)) if key else ""

    @property
    def key(self) -> SrtKey | None:
        return SrtKey(**self.srt) if self.srt else None

    @property
    def target(self) -> SrtKey | int | None:
        """The SRT key or entry id that it changes. This is None for a new entry."""
        return self.key or (self.base.entry_id if self.base else None)

    @property
    def old(self) -> Content | None:
        if self.key:
            return self._row(self.key, self.current_s) if self.action != Action.ADD else None
        return self.base.content if self.base else None

    @property
    def new(self) -> Content | None:
        if self.action == Action.DELETE:
            return None
        if self.key:
            return self._row(self.key, self.planning_s)
        return Content.from_dict(self.content or {})

    @property
    def subject(self) -> Content:
        either = self.new or self.old
        assert either
        return either

    @property
    def is_worded(self) -> bool:
        """Whether it is a row whose times are in bands or among words, with no one value cell."""
        return not self.srt and self.column is None and self.subject.kind.is_row

    @property
    def rounding(self) -> limits.Rounding | None:
        if self.technical_s is None or self.planning_s is None:
            return None
        return limits.Rounding(self.technical_s, self.planning_s)

    @property
    def basis(self) -> limits.Basis:
        if self.srt:
            return limits.Basis.SRT
        return limits.Basis.DWELL if self.subject.kind is Kind.DWELL else limits.Basis.MINIMUM

    @property
    def is_increase(self) -> bool:
        # A new dwell rule replaces the half minute that applied without one.
        assumed = (self.calculation or {}).get("current_s")
        was = assumed if self.current_s is None else self.current_s
        return self.planning_s is not None and was is not None and self.planning_s > was

    @property
    def method_s(self) -> int | None:
        """The planning value that the national method gives."""
        if self.calculated_s is not None or self.technical_s is None:
            return self.calculated_s
        return limits.planning_value(self.basis, self.technical_s)

    @property
    def is_below_floor(self) -> bool:
        return self.would_be_below_floor(self.planning_s)

    def would_be_below_floor(self, planning_s: int | None) -> bool:
        if planning_s is None or self.technical_s is None:
            return False
        return limits.is_below_floor(self.basis, self.technical_s, planning_s, self.calculated_s)

    def require_possible(self, planning_s: int, *, field: str) -> None:
        limits.require_half_minutes(planning_s, field=field)
        if planning_s < 0 and (self.srt or self.subject.kind not in (Kind.ADJUSTMENT, Kind.ROW)):
            raise Refused("Only an adjustment can be negative.", field=field)

    def _row(self, key: SrtKey, seconds: int | None) -> Content:
        return replace(key.as_row(seconds), location=self.link_name or key.link)

    def reworded(self, planning_s: int | None, cells: Sequence[str] | None = None) -> Content:
        """The proposed entry with another planning value, other words, or both."""
        if self.key:
            return self._row(self.key, planning_s)
        worded = replace(self.subject, cells=tuple(cells or self.subject.cells))
        if self.column is None or planning_s is None:
            return worded.reread(self.subject)
        value = self.subject.values.get(self.column, Value(0))
        return worded.with_value(self.column, replace(value, seconds=planning_s))


class Grade(models.TextChoices):
    """From best to worst."""

    SUITABLE = "suitable"
    WARNING = "warning"
    FAILED = "failed"


class Assessment(models.Model):
    """One planner's quality assurance of one revision. It is never edited, only followed."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="assessments")
    assessor = models.ForeignKey(User, models.PROTECT, related_name="+")
    assessed_at = models.DateTimeField()
    evidence = models.JSONField(default=list)  # the SHA-256 of each file that it could draw on

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Assessment by {self.assessor}"


class Grading(models.Model):
    """The grade of one part. It also applies to later revisions while that part is unchanged."""

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="gradings")
    part = models.CharField(max_length=20)  # `model`, `train_setup`, or a change's number
    fingerprint = models.CharField(max_length=64)
    grade = models.CharField(max_length=10, choices=Grade)
    findings = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_grade_display()
