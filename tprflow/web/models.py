from django.db import models


class Submission(models.Model):
    """A form that has been acted on, so that sending it again does nothing."""

    key = models.CharField(max_length=64, primary_key=True)
    led_to = models.TextField()

    def __str__(self) -> str:
        return self.key
