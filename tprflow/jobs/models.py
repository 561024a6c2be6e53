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
    # Where a job sends something. Jobs with the same destination run one at a time.
    destination = models.CharField(max_length=254, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    run_at = models.DateTimeField()
    dispatched_at = models.DateTimeField(null=True)
    percent_done = models.PositiveSmallIntegerField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["run_at"], condition=models.Q(state="waiting"), name="jobs_due"),
            models.Index(
                fields=["handler", "run_at", "id"],
                condition=models.Q(state="waiting"),
                name="jobs_due_by_handler",
            ),
            models.Index(
                fields=["dispatched_at"],
                condition=models.Q(dispatched_at__isnull=False),
                name="jobs_under_way",
            ),
            models.Index(fields=["id"], condition=~models.Q(error=""), name="jobs_in_trouble"),
        ]

    def __str__(self) -> str:
        return self.key


class Sweep(models.Model):
    """One row. That it is recent shows that beat, the broker and a worker are all running."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Swept at {self.at}"
