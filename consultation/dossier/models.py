from django.db import models
from django.urls import reverse

from consultation.cases.models import Case
from rulebook.models import Route
from tprflow.accounts.models import Organisation, User
from tprflow.jobs.models import Job


class DossierQuerySet(models.QuerySet["Dossier"]):
    def of(self, user: User) -> "DossierQuerySet":
        """A person's dossiers, without any that they made while at another organisation."""
        return self.filter(asked_by=user, organisation=user.organisation_id)


class Dossier(models.Model):
    """One person's copy of the record of a case, a location or a line of route.

    It is not a `StoredFile`, because it can be larger than any upload and is deleted after a time.
    """

    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    title = models.TextField()
    route = models.ForeignKey(Route, models.PROTECT, related_name="+")
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="+")
    line = models.TextField(blank=True)
    location = models.TextField(blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    archive = models.FileField(upload_to="dossiers", blank=True)
    size = models.PositiveBigIntegerField(default=0)
    sha256 = models.CharField(max_length=64, blank=True)
    made_at = models.DateTimeField(null=True)
    failure = models.TextField(blank=True)

    objects = DossierQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("dossier:dossier", args=[self.pk])

    @property
    def is_under_way(self) -> bool:
        is_waiting = self.job is not None and self.job.state == Job.State.WAITING
        return is_waiting and not (self.made_at or self.failure)


class Verification(models.Model):
    """One check of the whole record. It ends with either a `fault` or a `result`."""

    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    held_hash = models.CharField(max_length=64, blank=True)  # from a commentary kept elsewhere
    held_number = models.PositiveBigIntegerField(null=True)
    finished_at = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)
    result = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.fault or self.result
