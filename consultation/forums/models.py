from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from proposals.models import Proposal
from rulebook.models import Route
from tprflow import clock, wording
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation
from tprflow.documents.models import Document


class Meeting(Tracked):
    """A route forum. Everyone can see it, but only planners see its minutes before issue."""

    route = models.ForeignKey(Route, models.PROTECT, related_name="meetings")
    title = models.CharField(max_length=200)
    starts_at = models.DateTimeField()
    venue = models.CharField(max_length=300, blank=True)
    serial = models.PositiveIntegerField(default=0)  # counts edits, to catch stale forms
    cancelled_because = models.TextField(blank=True)
    minutes = models.OneToOneField(Document, models.PROTECT, null=True, related_name="+")
    minutes_issued_at = models.DateTimeField(null=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["starts_at"]

    def __str__(self) -> str:
        return f"{self.title}, {wording.day(self.starts_at)}"

    def get_absolute_url(self) -> str:
        return reverse("forums:meeting", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return not (self.minutes_id or self.cancelled_because)

    @property
    def returning_actions(self) -> "models.QuerySet[Action]":
        """The actions of the route's earlier meetings that are still open when this one starts."""
        earlier = Action.objects.filter(
            meeting__route=self.route_id,
            meeting__starts_at__lt=self.starts_at,
            meeting__minutes_issued_at__lte=self.minutes_issued_at or clock.now(),
        )
        return earlier.exclude(done_at__lt=self.starts_at).select_related("meeting", "owner")


class Invitation(models.Model):
    """An operator's invitation and attendance. Attending a forum is not taking a position."""

    class Attendance(models.TextChoices):
        ATTENDED = "attended"
        APOLOGIES = "apologies", "Sent apologies"
        ABSENT = "absent"

    meeting = models.ForeignKey(Meeting, models.PROTECT, related_name="invitations")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    attendance = models.CharField(max_length=10, choices=Attendance, blank=True)
    attendees = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["organisation__name"]
        constraints = [
            models.UniqueConstraint(fields=["meeting", "organisation"], name="invited_once")
        ]

    def __str__(self) -> str:
        return str(self.organisation)


class Item(models.Model):
    """An agenda item. Its outcome is the sense of the meeting, not a position or a decision."""

    class Outcome(models.TextChoices):
        SUPPORTED = "supported"
        OBJECTED = "objected", "Objected to"
        MORE_WORK = "more_work", "More work needed"
        DEFERRED = "deferred"

    meeting = models.ForeignKey(Meeting, models.PROTECT, related_name="items")
    proposal = models.ForeignKey(Proposal, models.PROTECT, null=True, related_name="forum_items")
    title = models.CharField(max_length=300)
    position = models.PositiveIntegerField(default=0)  # at 0, a deferred item returns at the top
    deferred_from = models.ForeignKey(Meeting, models.PROTECT, null=True, related_name="+")
    minutes = models.TextField(blank=True)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)

    class Meta:
        ordering = ["meeting__starts_at", "position", "pk"]

    def __str__(self) -> str:
        return self.title


class Action(Tracked):
    meeting = models.ForeignKey(Meeting, models.PROTECT, related_name="actions")
    item = models.ForeignKey(Item, models.SET_NULL, null=True, related_name="actions")
    text = models.TextField()
    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    due_on = models.DateField()
    reminded_at = models.DateTimeField(null=True)
    done_at = models.DateTimeField(null=True)
    outcome = models.TextField(blank=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
