"""The stored form of each step of a request."""

from django.db import models

from consultation.cases.models.case import Case, Statement
from consultation.cases.models.round import Round


class Filing(Statement):
    """The answers given at one step. The first filing is the request itself. None ever changes.

    If it is confidential, `organisation` is the one operator that may read it.
    """

    case = models.ForeignKey(Case, models.PROTECT, related_name="filings")
    action = models.CharField(max_length=30)
    title = models.CharField(max_length=200)
    answers = models.JSONField()  # by question, for rules to read
    facts = models.JSONField()  # pairs of a label and its text, for people to read
    round = models.OneToOneField(Round, models.PROTECT, null=True, related_name="filing")
    # Set if the proposer can appeal against this step, as against the rejection of its TOVR.
    appeals_close_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title
