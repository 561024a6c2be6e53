"""A proposal, its revisions, and the evidence attached to them."""

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from simple_history.models import HistoricalRecords

from proposals.models.observations import Observations
from rulebook.models import Route, Timetable
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation, User
from tprflow.files.models import StoredFile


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
