import hashlib
import json
from datetime import UTC

from django.db import models

from tprflow.accounts.models import Organisation, User


class Event(models.Model):
    """Who did what, for whom, when. Database triggers refuse to change or delete a row.

    Everyone who can see the subject sees the summary, unless `private_to` is set. Confidential
    text therefore never goes in an event: its digest does.
    """

    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField()  # when it took effect
    recorded_at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    actor_name = models.CharField(max_length=120)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    private_to = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    subject = models.CharField(max_length=80, db_index=True)
    kind = models.CharField(max_length=60)
    summary = models.TextField()
    data = models.JSONField(default=dict)
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64, unique=True)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return self.summary

    def computed_hash(self) -> str:
        """Stored logs depend on this exact layout."""
        times = (
            t.astimezone(UTC).isoformat("T", "microseconds") for t in (self.at, self.recorded_at)
        )
        parts = [
            *(self.previous_hash, self.number, *times, self.actor_id, self.actor_name),
            *(self.organisation_id, self.private_to_id, self.subject, self.kind),
            *(self.summary, self.data),
        ]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()
