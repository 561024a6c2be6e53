from django.db import models

from rulebook.models import Timetable
from tprflow.accounts.models import User


class CalendarIssue(models.Model):
    """A record that a timetable's calendar of Timetable Weeks was sent to operators (3.1.4)."""

    timetable = models.ForeignKey(Timetable, models.PROTECT, related_name="calendar_issues")
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Calendar of Timetable Weeks for the {self.timetable} timetable"
