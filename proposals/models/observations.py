from django.db import models
from django.urls import reverse

from tprflow.accounts.models import User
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
