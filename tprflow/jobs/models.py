from django.db import models


class Job(models.Model):
    """One call of an idempotent function, at or after `run_at`, repeated until it succeeds."""

    class State(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        FAILED = "failed"

    key = models.CharField(max_length=200, unique=True)
    handler = models.CharField(max_length=200)
    subject_id = models.PositiveBigIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    run_at = models.DateTimeField()
    dispatched_at = models.DateTimeField(null=True)
    percent_done = models.PositiveSmallIntegerField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["run_at"], condition=models.Q(state="waiting"), name="jobs_due")
        ]

    def __str__(self) -> str:
        return self.key
