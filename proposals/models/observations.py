from django.db import models
from django.urls import reverse

from tprflow.accounts.models import User
from tprflow.files.models import StoredFile


class Observations(models.Model):
    """A file of observed times, summarised. It never changes: other columns give another one."""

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
