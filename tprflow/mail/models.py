import uuid

from django.db import models

from tprflow.accounts.models import Organisation, User
from tprflow.jobs.models import Job


class Message(models.Model):
    uid = models.UUIDField(default=uuid.uuid4)
    address = models.EmailField()
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    about = models.CharField(max_length=80, blank=True, db_index=True)  # as in the event log
    letter = models.CharField(max_length=120, blank=True)  # its template's name
    subject = models.CharField(max_length=300)
    body = models.TextField()
    # Holds a link that signs its reader in: hidden from admins, and erased once sent.
    is_secret = models.BooleanField(default=False)
    queued_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)
    # Kept back for this person's digest. It has no job, and leaves when that message does.
    held_for = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    digest = models.ForeignKey("self", models.PROTECT, null=True, related_name="carried")
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["id"], condition=models.Q(sent_at=None), name="unsent")]

    def __str__(self) -> str:
        return self.subject

    @property
    def error(self) -> str:
        return self.job.error if self.job and not self.sent_at else ""

    @property
    def state(self) -> str:
        if self.sent_at:
            return "Sent"
        if self.held_for_id:
            return "Kept for a digest"
        if self.job and self.job.state == Job.State.FAILED:
            return "Failed"
        return "Retrying" if self.error else "Waiting"


class DigestReader(models.Model):
    """Someone who has chosen one message a day for whatever can wait."""

    user = models.OneToOneField(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(self.user)
