from django.db import models


class Submission(models.Model):
    """A form that has been acted on, so that sending it again does nothing.

    A page that edits also has one row of its own, which its saves lock in turn.
    """

    key = models.CharField(max_length=64, primary_key=True)
    led_to = models.TextField()

    def __str__(self) -> str:
        return self.key
