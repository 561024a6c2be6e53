import uuid
from datetime import datetime

from django.db import models

from tprflow.accounts.models import Organisation, User
from tprflow.jobs.models import Job


class MessageQuerySet(models.QuerySet["Message"]):
    def waiting(self) -> "MessageQuerySet":
        return self.filter(sent_at=None, discarded_because="")

    def delivered(self) -> "MessageQuerySet":
        """Those that have left for an address that is not known to be wrong."""
        return self.filter(sent_at__isnull=False, is_misdirected=False)


class Message(models.Model):
    uid = models.UUIDField(default=uuid.uuid4)
    id_domain = models.CharField(max_length=253, blank=True)  # of the Message-ID that it left with
    address = models.EmailField()
    # A message with no person is for the organisation's shared mailbox.
    person = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # A pinned message stays with its address when the person's address is changed.
    is_pinned = models.BooleanField(default=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    about = models.CharField(max_length=80, blank=True, db_index=True)  # as in the event log
    letter = models.CharField(max_length=120, blank=True)  # its template's name
    subject = models.CharField(max_length=300)
    body = models.TextField()
    # Holds a link that signs its reader in: hidden from admins, and erased once sent.
    is_secret = models.BooleanField(default=False)
    queued_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)
    is_misdirected = models.BooleanField(default=False)  # it left for a wrong address
    discarded_because = models.TextField(blank=True)  # why it will never be sent
    # Kept back for this person's digest. It has no job, and leaves when that message does.
    held_for = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    digest = models.ForeignKey("self", models.PROTECT, null=True, related_name="carried")
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")

    objects = MessageQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["id"], condition=models.Q(sent_at=None), name="unsent")]

    def __str__(self) -> str:
        return self.subject

    @property
    def is_waiting(self) -> bool:
        return not (self.sent_at or self.discarded_because)

    @property
    def delivered_at(self) -> datetime | None:
        """When it left, if that counts as telling its recipient."""
        return None if self.is_misdirected else self.sent_at

    @property
    def error(self) -> str:
        return self.job.error if self.job and self.is_waiting else ""

    @property
    def state(self) -> str:
        if self.sent_at:
            return "Sent to a wrong address" if self.is_misdirected else "Sent"
        if self.discarded_because:
            return "Discarded"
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
