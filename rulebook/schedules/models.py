import zlib

from django.db import models

from rulebook.network.models import Load, Loaded
from rulebook.schedules import timings


class Path(models.Model):
    """A run of timing points, shared by every schedule that names them. Its id is their hash."""

    id = models.BigIntegerField(primary_key=True)
    places = models.TextField()

    def __str__(self) -> str:
        return self.places


class Hop(models.Model):
    """A point on a path and the next one, which is blank at the end."""

    path = models.ForeignKey(Path, models.DO_NOTHING, related_name="+")
    origin = models.CharField(max_length=7)
    destination = models.CharField(max_length=7)

    class Meta:
        indexes = [models.Index(fields=["origin", "destination", "path"], name="hops_by_place")]

    def __str__(self) -> str:
        return f"{self.origin} to {self.destination}"


class Schedule(Loaded):
    """A cancellation, a bus or a ship has no path. It is kept as it can replace a train."""

    LOADED_FROM = Load.Kind.CIF

    uid = models.CharField(max_length=6)
    starts_on = models.DateField()
    stp = models.CharField(max_length=1)
    ends_on = models.DateField()
    days = models.CharField(max_length=7)
    headcode = models.CharField(max_length=4)
    operator = models.CharField(max_length=2)
    power = models.CharField(max_length=3)
    load = models.CharField(max_length=4)
    speed = models.CharField(max_length=3)
    path = models.ForeignKey(Path, models.DO_NOTHING, null=True, related_name="+", db_index=False)
    points = models.BinaryField()  # the CIF records, compressed
    is_overnight = models.BooleanField(db_default=False)

    class Meta:
        # Counting reads only these, and never the rows.
        indexes = [
            models.Index(
                fields=[*first, "starts_on", "ends_on", "days", "added_in", "removed_in"], name=name
            )
            for name, first in (
                ("schedules_by_path", ("path", "operator", "uid", "stp", "is_overnight")),
                ("schedules_by_uid", ("uid", "stp")),
            )
        ]

    def __str__(self) -> str:
        return f"{self.headcode} ({self.uid})" if self.headcode else self.uid

    def timings(self) -> list[timings.Timing]:
        traction = timings.Traction(self.power, self.load, self.speed)
        return timings.read(zlib.decompress(self.points).decode(), traction)
