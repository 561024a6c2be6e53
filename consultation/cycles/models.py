"""Edited milestone offsets, and the letters that go with Final Rules."""

from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from rulebook.models import Edition, Timetable
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation
from tprflow.documents.models import Document


class EditedOffset(Tracked):
    """A milestone's distance from the change date, where an admin has replaced the standard one."""

    period = models.CharField(max_length=10, choices=Timetable.Period)
    key = models.CharField(max_length=40)
    weeks = models.PositiveSmallIntegerField()
    days = models.PositiveSmallIntegerField()
    history = HistoricalRecords()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["period", "key"], name="one_offset_a_key")]

    def __str__(self) -> str:
        return f"{self.key} ({self.period})"


class ReplyLetter(models.Model):
    """The letter, issued with Final Rules, that answers one operator's representations."""

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="letters")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["organisation__name"]
        constraints = [
            models.UniqueConstraint(fields=["edition", "organisation"], name="one_letter_each")
        ]

    def __str__(self) -> str:
        return f"Letter to {self.organisation}"

    def get_absolute_url(self) -> str:
        return reverse("cycles:letter", args=[self.pk])
