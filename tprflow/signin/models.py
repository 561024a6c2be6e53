from django.db import models

from tprflow.accounts.models import Role


class Requirement(models.Model):
    """Everyone in this role must have a second factor."""

    role = models.CharField(max_length=20, choices=Role, primary_key=True)

    def __str__(self) -> str:
        return self.role


class Tally(models.Model):
    """Attempts counted against one limit, by one account, browser or network address."""

    key = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveIntegerField(default=0)
    ends_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
