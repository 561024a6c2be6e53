from django.db import models

from tprflow.accounts.models import User


class Token(models.Model):
    """Lets a program act as one person. Only the hash of its secret is kept."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=80)
    sha256 = models.CharField(max_length=64, unique=True)
    is_read_only = models.BooleanField()
    made_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Receipt(models.Model):
    """The answer to a POST that carried an Idempotency-Key."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)
    request = models.CharField(max_length=64)  # a digest
    status = models.PositiveSmallIntegerField(default=0)
    answer = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["owner", "key"], name="one_receipt_a_key")]

    def __str__(self) -> str:
        return self.key
