"""The grades that a second planner gives a revision in quality assurance."""

from django.db import models

from proposals.models.proposal import Revision
from tprflow.accounts.models import User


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
