"""A timetable's cycle: its change date, and the milestones that are counted back from it."""

from datetime import date

from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from consultation.calendar.milestones import DRIVING
from rulebook.models import Timetable
from tprflow import wording
from tprflow.accounts.history import Tracked


class Cycle(Tracked):
    """The dates of one timetable."""

    timetable = models.OneToOneField(Timetable, models.PROTECT, related_name="cycle")
    change_date = models.DateField()
    history = HistoricalRecords()

    class Meta:
        ordering = ["change_date"]

    def __str__(self) -> str:
        return f"{self.timetable} timetable"

    def get_absolute_url(self) -> str:
        return reverse("cycles:cycle", args=[self.pk])


class Milestone(Tracked):
    cycle = models.ForeignKey(Cycle, models.PROTECT, related_name="milestones")
    key = models.CharField(max_length=40)
    label = models.CharField(max_length=120)
    at = models.DateTimeField()
    reason = models.TextField(blank=True)  # why it was last moved
    is_pinned = models.BooleanField(default=False)  # moved by hand, so it ignores the change date
    history = HistoricalRecords()

    class Meta:
        ordering = ["at", "pk"]
        constraints = [models.UniqueConstraint(fields=["cycle", "key"], name="one_milestone_a_key")]

    def __str__(self) -> str:
        return wording.when(self.at)

    @property
    def day(self) -> date:
        return self.at.astimezone(wording.LONDON).date()

    @property
    def is_driving(self) -> bool:
        return self.key in DRIVING

    @property
    def code(self) -> str:
        return self.key if self.key.startswith("D-") else ""
