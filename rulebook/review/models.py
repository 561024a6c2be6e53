from django.db import models

from rulebook.models import EntryVersion
from tprflow.accounts.models import User
from tprflow.files.models import StoredFile
from tprflow.jobs.models import Job


class Reading(models.Model):
    """The result of reading an uploaded file. While its job runs it has no book or failure."""

    file = models.OneToOneField(StoredFile, models.PROTECT, related_name="+")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    book = models.JSONField(null=True)
    failure = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.file.name


class Review(models.Model):
    """An imported version that its reader doubted, or that a person has corrected.

    It belongs to every edition that places the version, so nothing is checked twice.
    """

    class State(models.TextChoices):
        OPEN = "open", "Not checked"
        CONFIRMED = "confirmed"
        CORRECTED = "corrected"

    version = models.OneToOneField(EntryVersion, models.PROTECT, related_name="review")
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    reason = models.TextField(blank=True)
    where = models.TextField(blank=True)
    lines = models.JSONField(default=list)  # of the file, each with whether it is the entry's own
    # The entries that a correction stands in for. None, if it was divided from the one above.
    as_read = models.JSONField(default=list)
    checked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    checked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.version)
