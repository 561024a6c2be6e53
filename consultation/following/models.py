import uuid

from django.db import models

from rulebook.models import Route
from tprflow.accounts.models import User


class Follow(models.Model):
    """A person's interest in a whole route, or in one location on it."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    route = models.ForeignKey(Route, models.PROTECT, related_name="+")
    location = models.TextField(blank=True)
    words = models.TextField(blank=True)  # folded, so that Jn and Junction are one place

    class Meta:
        ordering = ["route__name", "words"]
        constraints = [
            models.UniqueConstraint(fields=["user", "route", "words"], name="followed_once")
        ]

    def __str__(self) -> str:
        return f"{self.location} ({self.route})" if self.location else f"the {self.route} route"


class Announcement(models.Model):
    """Something that a follower has been told of, however many events mention it."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=120)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="announced_once")]

    def __str__(self) -> str:
        return self.key


class Feed(models.Model):
    """A person's calendar address. Only its token's SHA-256 is kept."""

    user = models.OneToOneField(User, models.PROTECT, related_name="calendar_feed")
    token_hash = models.CharField(max_length=64, unique=True)
    made_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Calendar of {self.user}"


class Appointment(models.Model):
    """A calendar event as it was last sent. It is kept when the person's address changes."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=80)  # of the deadline, forum or action
    uid = models.UUIDField(default=uuid.uuid4)
    sequence = models.PositiveIntegerField(default=0)
    changed_at = models.DateTimeField()
    summary = models.TextField()
    description = models.TextField(blank=True)
    venue = models.TextField(blank=True)
    url = models.TextField()
    starts_at = models.DateTimeField()
    minutes = models.PositiveSmallIntegerField(null=True)  # none for a whole day
    is_cancelled = models.BooleanField(default=False)

    class Meta:
        ordering = ["starts_at", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["user", "key"], name="one_appointment_a_key")
        ]

    def __str__(self) -> str:
        return self.summary
